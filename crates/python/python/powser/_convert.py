"""From what callers pass to the contiguous, aligned arrays that the native code reads."""

import math
import numbers
import operator
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, SupportsComplex, SupportsFloat, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[Any]
Series: TypeAlias = ArrayLike | Sequence[SupportsFloat | SupportsComplex]
Exponent: TypeAlias = SupportsIndex | SupportsFloat | SupportsComplex


def to_floats(inputs: Sequence[Series], *, force_complex: bool) -> list[Array]:
    """Return all inputs as float64, or all as complex128. One that fits is not copied."""
    arrays = [_unbox(_vector(values)) for values in inputs]
    is_complex = force_complex or any(array.dtype.kind == "c" for array in arrays)
    return [_native_layout(array, "c16" if is_complex else "f8") for array in arrays]


def to_residues(values: Series, modulus: int) -> Array:
    """Return the input as uint64. The native code reduces what is not below the modulus."""
    array = _vector(values)
    if array.dtype.kind == "i":
        return (array.astype(np.int64, copy=False) % np.int64(modulus)).view(np.uint64)
    if array.dtype.kind in "bu":
        return _native_layout(array, "u8")
    # NumPy turns a list such as [-1, 2**63] into floats, so go back to its items.
    items = values if isinstance(values, Sequence) else array
    residues = (_residue(item, index, modulus) for index, item in enumerate(items))
    return np.fromiter(residues, np.uint64, len(array))


def to_exponent(exponent: Exponent, *, modular: bool) -> int | float | complex:
    """Return the exponent as a built-in number, an integer if that is exact and fits 64 bits."""
    if not isinstance(exponent, numbers.Number):
        raise InputError(f"the exponent must be a number, not {exponent!r}")
    whole = _exact_integer(exponent)
    if isinstance(exponent, Decimal) and math.isfinite(_to_float(exponent, "the exponent").real):
        whole = int(exponent) if exponent == int(exponent) else None
    if whole is not None and abs(whole) < 2**64:
        return whole
    if modular:
        raise InputError(f"the exponent must be an integer of at most 64 bits, not {exponent!r}")
    rounded = _to_float(exponent, "the exponent")
    # The last digit of a whole exponent sets a sign.
    if whole is not None and rounded != whole:
        raise InputError(
            f"the exponent {whole} would be rounded: "
            "give an integer below 2**64 in magnitude, or a float"
        )
    return rounded


def to_integer(name: str, value: SupportsIndex, least: int, most: float = math.inf) -> int:
    """Return an argument that must be an integer in a range."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {value!r}") from None
    if whole < least:
        raise InputError(f"{name} must be at least {least}, not {whole}")
    if whole > most:
        raise InputError(f"{name} is too large: {whole}")
    return whole


def _vector(values: Series) -> Array:
    if type(values) is not np.ndarray:
        if isinstance(values, np.poly1d):
            raise InputError("poly1d puts the constant term last: pass its coeffs[::-1]")
        if hasattr(values, "mask") and np.ma.is_masked(values):
            raise InputError("the input has masked values: fill them first")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"a series is a flat sequence of numbers: {error}") from None
    if array.ndim != 1:
        found = f"shape {array.shape}" if array.ndim else type(values).__name__
        raise InputError(f"a series is a list or a one-dimensional array, not {found}")
    if array.dtype.kind not in "biufcO":
        raise InputError(f"a series holds numbers, not {array.dtype}")
    return array


def _native_layout(array: Array, dtype: str) -> Array:
    if array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned:
        return array
    # A long double past the range becomes infinite, and is then refused with its index.
    with np.errstate(over="ignore"):
        return np.array(array, dtype)


def _unbox(array: Array) -> Array:
    """Convert the objects that NumPy has no dtype for, such as fractions and long integers."""
    if array.dtype.kind != "O":
        return array
    return np.array([_to_float(item, f"coefficient {index}") for index, item in enumerate(array)])


def _to_float(item: object, name: str) -> float | complex:
    try:
        if isinstance(item, numbers.Complex) and not isinstance(item, numbers.Real):
            return complex(item)
        if isinstance(item, SupportsFloat):
            return float(item)
    except (OverflowError, TypeError, ValueError) as error:
        raise InputError(f"{name} does not fit a float64: {error}") from None
    raise InputError(f"{name} is not a number: {item!r}")


def _exact_integer(item: object) -> int | None:
    if isinstance(item, int | np.integer | np.bool_):
        return int(item)
    if isinstance(item, float | np.floating):
        # From 2^precision on, a float may be the rounding of another integer.
        precision = np.finfo(np.asarray(item).dtype).nmant + 1
        is_whole = math.isfinite(item) and item == int(item)
        return int(item) if is_whole and int(item).bit_length() <= precision else None
    if isinstance(item, SupportsIndex):
        return operator.index(item)
    if isinstance(item, numbers.Rational) and item.denominator == 1:
        return int(item.numerator)
    return None


def _residue(item: object, index: int, modulus: int) -> int:
    whole = _exact_integer(item)
    if whole is not None:
        return whole % modulus
    if not isinstance(item, numbers.Rational):
        raise InputError(f"coefficient {index} is {item!r}, but a modulus needs exact integers")
    try:
        return int(item.numerator) * pow(int(item.denominator), -1, modulus) % modulus
    except ValueError:
        raise InputError(
            f"the denominator of coefficient {index} has no inverse modulo {modulus}"
        ) from None
