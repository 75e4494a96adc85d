"""`ServiceLaw` → the laws of delay and peak age."""
