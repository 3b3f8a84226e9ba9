"""The operations whose first terms depend only on the first terms of their inputs."""

from typing import Any, SupportsIndex

from numpy.typing import DTypeLike

from ._arguments import Exponent
from ._convert import Series
from ._native import call


def div(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return f / g. The divisor may have as many leading zeros as f has.

    `help(powser)` describes the keywords.

    >>> div([1, 1], [1, -1], 4).tolist()
    [1.0, 2.0, 2.0, 2.0]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("div", (f, g), n, axis, dtype, keywords, full_output, None, None)


def inv(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return 1 / f. The constant term must have an inverse.

    `help(powser)` describes the keywords.

    >>> inv([1, -1, -1], 6).tolist()
    [1.0, 1.0, 2.0, 3.0, 5.0, 8.0]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("inv", (f,), n, axis, dtype, keywords, full_output, None, None)


def sqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return the principal square root of f. Its leading zeros must be even in number.

    `help(powser)` describes the keywords.

    >>> sqrt([1, -4], 5).tolist()
    [1.0, -2.0, -2.0, -4.0, -10.0]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("sqrt", (f,), n, axis, dtype, keywords, full_output, None, None)


def rsqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return 1 / sqrt(f). The constant term must not be zero.

    `help(powser)` describes the keywords.

    >>> rsqrt([1, -4], 4).tolist()
    [1.0, 2.0, 6.0, 20.0]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("rsqrt", (f,), n, axis, dtype, keywords, full_output, None, None)


def log(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return the logarithm of f. With a modulus, the constant term must be 1.

    `help(powser)` describes the keywords.

    >>> log([1, 2], 3).tolist()
    [0.0, 2.0, -2.0]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("log", (f,), n, axis, dtype, keywords, full_output, None, None)


def exp(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return the exponential of f. With a modulus, the constant term must be 0.

    `help(powser)` describes the keywords.

    >>> exp([0, 1], 4, modulus=7).tolist()
    [1, 1, 4, 6]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("exp", (f,), n, axis, dtype, keywords, full_output, None, None)


def pow(
    f: Series,
    exponent: Exponent,
    n: SupportsIndex | None = None,
    *,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return f to an integer, real or complex power. With a modulus, it must be an integer.

    `help(powser)` describes the keywords.

    >>> pow([1, 1], 3, 5).tolist()
    [1.0, 3.0, 3.0, 1.0, 0.0]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("pow", (f,), n, axis, dtype, keywords, full_output, None, exponent)


def revert(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return the g with f(g) = x. f has no constant term, and its linear term has an inverse.

    `help(powser)` describes the keywords.

    >>> revert([0, 1, -1], 6, modulus=101).tolist()
    [0, 1, 1, 2, 5, 14]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("revert", (f,), n, axis, dtype, keywords, full_output, None, None)
