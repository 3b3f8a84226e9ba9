"""The product with a fixed kernel, one term at a time."""

import warnings
from typing import Any, NoReturn, SupportsComplex, SupportsFloat, SupportsIndex

import numpy as np

from . import _native
from ._arguments import to_modulus
from ._convert import Array, Series, Terms
from ._errors import InputError


class Stream:
    """The product of `kernel` with a series whose terms may depend on the outputs before them.

    A term takes amortised O(log^2 n). It works on residues with a `modulus`, on complex numbers if
    the kernel is complex, and otherwise on real ones. It serves one thread at a time.

    Residues are exact. Floats have the accuracy of a plain FFT convolution, which is not checked:
    a term far below the largest products of inputs and kernel terms has no correct digit.

    >>> stream = Stream([1, 1], modulus=1000)
    >>> stream.push(1), stream.extend([1, 2, 3]).tolist(), len(stream)
    (1, [2, 3, 5], 4)
    """

    def __init__(self, kernel: Series, *, modulus: SupportsIndex | None = None) -> None:
        self._modulus = to_modulus(modulus)
        self._is_complex = False
        terms = self._read(kernel)
        self._is_complex = terms.dtype.kind == "c"
        self._native = _native.Stream(terms, self._modulus)

    def push(self, x: SupportsFloat | SupportsComplex) -> Any:
        """Take x_k, and return term k of the product. If it refuses x, it still waits for x_k."""
        term = self._native.push(x)
        return self._extend(self._read([x])).item() if term is None else term

    def extend(self, xs: Series) -> Array:
        """Push all of `xs`, and return their terms. If it refuses one, it takes none.

        After Ctrl-C, `len` tells how many inputs the stream has taken.
        """
        return self._extend(self._read(xs))

    def __len__(self) -> int:
        """Return the number of inputs taken."""
        return len(self._native)

    def __reduce__(self) -> NoReturn:
        """Refuse, because a copy would share this stream's state."""
        raise TypeError("a stream cannot be copied or pickled")

    def _extend(self, xs: Array) -> Array:
        if xs.dtype.kind == "c" and not self._is_complex:
            raise InputError("the input is complex, but the stream is real: give a complex kernel")
        return self._native.extend(xs)

    def _read(self, values: Series) -> Array:
        terms = Terms(None, self._modulus, self._is_complex)
        (array,) = terms.convert([terms.read(values)])
        if array.ndim > 1:
            raise InputError(f"a stream takes one-dimensional input, not shape {array.shape}")
        if terms.warning is not None:
            warnings.warn(terms.warning, stacklevel=3)
        return np.ascontiguousarray(array)
