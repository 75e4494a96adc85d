"""Why a code curve was refused."""


class CodeCurveError(ValueError):
    """A curve that cannot be read or used. The message is one line and names the cause."""


class MissingSizeError(CodeCurveError):
    """The table is fine, but the caller has to supply `missing`: "n", "k" or both."""

    def __init__(self, message: str, *missing: str) -> None:
        super().__init__(message)
        self.missing = missing
