"""A `Chart` as a file: CSV, a pgfplots figure, or a Python script that recomputes it."""
