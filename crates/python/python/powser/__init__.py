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

from . import _operations, integer, series
from ._errors import AccuracyError, DomainError, Error, InputError, PrecisionWarning, SizeError
from ._native import MAX_LEN, VERSION, cache_bytes, clear_cache
from ._result import Report
from ._stream import Stream

__version__ = VERSION

__all__ = [
    "MAX_LEN",
    "AccuracyError",
    "DomainError",
    "Error",
    "InputError",
    "PrecisionWarning",
    "Report",
    "SizeError",
    "Stream",
    "cache_bytes",
    "clear_cache",
    "integer",
    "series",
]
__all__ += _operations.BY_NAME

globals().update(_operations.BY_NAME)
