"""Very long power series at FFT speed, on NumPy arrays.

A series is a list or a one-dimensional array, constant term first. Terms not given are zero.
Results are float64, complex128 if any argument is complex, or uint64 with a modulus.

The operations share these parameters:

n
    The number of terms out. By default, the longest input's length.
modulus
    Work exactly modulo this integer, from 2 to 2^63 - 1.
backend
    "auto", "naive", "radix2", "mixed-radix", "rustfft", "realfft", "simd" or "ntt".
threads
    The number of threads. By default, all cores. The result does not depend on it.
tolerance
    Raise `AccuracyError` if a float result's estimated error is above this. Each coefficient's
    error counts relative to the largest coefficient up to it. `math.inf` skips the check.
full_output
    Return the result and a `Report`, which has the error estimate.

They raise subclasses of `Error`, which is a `ValueError`.
"""

from typing import Any, SupportsIndex

from ._call import Report, call
from ._contexts import cache_bytes, clear_cache
from ._convert import Exponent, Series
from ._errors import AccuracyError, DomainError, Error, InputError, SizeError
from ._native import MAX_LEN, VERSION

__version__ = VERSION

__all__ = [
    "MAX_LEN",
    "AccuracyError",
    "DomainError",
    "Error",
    "InputError",
    "Report",
    "SizeError",
    "cache_bytes",
    "clear_cache",
    "div",
    "exp",
    "inv",
    "log",
    "mul",
    "pow",
    "rsqrt",
    "sqrt",
    "sqrtrem",
]


def mul(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return the product f g, by default all of it.

    `help(powser)` describes the keywords.

    >>> mul([1, 1], [1, -1]).tolist()
    [1.0, 0.0, -1.0]
    """
    return call("mul", (f, g), n, modulus, backend, threads, tolerance, full_output)


def div(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return f / g. The divisor may have as many leading zeros as f has.

    `help(powser)` describes the keywords.

    >>> div([1, 1], [1, -1], 4).tolist()
    [1.0, 2.0, 2.0, 2.0]
    """
    return call("div", (f, g), n, modulus, backend, threads, tolerance, full_output)


def inv(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return 1 / f. The constant term must have an inverse.

    `help(powser)` describes the keywords.

    >>> inv([1, -1, -1], 6).tolist()
    [1.0, 1.0, 2.0, 3.0, 5.0, 8.0]
    """
    return call("inv", (f,), n, modulus, backend, threads, tolerance, full_output)


def sqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return the principal square root of f. Its leading zeros must be even in number.

    `help(powser)` describes the keywords.

    >>> sqrt([1, -4], 5).tolist()
    [1.0, -2.0, -2.0, -4.0, -10.0]
    """
    return call("sqrt", (f,), n, modulus, backend, threads, tolerance, full_output)


def rsqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return 1 / sqrt(f). The constant term must not be zero.

    `help(powser)` describes the keywords.

    >>> rsqrt([1, -4], 4).tolist()
    [1.0, 2.0, 6.0, 20.0]
    """
    return call("rsqrt", (f,), n, modulus, backend, threads, tolerance, full_output)


def sqrtrem(
    f: Series,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return polynomials g and h with f = g^2 + h and deg h < deg g. The degree must be even.

    `help(powser)` describes the keywords.

    >>> sqrtrem([4, 2, 1])
    (array([1., 1.]), array([3.]))
    """
    return call("sqrtrem", (f,), None, modulus, backend, threads, tolerance, full_output)


def log(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return the logarithm of f. With a modulus, the constant term must be 1.

    `help(powser)` describes the keywords.

    >>> log([1, 2], 3).tolist()
    [0.0, 2.0, -2.0]
    """
    return call("log", (f,), n, modulus, backend, threads, tolerance, full_output)


def exp(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return the exponential of f. With a modulus, the constant term must be 0.

    `help(powser)` describes the keywords.

    >>> exp([0, 1], 4, modulus=7).tolist()
    [1, 1, 4, 6]
    """
    return call("exp", (f,), n, modulus, backend, threads, tolerance, full_output)


def pow(
    f: Series,
    exponent: Exponent,
    n: SupportsIndex | None = None,
    *,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    full_output: bool = False,
) -> Any:
    """Return f to an integer, real or complex power. With a modulus, it must be an integer.

    `help(powser)` describes the keywords.

    >>> pow([1, 1], 3, 5).tolist()
    [1.0, 3.0, 3.0, 1.0, 0.0]
    """
    return call("pow", (f,), n, modulus, backend, threads, tolerance, full_output, exponent)
