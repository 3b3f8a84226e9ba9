"""The exceptions that the operations raise."""


class Error(ValueError):
    """The base of this module's exceptions."""

    row: tuple[int, ...] | None = None
    """The index of the first row that fails, if the call is a batch."""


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
    """The result would miss the tolerance, or pass the range of float64 or int64."""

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
    return error if isinstance(error, SizeError) else SizeError(f"out of memory: {error}")


class PrecisionWarning(RuntimeWarning):
    """An integer in the input does not fit a float64, and was rounded. `dtype` keeps it exact."""
