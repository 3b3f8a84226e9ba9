"""One number of any library's kind, as a float, an integer, a residue, or exactly as it is."""

import cmath
import math
import numbers
import operator
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple, SupportsFloat, SupportsIndex

import numpy as np

from ._errors import InputError, InputTypeError, SizeError

MAX_POWER = 10**7
"""The largest power of 2 or 10 that is written out as an int. Ctrl-C would wait for a larger."""

MAX_EXPONENT = 2**62
"""The largest power of 2 or 10 that the native code holds."""


class Exact(NamedTuple):
    """A real number. The powers stay apart, so that 1e-1000000000 takes no room."""

    numerator: int
    denominator: int = 1
    twos: int = 0
    tens: int = 0

    def fraction(self, name: str) -> Fraction:
        """Return the number with its powers written out."""
        if max(abs(self.twos), abs(self.tens)) > MAX_POWER:
            raise SizeError(f"{name} has too large an exponent to be written out")
        scale = Fraction(2) ** self.twos * Fraction(10) ** self.tens
        return Fraction(self.numerator, self.denominator) * scale


def shown(item: object) -> str:
    """Return an argument for a message. Python refuses to write out a huge int."""
    if isinstance(item, int) and item.bit_length() > 256:
        return f"an integer of {item.bit_length()} bits"
    try:
        text = repr(item)
    except ValueError:
        return f"a huge {type(item).__name__}"
    if _is_residue(item):
        return f"the residue {text}"
    return text if len(text) <= 80 else f"{text[:77]}..."


def is_complex(item: object) -> bool:
    """Tell whether the number is of a complex type, whatever its imaginary part."""
    if isinstance(item, numbers.Complex):
        return not isinstance(item, numbers.Real)
    return hasattr(item, "_mpc_")


def to_float(item: Any, name: str) -> float | complex:
    """Return the nearest float, or complex number."""
    try:
        if is_complex(item) or isinstance(item, SupportsFloat):
            rounded = complex(item) if is_complex(item) else float(item)
            if cmath.isinf(rounded) and item != rounded and not cmath.isnan(rounded):
                raise OverflowError
            return rounded
    except OverflowError:
        raise InputError(f"{name} does not fit a float64: ask for `digits`") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} does not fit a float64: {error}") from None
    if _is_residue(item):
        raise InputTypeError(f"{name} is {shown(item)}: give its modulus")
    raise InputTypeError(f"{name} is not a number: {shown(item)}")


def loses_digits(item: Any, rounded: complex) -> bool:
    """Tell whether the item has digits that its float has not. A fraction has no digits."""
    if isinstance(item, float | complex) or not cmath.isfinite(rounded):
        return False
    if isinstance(item, SupportsIndex):
        return operator.index(item) != rounded
    if isinstance(item, Decimal):
        return item not in (Decimal(repr(rounded.real)), Decimal.from_float(rounded.real))
    if hasattr(item, "denominator"):
        return bool(item != 0 == rounded or (item.denominator == 1 and int(item) != rounded))
    is_binary = isinstance(item, np.inexact) or hasattr(item, "_mpf_") or hasattr(item, "_mpc_")
    return is_binary and bool(item != rounded)


def to_exact(item: object, name: str) -> tuple[Exact, Exact]:
    """Return the real and the imaginary part, with nothing rounded."""
    if hasattr(item, "_mpc_"):
        real, imaginary = item._mpc_
        return _from_mpf(real, name), _from_mpf(imaginary, name)
    if isinstance(item, complex | np.complexfloating):
        return _to_real(item.real, name), _to_real(item.imag, name)
    return _to_real(item, name), Exact(0)


def to_rational(item: object, name: str, needs: str) -> Exact:
    """Return a real number. One in binary floating point must surely be an integer."""
    whole = exact_integer(item)
    if whole is not None:
        return Exact(whole)
    if isinstance(item, str | Decimal) or hasattr(item, "denominator"):
        return _to_real(item, name)
    raise InputError(f"{name} is {shown(item)}, but {needs}")


