"""The general way of a call: convert the arguments, run it, and arrange the result."""

import warnings
from typing import Any, SupportsFloat, SupportsIndex

from numpy.typing import DTypeLike

from . import _native
from ._arguments import MAX_START, Keywords, to_digits, to_integer, to_keywords, to_kind, to_length
from ._arrays import Array
from ._batch import Batch
from ._convert import Terms
from ._errors import InputError, size_error
from ._exponent import to_exponent
from ._result import Report, to_precision, to_report

__all__ = ["Report", "convert_and_run"]  # Older pickles look for `Report` here.


def convert_and_run(
    operation: _native.Operation,
    inputs: tuple[Any, ...],
    n: SupportsIndex | None,
    start: SupportsIndex,
    exponent: object,
    axis: SupportsIndex,
    dtype: DTypeLike | None,
    digits: SupportsIndex | None,
    keywords: tuple[SupportsIndex | None, str, SupportsIndex | None, SupportsFloat, str, bool],
    full_output: bool,
) -> Any:
    """Take a call whose arguments `_native.call` cannot read as they are."""
    checked = to_keywords(*keywords)
    terms = Terms(to_kind(dtype), checked.modulus, digits=to_digits(digits), proved=checked.proved)
    length = None if n is None else to_length(n)
    # Only a power can reach past the limit. Any other result is all zeros there.
    start = to_integer("start", start, 0, MAX_START if operation.takes_exponent else float("inf"))
    try:
        exponent = to_exponent(exponent, terms) if operation.takes_exponent else None
        batch = Batch(inputs, axis, terms, are_factors=operation.takes_factors)
        if batch.layout.shape and operation.has_remainder:
            raise InputError(
                f"{operation.name} takes one-dimensional input: its lengths depend on the values"
            )
        if terms.warning is not None:
            warnings.warn(terms.warning, stacklevel=3)
        task = (operation, length, min(start, MAX_START), exponent)
        parts, fields = _run(batch, terms, task, checked)
        parts = list(map(terms.finish, parts))
    except MemoryError as error:
        raise size_error(error) from None
    result = tuple(parts) if operation.has_remainder else batch.arrange(parts[0])
    return (result, to_report(fields, terms, checked.backend)) if full_output else result


def _run(
    batch: Batch, terms: Terms, task: tuple[Any, ...], keywords: Keywords
) -> tuple[list[Array], tuple[Any, ...] | None]:
    """Return the result and any remainder, and the fields of the report."""
    # A task cannot hold an exponent of many digits, so that goes beside it.
    long_exponent = task[-1] if isinstance(task[-1], tuple) else None
    job = batch.inputs, batch.layout, (*task[:-1], 0.5) if long_exponent else task, keywords
    if terms.digits is not None:
        precision = to_precision(terms.digits, terms.is_complex)
        return _native.run_digits(*job, precision, long_exponent)
    if terms.kind == "Fraction":
        return _native.run_rational(*job), None
    if terms.are_integers:
        return _native.run_exact(*job, terms.kind == "object"), None
    return _native.run(*job)
