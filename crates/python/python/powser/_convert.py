"""From what callers pass to the contiguous, aligned arrays that the native code reads."""

import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, SupportsComplex, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, InputTypeError, PrecisionWarning
from ._numbers import to_float, to_residue, to_whole

Array: TypeAlias = NDArray[Any]
_Number: TypeAlias = SupportsFloat | SupportsComplex
Series: TypeAlias = ArrayLike | Sequence[_Number] | Sequence[Sequence[_Number]]
Factors: TypeAlias = Series | Iterable[Series]

EXACT = 2**53
"""A float64 holds every integer up to this."""


class RaggedError(InputError):
    """The rows differ in length."""


def _to_array(values: Series, *, is_exact: bool) -> Array:
    """Return an array of one dimension or more, in which no integer has been rounded."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise RaggedError(
            f"a series is a flat sequence of numbers, and a batch is not ragged: {error}"
        ) from None
    _refuse_disguises(values)
    if array.ndim == 0:
        found = type(values).__name__
        raise InputTypeError(f"a series is a list or a one-dimensional array, not {found}")
    if array.dtype.kind not in "biufcO":
        raise InputTypeError(f"a series holds numbers, not {array.dtype}")
    # NumPy turns a list such as [-1, 2**63] into floats, so go back to its items.
    if not isinstance(values, Sequence) or array.dtype.kind not in "fc":
        return array
    if is_exact:
        return np.array(values, object)
    if array.size and not float(np.abs(array.real).max()) < EXACT:
        items = np.array(values, object)
        if any(issubclass(kind, numbers.Integral) for kind in set(map(type, items.flat))):
            return items
    return array


@dataclass
class Terms:
    """The kind of coefficient that a call works on."""

    kind: str | None
    """NumPy's letter for the dtype that was asked for."""
    modulus: int | None
    is_complex: bool
    warning: PrecisionWarning | None = None
    """Set if an integer has been rounded."""

    def __post_init__(self) -> None:
        if self.kind is not None and self.modulus is not None:
            raise InputError("residues are always uint64: give a modulus or a dtype, not both")

    @property
    def are_integers(self) -> bool:
        """Whether the result is wanted as int64 or as Python ints."""
        return self.kind in ("i", "O")

    def read(self, values: Series) -> Array:
        """Return an input as an array, still to be converted."""
        return _to_array(values, is_exact=self.are_integers or self.modulus is not None)

    def convert(self, arrays: Sequence[Array]) -> list[Array]:
        """Return the arrays as the native code reads them. One that fits is not copied."""
        if self.modulus is not None:
            return [_to_residues(array, self.modulus) for array in arrays]
        if self.are_integers:
            return [_to_integers(array) for array in arrays]
        floats = [_each(array, to_float) if array.dtype.kind == "O" else array for array in arrays]
        is_complex = self.is_complex or any(array.dtype.kind == "c" for array in floats)
        if is_complex and self.kind == "f":
            raise InputError("an argument is complex, so the result cannot be float64")
        floats = [_aligned(a, "c16" if is_complex or self.kind == "c" else "f8") for a in floats]
        if self.kind is None and any(map(_is_rounded, arrays, floats)):
            self.warning = PrecisionWarning(
                "an integer in the input does not fit a float64, and was rounded: pass "
                "dtype=object or dtype=np.int64 for exact integers, or dtype=float to accept that"
            )
        return floats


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


def _to_integers(array: Array) -> Array:
    """Return int64 if every term fits, and otherwise Python ints."""
    if array.dtype.kind in "bi":
        return _aligned(array, "i8")
    if array.dtype.kind == "u":
        return array.astype(np.int64 if int(array.max(initial=0)) < 2**63 else object)
    if array.dtype.kind != "O" or set(map(type, array.flat)) != {int}:
        array = _each(array, to_whole, object)
    try:
        return array.astype(np.int64)
    except OverflowError:
        return array


def _to_residues(array: Array, modulus: int) -> Array:
    """Return uint64. The native code reduces what is not below the modulus."""
    if array.dtype.kind in "bu":
        return _aligned(array, "u8")
    if array.dtype.kind != "i":
        return _each(array, lambda item, name: to_residue(item, name, modulus), np.uint64)
    signed = _aligned(array, "i8")
    if modulus < 2**63:
        residues: Array = (signed % np.int64(modulus)).view(np.uint64)
        return residues
    wrapped = signed.view(np.uint64)
    return np.where(signed < 0, wrapped + np.uint64(modulus % 2**64), wrapped)


def _aligned(array: Array, dtype: str) -> Array:
    if array.dtype == dtype and array.flags.aligned:
        return array
    # A long double past the range becomes infinite, and is then refused with its index.
    with np.errstate(over="ignore"):
        return np.array(array, dtype)


def _each(array: Array, convert: Callable[[Any, str], Any], dtype: Any = None) -> Array:
    """Convert the items that NumPy has no dtype for, such as fractions and long integers."""
    indices = range(array.size) if array.ndim == 1 else np.ndindex(array.shape)
    items = zip(indices, array.flat, strict=True)
    converted = [convert(item, f"coefficient {index}") for index, item in items]
    return np.array(converted, dtype).reshape(array.shape)


def _is_rounded(given: Array, floats: Array) -> bool:
    """Tell whether an integer differs from its float."""
    if given.dtype.kind not in "iuO" or given.size == 0:
        return False
    rounded = floats.real
    if rounded.min() > -EXACT and rounded.max() < EXACT:
        return False
    if given.dtype.kind == "O":
        pairs = zip(given.flat, rounded.flat, strict=True)
        return any(isinstance(a, numbers.Integral) and int(a) != float(b) for a, b in pairs)
    # The largest integers round up to a float that their own dtype does not hold.
    is_past = rounded.max() >= float(np.iinfo(given.dtype).max + 1)
    return bool(is_past or (rounded.astype(given.dtype) != given).any())
