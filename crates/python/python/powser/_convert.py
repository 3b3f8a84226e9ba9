"""The kind of coefficient of a call: its inputs as the native code reads them, and its result."""

import math
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._arrays import EXACT, Array, SeriesLike, aligned, each, to_array
from ._errors import AccuracyError, InputError, PrecisionWarning
from ._native import find_rounded
from ._numbers import is_complex, loses_digits, to_exact, to_float, to_residue, to_whole

NARROW = ("float32", "complex64")


@dataclass
class Terms:
    """The kind of coefficient that a call works on."""

    kind: str | None
    """The name of the dtype that was asked for."""
    modulus: int | None
    is_complex: bool = False
    """Whether an argument read so far is complex."""
    digits: int | None = None
    proved: bool = False
    warning: PrecisionWarning | None = None
    """Set if the input is not quite what its caller may think."""

    def __post_init__(self) -> None:
        if self.digits is not None:
            if self.modulus is not None or self.kind not in (None, "object", "complex128"):
                other = f"the dtype {self.kind}" if self.modulus is None else "a modulus"
                raise InputError(f"give digits or {other}, not both")
            self.is_complex, self.kind = self.kind == "complex128", None
        if self.modulus is None:
            if self.kind == "uint64":
                raise InputError("the dtype uint64 needs a modulus")
        elif self.kind not in (None, "uint64", "int64", "object"):
            raise InputError(f"the dtype of residues is uint64, int64 or object, not {self.kind}")
        elif self.kind == "int64" and self.modulus > 2**63:
            raise InputError("residues modulo more than 2**63 need the dtype uint64 or object")

    @property
    def are_integers(self) -> bool:
        """Whether the work is on integers, with no modulus."""
        return self.modulus is None and self.kind in ("int64", "object")

    @property
    def are_numbers(self) -> bool:
        """Whether any exact number is taken as it is."""
        return self.kind == "Fraction" or self.digits is not None

    @property
    def are_floats(self) -> bool:
        """Whether the work is on doubles, real or complex."""
        return self.modulus is None and not (self.are_integers or self.are_numbers)

    def read(self, values: SeriesLike) -> Array:
        """Return an input as an array, still to be converted."""
        return to_array(values, is_exact=not self.are_floats)

    def convert(self, arrays: Sequence[Array]) -> list[Array]:
        """Return the arrays as the native code reads them. One that fits is not copied."""
        if self.modulus is not None:
            return [_to_residues(array, self.modulus) for array in arrays]
        if self.are_integers:
            return [_to_integers(array) for array in arrays]
        if self.are_numbers:
            converted = [to_numbers(array) for array in arrays]
            self.note_complex(any(map(has_complex, arrays)))
            for array in converted:
                self.note_binary(find_rounded(array.ravel()))
            return converted
        floats = [each(array, to_float) if array.dtype.kind == "O" else array for array in arrays]
        self.note_complex(any(array.dtype.kind == "c" for array in floats))
        floats = [aligned(array, "c16" if self.is_complex else "f8") for array in floats]
        for given, rounded in zip(arrays, floats, strict=True):
            self.note_rounding(given, rounded)
        return floats

    def note_complex(self, has_complex: bool) -> None:
        """Take note of whether an argument is complex."""
        wants_complex = self.kind in ("complex128", "complex64")
        self.is_complex |= has_complex or wants_complex
        if self.is_complex and not wants_complex and (self.kind or self.modulus):
            raise InputError(
                f"an argument is complex, so the result cannot be {self.kind or 'residues'}"
            )

    def note_rounding(self, given: Array, rounded: Array) -> None:
        """Warn of digits lost on the way into floats, unless the caller has named a float dtype."""
        if self.kind is not None or given is rounded:
            return
        if _loses_digits(given, rounded):
            self.warning = PrecisionWarning(
                "a number in the input has more digits than a float64, and was rounded: pass "
                "dtype=object for exact integers, `digits`, or dtype=float to accept that"
            )
        elif self.proved and given.dtype.kind == "O" and _changes_value(given, rounded):
            self.warning = PrecisionWarning(
                "a number in the input was rounded to a float64, and the bound holds only for "
                "that: use `digits` or powser.series, or pass dtype=float to accept it"
            )

    def note_binary(self, value: float | None) -> None:
        """Warn if exact work gets a float that may stand for a decimal or a fraction."""
        if value is not None and not self.are_floats and self.digits is None:
            self.warning = PrecisionWarning(
                f"the float {value} is taken at its exact binary value: "
                f"to mean a decimal or a fraction, pass text such as '{value}', or a Fraction"
            )

    def finish(self, result: Array) -> Array:
        """Return a result, whose last axis has the terms, in the dtype that was asked for."""
        if self.kind in NARROW:
            return _narrowed(result, self.kind)
        if self.modulus is None or self.kind in (None, "uint64"):
            return result
        return result.view(np.int64) if self.kind == "int64" else result.astype(object)


