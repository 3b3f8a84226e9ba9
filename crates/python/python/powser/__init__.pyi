# Written by write_stubs.py.
"""Very long power series at FFT speed, on NumPy arrays.

`powser.series` has formulas and equations. The functions here do one operation each, on arrays.

A series is a list or a one-dimensional array, constant term first. Terms not given are zero.
Results are float64, complex128 if any argument is complex, or uint64 with a modulus.

The operations share these parameters:

n
    The number of terms out. By default, the longest input's length.
axis
    Where an array of more dimensions has its terms. Its other axes are a batch, and broadcast.
dtype
    The type of the result. `np.int64` or `object` means exact integers, and `Fraction` exact
    rationals. `float`, `complex`, `np.float32` and `np.complex64` are all computed in doubles.
    With a modulus it is `np.uint64`, `np.int64` or `object`.
modulus
    Work exactly modulo this integer, from 2 to 2^64.
digits
    Give mpmath numbers, proved to this many significant digits, with exponents far past 1e308.
    The input is taken exactly, and may be decimal text.
backend
    "auto", "naive", "radix2", "mixed-radix", "rustfft", "realfft", "simd" or "ntt".
threads
    The number of threads. By default `RAYON_NUM_THREADS`, or all cores. The result does not
    depend on it.
tolerance
    Raise `AccuracyError` if a float result's estimated error is above this. `math.inf` skips the
    check.
accuracy
    What the tolerance bounds. "prefix": each term's error, relative to the largest term up to it.
    "termwise": relative to the magnitudes that add up to that term. "auto": the first, and also
    the second where nothing cancels, as with probabilities.
proved
    Make the error estimates rigorous bounds, by ball arithmetic.
full_output
    Return the result and a `Report`, which has the error estimate.

They raise subclasses of `Error`, which is a `ValueError`.
"""

from typing import Literal, SupportsIndex, overload

from typing_extensions import Unpack

from . import integer, series
from ._arguments import Number, Options
from ._arrays import Array, Factors, SeriesLike
from ._errors import AccuracyError, DomainError, Error, InputError, PrecisionWarning, SizeError
from ._native import MAX_LEN, cache_bytes, clear_cache
from ._result import Report
from ._stream import Stream

__version__: str

__all__ = ['MAX_LEN', 'AccuracyError', 'DomainError', 'Error', 'InputError', 'PrecisionWarning', 'Report', 'SizeError', 'Stream', 'cache_bytes', 'clear_cache', 'integer', 'series', 'mul', 'div', 'inv', 'sqrt', 'rsqrt', 'log', 'exp', 'pow', 'prod', 'compose', 'revert', 'sqrtrem', 'divrem']

