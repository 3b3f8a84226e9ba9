"""From what callers pass to arrays in which nothing has been rounded yet."""

import numbers
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Number
from ._errors import InputError, InputTypeError

Array: TypeAlias = NDArray[Any]
SeriesLike: TypeAlias = ArrayLike | Sequence[Number] | Sequence[Sequence[Number]]
Factors: TypeAlias = SeriesLike | Iterable[SeriesLike]

EXACT = 2**53
"""A float64 holds every integer up to this."""

MAX_DIMENSIONS = 32
"""NumPy broadcasts and iterates over no more."""

_ONLY_WARNS_OF_RAGGED_ROWS = np.__version__.startswith("1.23.")


class RaggedError(InputError):
    """The rows differ in length."""


def to_array(values: SeriesLike, *, is_exact: bool) -> Array:
    """Return an array of one dimension or more. Exact input may be text."""
    try:
        array = _as_array(values)
    except ValueError as error:
        raise RaggedError(
            f"a series is a flat sequence of numbers, and a batch is not ragged: {error}"
        ) from None
    if array.ndim == 0:
        if hasattr(values, "revert") and hasattr(values, "terms"):
            raise InputTypeError("a formula needs the functions of powser.series, or its .terms(n)")
        found = type(values).__name__
        raise InputTypeError(f"a series is a list or a one-dimensional array, not {found}")
    if array.ndim > MAX_DIMENSIONS:
        raise InputError(f"an input has {array.ndim} dimensions: the limit is {MAX_DIMENSIONS}")
    _refuse_disguises(values)
    kind = array.dtype.kind
    if kind in "UT" and is_exact:
        return np.array(values, object)
    if kind not in "biufcO":
        hint = ": text needs `digits`, `modulus` or an exact `dtype`" if kind in "UT" else ""
        raise InputTypeError(f"a series holds numbers, not {array.dtype}{hint}")
    # NumPy turns a list such as [-1, 2**63] into floats, so go back to its items.
    if not isinstance(values, Sequence) or kind not in "fc":
        return array
    if is_exact:
        return np.array(values, object)
    if array.size and not float(np.abs(array.real).max()) < EXACT:
        items = np.array(values, object)
        if any(issubclass(kind, numbers.Integral) for kind in set(map(type, items.flat))):
            return items
    return array


def aligned(array: Array, dtype: str) -> Array:
    """Return the array in this dtype, as the native code can read it. It copies only if it must."""
    if array.dtype == dtype and array.flags.aligned:
        return array
    # A long double past the range becomes infinite, and is then refused with its index.
    with np.errstate(over="ignore"):
        return np.array(array, dtype)


def each(array: Array, convert: Callable[[Any, str], Any], dtype: Any = None) -> Array:
    """Convert the items one by one. `convert` also gets an item's name, for its errors."""
    indices = range(array.size) if array.ndim == 1 else np.ndindex(array.shape)
    items = zip(indices, array.flat, strict=True)
    converted = (convert(item, f"coefficient {index}") for index, item in items)
    flat = np.array(list(converted)) if dtype is None else np.fromiter(converted, dtype, array.size)
    return flat.reshape(array.shape)


def _as_array(values: SeriesLike) -> Array:
    if not _ONLY_WARNS_OF_RAGGED_ROWS or isinstance(values, np.ndarray):
        return np.asarray(values)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Creating an ndarray from ragged")
        try:
            return np.asarray(values)
        except UserWarning:
            raise ValueError("the rows differ in length") from None


def _refuse_disguises(values: Any) -> None:
    """Refuse a series, or a row of a list, that NumPy would read as something it is not."""
    if isinstance(values, list | tuple):
        if values and not isinstance(values[0], int | float | np.generic):
            for row in values:
                _refuse_disguises(row)
    elif isinstance(values, np.poly1d):
        raise InputError("poly1d puts the constant term last: pass its coeffs[::-1]")
    elif hasattr(values, "mask") and np.ma.is_masked(values):
        raise InputError("the input has masked values: fill them first")