def to_numbers(array: Array) -> Array:
    """Return int64, float64, complex128, or objects: ints, fractions, floats and exact pairs."""
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind in "biu":
        return _to_integers(array)
    if (kind == "f" and size <= 8) or (kind == "c" and size <= 16):
        if np.isfinite(array).all():
            return aligned(array, "f8" if kind == "f" else "c16")
    elif set(map(type, array.flat)) <= {int, Fraction}:
        return array.astype(object, copy=False)
    return each(array, _to_number, object)


def has_complex(array: Array) -> bool:
    """Tell whether an item is of a complex type."""
    if array.dtype.kind != "O":
        return array.dtype.kind == "c"
    return any(map(is_complex, _one_of_each_type(array)))


def _to_number(item: object, name: str) -> object:
    is_plain = isinstance(item, int) or (isinstance(item, float) and math.isfinite(item))
    return item if is_plain else to_exact(item, name)


def _one_of_each_type(array: Array) -> Iterable[Any]:
    return dict(zip(map(type, array.flat), array.flat, strict=True)).values()


def _to_integers(array: Array) -> Array:
    """Return int64 if every term fits, and otherwise Python ints."""
    if array.dtype.kind in "bi":
        return aligned(array, "i8")
    if array.dtype.kind == "u":
        return array.astype(np.int64 if int(array.max(initial=0)) < 2**63 else object)
    if array.dtype.kind != "O" or set(map(type, array.flat)) != {int}:
        array = each(array, to_whole, object)
    try:
        return array.astype(np.int64)
    except OverflowError:
        return array


def _to_residues(array: Array, modulus: int) -> Array:
    """Return uint64. The native code reduces what is not below the modulus."""
    if array.dtype.kind in "bu":
        return aligned(array, "u8")
    if array.dtype.kind != "i":
        return each(array, lambda item, name: to_residue(item, name, modulus), np.uint64)
    signed = aligned(array, "i8")
    if modulus < 2**63:
        residues: Array = (signed % np.int64(modulus)).view(np.uint64)
        return residues
    wrapped = signed.view(np.uint64)
    return np.where(signed < 0, wrapped + np.uint64(modulus % 2**64), wrapped)


def _loses_digits(given: Array, floats: Array) -> bool:
    if given.dtype.kind == "O":
        return any(map(loses_digits, given.flat, floats.ravel().tolist()))
    if given.dtype.char in "gG":
        return bool((given != floats).any())
    if given.dtype.kind not in "iu" or given.size == 0:
        return False
    rounded = floats.real
    if rounded.min() > -EXACT and rounded.max() < EXACT:
        return False
    # The largest integers round up to a float that their own dtype does not hold.
    is_past = rounded.max() >= float(np.iinfo(given.dtype).max + 1)
    return bool(is_past or (rounded.astype(given.dtype) != given).any())


def _changes_value(given: Array, floats: Array) -> bool:
    for item, rounded in zip(given.flat, floats.real.ravel().tolist(), strict=True):
        if hasattr(item, "denominator") and not isinstance(item, numbers.Integral):
            item = Fraction(int(item.numerator), int(item.denominator))
        if isinstance(item, Fraction | Decimal) and item != rounded:
            return True
    return False


def _narrowed(result: Array, kind: str) -> Array:
    with np.errstate(over="ignore", under="ignore"):
        narrow = result.astype(kind)
    is_finite = np.isfinite(narrow)
    if is_finite.all():
        return narrow
    *row, term = map(int, np.unravel_index(np.argmin(is_finite), is_finite.shape))
    place = f"row {row[0] if len(row) == 1 else tuple(row)}: " if row else ""
    error = AccuracyError(
        f"{place}term {term} of the result is past the range of {kind}: "
        "ask for a wider dtype, or for `digits`",
        term,
    )
    error.row = tuple(row) or None
    raise error
