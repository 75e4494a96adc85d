"""Why a code curve was refused."""


class CodeCurveError(ValueError):
    """A curve that cannot be read or used. The message is one line and names the cause."""


class MissingSizeError(CodeCurveError):
    """The table is fine, but its n or k is absent, disputed or implausible.

    Args:
        message: The cause, with the values that the file suggests.
        missing: What the caller has to supply: "n", "k" or both. Kept as `missing`.
    """

    def __init__(self, message: str, *missing: str) -> None:
        super().__init__(message)
        self.missing = missing


class SeveralCurvesError(CodeCurveError):
    """The caller has to choose a curve with `curve=`.

    Args:
        message: The cause, with the first few curves by number and name.
        names: Every curve in the file, in order. Kept as `names`.
    """

    def __init__(self, message: str, *names: str) -> None:
        super().__init__(message)
        self.names = names


class NotCoveredError(CodeCurveError):
    """A well-formed curve of no use here: another channel, too large a code, or no error seen."""
