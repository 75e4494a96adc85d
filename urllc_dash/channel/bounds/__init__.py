"""Frame-error bounds, by inverting the transform of a frame's information density."""
