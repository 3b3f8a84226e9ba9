"""The general way of a call: convert the arguments, run it, and arrange the result."""

import warnings
from dataclasses import dataclass
from typing import Any, SupportsFloat, SupportsIndex

from numpy.typing import DTypeLike

from . import _native
from ._arguments import Exponent, Keywords, to_exponent, to_integer, to_keywords, to_kind
from ._batch import Batch
from ._convert import Array, Terms
from ._errand import run_stoppably
from ._errors import InputError, SizeError, size_error
from ._native import MAX_LEN
from ._numbers import shown

MAX_START = 2**62


@dataclass(frozen=True)
class Report:
    """What a call did. The three block figures are 0 unless the algorithm is blockwise.

    That of a batch is the least accurate row's, with a termwise estimate for all rows.
    """

    backend: str
    algorithm: str
    path: str
    """One of fast, direct and stable, or exact for integers."""
    blocks: int
    block_size: int
    block_transforms: int
    error_estimate: float | None
    """The estimated prefix error: 0 for residues, None if the check was turned off."""
    termwise_estimate: float | None = None
    """The estimated termwise error, if that is within the tolerance."""


def convert_and_run(
    operation: str,
    inputs: tuple[Any, ...],
    n: SupportsIndex | None,
    axis: SupportsIndex,
    dtype: DTypeLike | None,
    keywords: tuple[SupportsIndex | None, str, SupportsIndex | None, SupportsFloat, str],
    full_output: bool,
    start: SupportsIndex | None,
    exponent: Exponent | None,
) -> Any:
    """Take a call whose arguments `_native.call` cannot read as they are."""
    checked = to_keywords(*keywords)
    takes_exponent, takes_factors, has_remainder = _native.describe(operation)
    if takes_exponent:
        exponent = to_exponent(exponent, modular=checked.modulus is not None)
    length = None if n is None else to_integer("n", n, 0)
    if length is not None and length > MAX_LEN:
        raise SizeError(f"n is past the limit of {MAX_LEN} terms: {shown(length)}")
    if start is not None:
        # No product reaches further.
        start = min(to_integer("start", start, 0), MAX_START)
    terms = Terms(to_kind(dtype), checked.modulus, isinstance(exponent, complex))
    try:
        batch = Batch(inputs, axis, terms, are_factors=takes_factors)
        if batch.layout.shape and has_remainder:
            raise InputError(
                f"{operation} takes one-dimensional input: its lengths depend on the values"
            )
        if terms.warning is not None:
            warnings.warn(terms.warning, stacklevel=3)
        size = max(length or 0, *(array.size for array in batch.inputs))
        task = (operation, length, start, exponent)
        parts, fields = run_stoppably(size, lambda: _run(batch, terms, task, checked))
    except MemoryError as error:
        raise size_error(error) from None

    result = tuple(parts) if has_remainder else batch.arrange(parts[0])
    if not full_output:
        return result
    # A batch without rows has done nothing.
    return result, Report(*fields or (checked.backend, "", "direct", 0, 0, 0, 0.0, 0.0))


def _run(
    batch: Batch, terms: Terms, task: tuple[Any, ...], keywords: Keywords
) -> tuple[list[Array], tuple[Any, ...] | None]:
    """Return the result and any remainder, and the fields of the report."""
    if not terms.are_integers:
        return _native.run(batch.inputs, batch.layout, task, keywords)
    if keywords.backend not in ("auto", "ntt"):
        raise InputError(f"the {keywords.backend} back end does not work on exact integers")
    parts = _native.run_exact(batch.inputs, batch.layout, task, keywords, terms.kind == "O")
    return parts, ("ntt", "", "exact", 0, 0, 0, 0.0, 0.0)
