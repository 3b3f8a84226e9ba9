"""The arguments that are not series."""

import math
import numbers
import operator
from decimal import Decimal
from typing import NamedTuple, SupportsComplex, SupportsFloat, SupportsIndex, TypeAlias, TypedDict

import numpy as np
from numpy.typing import DTypeLike

from ._errors import InputError, InputTypeError
from ._native import MAX_THREADS
from ._numbers import exact_integer, shown, to_float

Exponent: TypeAlias = SupportsIndex | SupportsFloat | SupportsComplex

MAX_MODULUS = 2**64


class Options(TypedDict, total=False):
    """The keywords that every operation takes, for the stubs."""

    dtype: DTypeLike | None
    modulus: SupportsIndex | None
    backend: str
    threads: SupportsIndex | None
    tolerance: float
    accuracy: str


class BatchOptions(Options, total=False):
    """Those of an operation whose length does not depend on the values."""

    axis: SupportsIndex


class Keywords(NamedTuple):
    """How to compute, in the order in which the native code reads it."""

    modulus: int | None
    backend: str
    threads: int | None
    tolerance: float
    accuracy: str


def to_keywords(
    modulus: SupportsIndex | None,
    backend: str,
    threads: SupportsIndex | None,
    tolerance: SupportsFloat,
    accuracy: str,
) -> Keywords:
    """Check the keywords' types. The native code knows the names, and the rest of the ranges."""
    if not (hasattr(tolerance, "__float__") or hasattr(tolerance, "__index__")):
        raise InputTypeError(f"the tolerance must be a real number, not {tolerance!r}")
    try:
        tolerance = float(tolerance)
    except (OverflowError, TypeError, ValueError) as error:
        raise InputTypeError(f"the tolerance must be a real number: {error}") from None
    backend, accuracy = _to_name("backend", backend), _to_name("accuracy", accuracy)
    return Keywords(to_modulus(modulus), backend, to_threads(threads), tolerance, accuracy)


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


def to_kind(dtype: DTypeLike | None) -> str | None:
    """Return NumPy's letter for the dtype of the result, if one is asked for."""
    if dtype is None:
        return None
    try:
        wanted = np.dtype(dtype)
    except (TypeError, ValueError) as error:
        raise InputTypeError(f"dtype must be a NumPy dtype: {error}") from None
    if wanted not in (np.float64, np.complex128, np.int64, object):
        raise InputError(f"dtype must be float64, complex128, int64 or object, not {wanted}")
    return wanted.kind


def to_exponent(exponent: Exponent | None, *, modular: bool) -> int | float | complex:
    """Return the exponent as a built-in number, an integer if that is exact and fits 64 bits."""
    if not isinstance(exponent, numbers.Number):
        raise InputTypeError(f"the exponent must be a number, not {exponent!r}")
    whole = exact_integer(exponent)
    if isinstance(exponent, Decimal) and math.isfinite(to_float(exponent, "the exponent").real):
        whole = int(exponent) if exponent == int(exponent) else None
    if whole is not None and abs(whole) < 2**64:
        return whole
    if modular:
        raise InputError(
            f"the exponent must be an integer of at most 64 bits, not {shown(exponent)}"
        )
    rounded = to_float(exponent, "the exponent")
    # The last digit of a whole exponent sets a sign.
    if whole is not None and rounded != whole:
        raise InputError(
            f"the exponent {whole} would be rounded: "
            "give an integer below 2**64 in magnitude, or a float"
        )
    return rounded


def to_integer(
    name: str, value: SupportsIndex, least: float = -math.inf, most: float = math.inf
) -> int:
    """Return an argument that must be an integer in a range."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise InputTypeError(f"{name} must be an integer, not {value!r}") from None
    if whole < least:
        raise InputError(f"{name} must be at least {least}, not {shown(whole)}")
    if whole > most:
        raise InputError(f"{name} must be at most {most}, not {shown(whole)}")
    return whole


def _to_name(keyword: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputTypeError(f"{keyword} must be a string, not {value!r}")
    return value.encode(errors="replace").decode()
