"""What passes from the scheme to the protocol, and from there to the queue."""
