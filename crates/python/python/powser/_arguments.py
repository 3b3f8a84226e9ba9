"""The arguments that are not series."""

import math
import operator
from fractions import Fraction
from typing import NamedTuple, SupportsComplex, SupportsFloat, SupportsIndex, TypeAlias, TypedDict

import numpy as np
from numpy.typing import DTypeLike

from ._errors import InputError, InputTypeError, SizeError
from ._native import MAX_LEN, MAX_THREADS
from ._numbers import shown

Number: TypeAlias = SupportsIndex | SupportsFloat | SupportsComplex | str

MAX_MODULUS = 2**64

MAX_START = 2**62

KINDS = ("float64", "float32", "complex128", "complex64", "int64", "uint64", "object")
"""The names of NumPy's dtypes that a result can have."""

_KIND_OF = {np.dtype(kind): kind for kind in KINDS}


class Options(TypedDict, total=False):
    """The keywords that every operation takes, for the stubs."""

    dtype: DTypeLike | None
    modulus: SupportsIndex | None
    digits: SupportsIndex | None
    backend: str
    threads: SupportsIndex | None
    tolerance: float
    accuracy: str
    proved: bool


class Keywords(NamedTuple):
    """How to compute, in the order in which the native code reads it."""

    modulus: int | None
    backend: str
    threads: int | None
    tolerance: float
    accuracy: str
    proved: bool


DEFAULTS = Keywords(None, "auto", None, 1e-6, "auto", False)


def to_keywords(
    modulus: SupportsIndex | None,
    backend: str,
    threads: SupportsIndex | None,
    tolerance: SupportsFloat,
    accuracy: str,
    proved: bool,
) -> Keywords:
    """Check the keywords' types. The native code knows the names, and the rest of the ranges."""
    if not (hasattr(tolerance, "__float__") or hasattr(tolerance, "__index__")):
        raise InputTypeError(f"the tolerance must be a real number, not {shown(tolerance)}")
    try:
        tolerance = float(tolerance)
    except (OverflowError, TypeError, ValueError) as error:
        raise InputTypeError(f"the tolerance must be a real number: {error}") from None
    backend, accuracy = _to_name("backend", backend), _to_name("accuracy", accuracy)
    threads, proved = to_threads(threads), to_flag("proved", proved)
    return Keywords(to_modulus(modulus), backend, threads, tolerance, accuracy, proved)


def to_modulus(modulus: SupportsIndex | None) -> int | None:
    """Return the modulus, if there is one."""
    if modulus is None:
        return None
    whole = to_integer("the modulus", modulus, 2)
    if whole > MAX_MODULUS:
        raise InputError("the modulus is too large: the limit is 2**64")
    return whole


def to_threads(threads: SupportsIndex | None) -> int | None:
    """Return the number of threads, if there is one."""
    return None if threads is None else to_integer("the number of threads", threads, 1, MAX_THREADS)


def to_length(n: SupportsIndex) -> int:
    """Return the number of terms asked for."""
    length = to_integer("n", n, 0)
    if length > MAX_LEN:
        raise SizeError(f"n is past the limit of {MAX_LEN} terms: {shown(length)}")
    return length


def to_digits(digits: SupportsIndex | None) -> int | None:
    """Return the number of significant digits, if there is one."""
    return None if digits is None else to_integer("digits", digits, 1, MAX_LEN)


def to_kind(dtype: DTypeLike | None) -> str | None:
    """Return one of `KINDS` or "Fraction", if a dtype is asked for."""
    if dtype is None:
        return None
    if dtype is Fraction:
        return "Fraction"
    try:
        wanted = np.dtype(dtype)
    except (TypeError, ValueError) as error:
        raise InputTypeError(f"dtype must be a NumPy dtype or Fraction: {error}") from None
    if wanted not in _KIND_OF:
        raise InputError(f"dtype must be {', '.join(KINDS)} or Fraction, not {wanted}")
    return _KIND_OF[wanted]


def to_flag(name: str, value: object) -> bool:
    """Return an argument that must be true or false."""
    if not isinstance(value, int | np.bool_):
        raise InputTypeError(f"{name} must be True or False, not {shown(value)}")
    return bool(value)


def to_integer(
    name: str, value: SupportsIndex, least: float = -math.inf, most: float = math.inf
) -> int:
    """Return an argument that must be an integer in a range."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise InputTypeError(f"{name} must be an integer, not {shown(value)}") from None
    if whole < least:
        raise InputError(f"{name} must be at least {least}, not {shown(whole)}")
    if whole > most:
        raise InputError(f"{name} must be at most {most}, not {shown(whole)}")
    return whole


def _to_name(keyword: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputTypeError(f"{keyword} must be a string, not {shown(value)}")
    return value.encode(errors="replace").decode()
