"""The exponent of a power, as the native code reads it."""

import numbers
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ._convert import Terms
from ._errors import InputError, InputTypeError
from ._numbers import Exact, exact_integer, is_complex, shown, to_exact, to_float, to_rational

Exponent: TypeAlias = int | float | complex | Fraction | tuple[Exact, Exact]
"""An int has at most 64 bits, and a fraction's parts 63. Only `digits` takes the last form."""

NAME = "the exponent"


def to_exponent(exponent: object, terms: Terms) -> Exponent:
    """Return the exponent, exactly if the kind of coefficient can use that."""
    is_text = isinstance(exponent, str) and terms.are_numbers
    if not (is_text or isinstance(exponent, numbers.Number) or hasattr(exponent, "denominator")):
        raise InputTypeError(f"the exponent must be a number, not {shown(exponent)}")
    ratio = _to_ratio(exponent)
    if ratio is not None and ratio.denominator == 1 and abs(ratio) < 2**64:
        return ratio.numerator
    if ratio is not None and max(abs(ratio.numerator), ratio.denominator) < 2**63:
        return ratio
    if (isinstance(exponent, np.floating) or hasattr(exponent, "_mpf_")) and _is_double(exponent):
        exponent = to_float(exponent, NAME)
    is_double = isinstance(exponent, float | complex)
    if terms.digits is not None and not is_double:
        terms.note_complex(is_complex(exponent))
        return to_exact(exponent, NAME)
    # The native code knows which floats, such as 0.5, exact kinds take as fractions. A whole one
    # that has come this far may be the rounding of another integer.
    is_taken = isinstance(exponent, float) and not (terms.modulus and exponent.is_integer())
    if not (terms.are_floats or terms.digits or is_taken):
        raise InputError(
            f"the exponent must be an integer or a Fraction of 64 bits, not {shown(exponent)}"
        )
    rounded = to_float(exponent, NAME)
    # The last digit of a whole exponent sets a sign.
    if ratio is not None and ratio.denominator == 1 and rounded != ratio:
        raise InputError(
            f"the exponent {shown(ratio.numerator)} would be rounded: "
            "give an integer below 2**64 in magnitude, or a float"
        )
    terms.note_complex(isinstance(rounded, complex))
    if not is_double:
        terms.note_rounding(np.array([exponent], object), np.array([rounded]))
    return rounded


def _is_double(number: Any) -> bool:
    return bool(float(number) == number)


def _to_ratio(exponent: object) -> Fraction | None:
    """Return the fraction that it surely stands for, unless that has a huge power of ten."""
    if isinstance(exponent, float | complex):
        whole = exact_integer(exponent)
        return None if whole is None else Fraction(whole)
    try:
        exact = to_rational(exponent, NAME, "")
    except InputError:
        if isinstance(exponent, str):
            raise
        return None
    return exact.fraction(NAME) if abs(exact.tens) < 1000 else None
