"""What a link holds: its keys, and the edits and buttons that change them."""