@overload
def mul(f: SeriesLike, g: SeriesLike, n: SupportsIndex | None = None, *, start: SupportsIndex = 0, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """f g.

    By default it has all the terms of the product from `start` on.

    `help(powser)` describes the keywords.

    >>> mul([1, 2, 3], [1, 1], 2, start=1).tolist()
    [3.0, 5.0]
    """
@overload
def mul(f: SeriesLike, g: SeriesLike, n: SupportsIndex | None = None, *, start: SupportsIndex = 0, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def div(f: SeriesLike, g: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """f / g.

    The divisor may have as many leading zeros as f has.

    `help(powser)` describes the keywords.

    >>> div([1, 1], [1, -1], 4).tolist()
    [1.0, 2.0, 2.0, 2.0]
    """
@overload
def div(f: SeriesLike, g: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def inv(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """1 / f.

    The constant term must have an inverse.

    `help(powser)` describes the keywords.

    >>> inv([1, -1, -1], 6).tolist()
    [1.0, 1.0, 2.0, 3.0, 5.0, 8.0]
    """
@overload
def inv(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def sqrt(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """The square root of f.

    It is the principal root. The leading zeros must be even in number.

    `help(powser)` describes the keywords.

    >>> sqrt([1, -4], 5).tolist()
    [1.0, -2.0, -2.0, -4.0, -10.0]
    """
@overload
def sqrt(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def rsqrt(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """1 / sqrt(f).

    The constant term must not be zero.

    `help(powser)` describes the keywords.

    >>> rsqrt([1, -4], 4).tolist()
    [1.0, 2.0, 6.0, 20.0]
    """
@overload
def rsqrt(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def log(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """The natural logarithm of f.

    Among residues, integers and rationals the constant term must be 1.

    `help(powser)` describes the keywords.

    >>> log([1, 2], 3).tolist()
    [0.0, 2.0, -2.0]
    """
@overload
def log(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def exp(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """e^f.

    Among residues, integers and rationals the constant term must be 0.

    `help(powser)` describes the keywords.

    >>> exp([0, 1], 4, modulus=7).tolist()
    [1, 1, 4, 6]
    """
@overload
def exp(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def pow(f: SeriesLike, exponent: Number, n: SupportsIndex | None = None, *, start: SupportsIndex = 0, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """f to a power.

    The exponent may be whole, a fraction, real or complex. Exact kinds take the first two.

    `help(powser)` describes the keywords.

    >>> pow([1, 1], 3, 5).tolist()
    [1.0, 3.0, 3.0, 1.0, 0.0]
    """
@overload
def pow(f: SeriesLike, exponent: Number, n: SupportsIndex | None = None, *, start: SupportsIndex = 0, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def prod(factors: Factors, n: SupportsIndex | None = None, *, start: SupportsIndex = 0, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """The product of any number of polynomials.

    By default it has all the terms of the product. That of no factors is 1.

    `help(powser)` describes the keywords.

    >>> prod([[1, 1], [1, -1], [2]], modulus=7).tolist()
    [2, 0, 5]
    """
@overload
def prod(factors: Factors, n: SupportsIndex | None = None, *, start: SupportsIndex = 0, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def compose(f: SeriesLike, g: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """f(g).

    f is an exact polynomial, so g may have any constant term.

    `help(powser)` describes the keywords.

    >>> compose([0, 0, 1], [1, 1], modulus=7).tolist()
    [1, 2, 1]
    """
@overload
def compose(f: SeriesLike, g: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def revert(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[False] = False, **options: Unpack[Options]) -> Array:
    """g with f(g) = x.

    f has no constant term, and its linear term has an inverse.

    `help(powser)` describes the keywords.

    >>> revert([0, 1, -1], 6, modulus=101).tolist()
    [0, 1, 1, 2, 5, 14]
    """
@overload
def revert(f: SeriesLike, n: SupportsIndex | None = None, *, axis: SupportsIndex = -1, full_output: Literal[True], **options: Unpack[Options]) -> tuple[Array, Report]: ...

@overload
def sqrtrem(f: SeriesLike, *, full_output: Literal[False] = False, **options: Unpack[Options]) -> tuple[Array, Array]:
    """Polynomials g and h with f = g^2 + h and deg h < deg g.

    The degree of f must be even.

    `help(powser)` describes the keywords.

    >>> sqrtrem([4, 2, 1])
    (array([1., 1.]), array([3.]))
    """
@overload
def sqrtrem(f: SeriesLike, *, full_output: Literal[True], **options: Unpack[Options]) -> tuple[tuple[Array, Array], Report]: ...

@overload
def divrem(f: SeriesLike, g: SeriesLike, *, full_output: Literal[False] = False, **options: Unpack[Options]) -> tuple[Array, Array]:
    """Polynomials q and r with f = q g + r and deg r < deg g.

    `help(powser)` describes the keywords.

    >>> divrem([3, 2, 1], [1, 1])
    (array([1., 1.]), array([2.]))
    """
@overload
def divrem(f: SeriesLike, g: SeriesLike, *, full_output: Literal[True], **options: Unpack[Options]) -> tuple[tuple[Array, Array], Report]: ...
