"""What the numbers mean: from a `Series` to a `CodeCurve`, or to a question."""