def exact_integer(item: Any) -> int | None:
    """Return the integer that an integer, a fraction or a binary float surely stands for."""
    if isinstance(item, int | np.integer | np.bool_):
        return int(item)
    # From 2^precision on, a float may be the rounding of another integer.
    if isinstance(item, float | np.floating):
        precision = np.finfo(np.asarray(item).dtype).nmant + 1
        is_whole = math.isfinite(item) and item == int(item)
        return int(item) if is_whole and int(item).bit_length() <= precision else None
    if hasattr(item, "_mpf_") and hasattr(item, "context"):
        _, _, twos, bits = item._mpf_
        return int(item) if twos >= 0 and twos + bits <= max(item.context.prec, bits) else None
    if isinstance(item, SupportsIndex):
        return operator.index(item)
    return int(item.numerator) if getattr(item, "denominator", None) == 1 else None


def to_whole(item: object, name: str) -> int:
    """Return the integer that the item must be."""
    needs = "that dtype needs exact integers"
    value = to_rational(item, name, needs).fraction(name)
    if value.denominator != 1:
        raise InputError(f"{name} is {shown(item)}, but {needs}: dtype=Fraction takes fractions")
    return value.numerator


def to_residue(item: Any, name: str, modulus: int) -> int:
    """Return an integer's residue, or a fraction's modular quotient."""
    if isinstance(item, int):
        return item % modulus
    if _is_residue(item):
        # Not all of python-flint's types tell their modulus, but all have -1.
        own = int(item * 0 - 1) + 1
        if own % modulus:
            raise InputError(f"{name} is a residue modulo {shown(own)}, not modulo {modulus}")
        return int(item) % modulus
    value = to_rational(item, name, "a modulus needs exact integers or fractions")
    try:
        if math.gcd(modulus, 10) == 1:
            numerator = value.numerator * pow(10, value.tens, modulus)
            return numerator * pow(value.denominator, -1, modulus) % modulus
        lowest = value.fraction(name)
        return lowest.numerator * pow(lowest.denominator, -1, modulus) % modulus
    except SizeError:
        raise
    except ValueError:
        raise InputError(f"the denominator of {name} has no inverse modulo {modulus}") from None


def _is_residue(item: object) -> bool:
    kind = type(item)
    return kind.__module__.startswith("flint") and kind.__name__ in ("nmod", "fmpz_mod")


def _to_real(item: Any, name: str) -> Exact:
    if isinstance(item, str):
        return _from_text(item, name)
    if isinstance(item, Decimal):
        return _from_decimal(item, name)
    if isinstance(item, SupportsIndex | np.bool_):
        return Exact(int(item))
    if hasattr(item, "denominator"):
        return Exact(int(item.numerator), int(item.denominator))
    if hasattr(item, "_mpf_"):
        return _from_mpf(item._mpf_, name)
    if _is_residue(item):
        raise InputTypeError(f"{name} is {shown(item)}: give its modulus")
    if not hasattr(item, "as_integer_ratio"):
        raise InputTypeError(f"{name} is not a number with an exact value: {shown(item)}")
    try:
        return Exact(*map(int, item.as_integer_ratio()))
    except (OverflowError, ValueError):
        raise _not_finite(name) from None


def _from_text(text: str, name: str) -> Exact:
    above, slash, below = text.partition("/")
    try:
        top, bottom = Decimal(above), Decimal(below if slash else 1)
    except InvalidOperation:
        raise InputError(f"{name} is not a decimal or a fraction: {shown(text)}") from None
    first, second = _from_decimal(top, name), _from_decimal(bottom, name)
    if second.numerator == 0:
        raise InputError(f"{name} has the denominator 0")
    ratio = Fraction(first.numerator, second.numerator)
    return Exact(ratio.numerator, ratio.denominator, 0, first.tens - second.tens)


def _from_decimal(number: Decimal, name: str) -> Exact:
    sign, digits, tens = number.as_tuple()
    if not isinstance(tens, int):
        raise _not_finite(name)
    return Exact(int(Decimal((sign, digits, 0))), tens=tens) if number else Exact(0)


def _from_mpf(parts: tuple[int, int, int, int], name: str) -> Exact:
    sign, mantissa, twos, _ = parts
    if twos and not mantissa:
        raise _not_finite(name)
    if abs(twos) > MAX_EXPONENT:
        raise InputError(f"the binary exponent of {name} is past the limit of 2**62")
    return Exact(-int(mantissa) if sign else int(mantissa), twos=int(twos))


def _not_finite(name: str) -> InputError:
    return InputError(f"{name} is NaN or infinite")
