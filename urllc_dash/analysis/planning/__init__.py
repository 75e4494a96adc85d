"""A 5G NR link: how often it fails, where its time goes, and its design."""
