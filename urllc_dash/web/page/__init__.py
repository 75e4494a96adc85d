"""The components that the page is built from."""
