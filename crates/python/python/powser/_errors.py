"""The exceptions that the operations raise."""


class Error(ValueError):
    """The base of this module's exceptions."""

    row: tuple[int, ...] | None = None
    """The index of the first row that fails, if the call is a batch."""

    column: int | None = None
    """Where the fault is in the text of a formula, counted from 1."""


class InputError(Error):
    """An argument is malformed: a NaN, a ragged batch, a negative length, an unknown back end."""


class InputTypeError(InputError, TypeError):
    """An argument has the wrong type."""


class DomainError(Error, ArithmeticError):
    """The input has no such series, as x has no reciprocal."""

    def __init__(self, message: str, terms: int | None = None) -> None:
        super().__init__(message)
        self.terms = terms
        """How many leading terms can be had, if the modulus or a fraction ends the series early."""


class AccuracyError(Error, ArithmeticError):
    """The result would miss the tolerance, or pass the range of its dtype."""

    def __init__(self, message: str, terms: int) -> None:
        super().__init__(message, terms)
        self.terms = terms
        """How many leading terms can be had."""

    def __str__(self) -> str:
        return str(self.args[0])


class SizeError(Error, MemoryError):
    """The length is past `MAX_LEN`, or the memory for it cannot be had."""


def size_error(error: MemoryError) -> SizeError:
    """Return the error, if it is one of ours, or one that says the same."""
    if isinstance(error, SizeError):
        return error
    cause = str(error) or "Python has no room for the objects of the input or the result"
    return SizeError(f"out of memory: {cause}")


class PrecisionWarning(RuntimeWarning):
    """The input lost digits on its way into floats, or a float stands where a decimal was meant."""
