"""The operations that take a polynomial as a whole."""

from typing import Any, SupportsIndex

from numpy.typing import DTypeLike

from ._convert import Factors, Series
from ._native import call


def mul(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    start: SupportsIndex = 0,
    axis: SupportsIndex = -1,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return the product f g: `n` terms from index `start` on, by default all of them.

    `help(powser)` describes the keywords.

    >>> mul([1, 1], [1, -1]).tolist()
    [1.0, 0.0, -1.0]
    >>> mul([1, 2, 3], [1, 1], 2, start=1).tolist()
    [3.0, 5.0]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("mul", (f, g), n, axis, dtype, keywords, full_output, start, None)


def prod(
    factors: Factors,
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
    """Return the product of many polynomials, by default all of it. That of none is 1.

    They are the rows of a matrix, or series of any lengths. A stack of matrices is a batch.

    `help(powser)` describes the keywords.

    >>> prod([[1, 1], [1, -1], [2]], modulus=7).tolist()
    [2, 0, 5]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("prod", (factors,), n, axis, dtype, keywords, full_output, None, None)


def compose(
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
    """Return f(g). f is an exact polynomial, so g may have any constant term.

    `help(powser)` describes the keywords.

    >>> compose([0, 0, 1], [1, 1], modulus=7).tolist()
    [1, 2, 1]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("compose", (f, g), n, axis, dtype, keywords, full_output, None, None)


def divrem(
    f: Series,
    g: Series,
    *,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return polynomials q and r with f = q g + r and deg r < deg g.

    `help(powser)` describes the keywords.

    >>> [part.tolist() for part in divrem([3, 2, 1], [1, 1], modulus=7)]
    [[1, 1], [2]]
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("divrem", (f, g), None, -1, dtype, keywords, full_output, None, None)


def sqrtrem(
    f: Series,
    *,
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    full_output: bool = False,
) -> Any:
    """Return polynomials g and h with f = g^2 + h and deg h < deg g. The degree must be even.

    `help(powser)` describes the keywords.

    >>> sqrtrem([4, 2, 1])
    (array([1., 1.]), array([3.]))
    """
    keywords = modulus, backend, threads, tolerance, accuracy
    return call("sqrtrem", (f,), None, -1, dtype, keywords, full_output, None, None)
