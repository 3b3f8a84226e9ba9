"""One number of any of Python's or NumPy's kinds, as a float, an integer or a residue."""

import math
import numbers
import operator
from typing import SupportsFloat, SupportsIndex

import numpy as np

from ._errors import InputError, InputTypeError


def shown(item: object) -> str:
    """Return a number for a message. Python refuses to write out a huge int."""
    if isinstance(item, int) and item.bit_length() > 256:
        return f"an integer of {item.bit_length()} bits"
    return repr(item)


def to_float(item: object, name: str) -> float | complex:
    """Return the nearest float, or complex number."""
    try:
        if isinstance(item, numbers.Complex) and not isinstance(item, numbers.Real):
            return complex(item)
        if isinstance(item, SupportsFloat):
            return float(item)
    except (OverflowError, TypeError, ValueError) as error:
        raise InputError(f"{name} does not fit a float64: {error}") from None
    raise InputTypeError(f"{name} is not a number: {item!r}")


def exact_integer(item: object) -> int | None:
    """Return the integer that the item surely stands for, if there is one."""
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


def to_whole(item: object, name: str) -> int:
    """Return the integer that the item must be."""
    whole = exact_integer(item)
    if whole is None:
        raise InputError(f"{name} is {item!r}, but that dtype needs exact integers")
    return whole


def to_residue(item: object, name: str, modulus: int) -> int:
    """Return an integer's residue, or a fraction's modular quotient."""
    whole = exact_integer(item)
    if whole is not None:
        return whole % modulus
    if not isinstance(item, numbers.Rational):
        raise InputError(f"{name} is {item!r}, but a modulus needs exact integers")
    try:
        return int(item.numerator) * pow(int(item.denominator), -1, modulus) % modulus
    except ValueError:
        raise InputError(f"the denominator of {name} has no inverse modulo {modulus}") from None
