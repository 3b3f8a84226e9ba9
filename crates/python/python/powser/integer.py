"""Products, quotients and square roots of huge Python ints, exactly and in quasi-linear time.

`threads` is as for the series. The functions raise subclasses of `powser.Error`.
"""

import math
from typing import SupportsIndex

from ._arguments import DEFAULTS, to_integer, to_threads
from ._errors import DomainError, size_error
from ._native import run_integer

__all__ = ["divrem", "mul", "sqrtrem"]

_SHORT = 2048
"""Up to this many bits, Python is done before the operands could be converted."""


def mul(a: SupportsIndex, b: SupportsIndex, *, threads: SupportsIndex | None = None) -> int:
    """Return a * b.

    >>> mul(3**100_000, -(3**100_000)) == -(9**100_000)
    True
    """
    a, b = to_integer("a", a), to_integer("b", b)
    if _are_short(threads, a, b):
        return a * b
    (product,) = _run("mul", threads, a) if a == b else _run("mul", threads, a, b)
    return -product if (a < 0) != (b < 0) else product


def divrem(
    a: SupportsIndex, b: SupportsIndex, *, threads: SupportsIndex | None = None
) -> tuple[int, int]:
    """Return `divmod(a, b)`: the quotient is rounded down, and the remainder has the sign of b.

    >>> divrem(-7, 2)
    (-4, 1)
    """
    a, b = to_integer("a", a), to_integer("b", b)
    if b == 0:
        raise DomainError("the divisor is zero")
    if _are_short(threads, a, b):
        return divmod(a, b)
    quotient, remainder = _run("divrem", threads, a, b)
    if a < 0:
        remainder = -remainder
    if (a < 0) == (b < 0):
        return quotient, remainder
    return (~quotient, remainder + b) if remainder else (-quotient, 0)


def sqrtrem(a: SupportsIndex, *, threads: SupportsIndex | None = None) -> tuple[int, int]:
    """Return `math.isqrt(a)`, and what a has above its square.

    >>> sqrtrem(200)
    (14, 4)
    """
    a = to_integer("a", a)
    if a < 0:
        raise DomainError("a negative integer has no square root")
    if _are_short(threads, a):
        root = math.isqrt(a)
        return root, a - root * root
    root, remainder = _run("sqrtrem", threads, a)
    return root, remainder


def _are_short(threads: SupportsIndex | None, a: int, b: int = 0) -> bool:
    to_threads(threads)
    return a.bit_length() <= _SHORT and b.bit_length() <= _SHORT


def _run(operation: str, threads: SupportsIndex | None, *operands: int) -> list[int]:
    """Work on the magnitudes, which pass through bytes in linear time."""
    keywords = DEFAULTS._replace(threads=to_threads(threads))
    try:
        magnitudes = [abs(a).to_bytes(-(-a.bit_length() // 64) * 8, "little") for a in operands]
        results = run_integer(operation, magnitudes, keywords)
        return [int.from_bytes(result, "little") for result in results]
    except MemoryError as error:
        raise size_error(error) from None
