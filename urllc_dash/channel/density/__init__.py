"""The law of a frame's information density, on a lattice."""
