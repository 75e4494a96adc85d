"""Where the numbers stand: from the bytes of a file to one `Series` for each curve in it."""
