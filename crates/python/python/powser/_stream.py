"""The product with a fixed kernel, one step at a time."""

import json
import math
import warnings
import zlib
from typing import Any, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike

from . import _native
from ._arguments import Number, to_integer, to_kind, to_modulus
from ._arrays import Array, SeriesLike
from ._convert import NARROW, Terms
from ._errors import InputError, size_error

_VERSION = 1
"""That of a pickled stream's own header. The library's bytes, which follow it, have theirs."""


class _Form(NamedTuple):
    """What a stream takes and gives."""

    modulus: int | None
    dtype: str | None
    is_complex: bool
    shape: tuple[int, ...]
    """That of a step. Before the first, it is that of the batch of kernels."""
    largest: float | None
    """The largest input whose outputs surely fit the dtype, if that is narrower than doubles."""

    def takes_as_it_is(self, x: Array) -> bool:
        """Tell whether a step and its output need no conversion."""
        is_plain = self.modulus is None and self.largest is None and x.shape == self.shape != ()
        return is_plain and x.dtype.char == "dD"[self.is_complex] and x.dtype.isnative


class Stream:
    """The product of `kernel` with a series whose terms may depend on the outputs before them.

    A step is a number or an array, and the first step fixes the shape. A kernel of one dimension
    serves all its values. One of more has its terms along `axis`, and its other axes broadcast to
    that shape. A value takes amortised O(log^2 n).

    It works on residues with a `modulus`, on complex numbers if the kernel or the `dtype` is
    complex, and otherwise on real ones. It serves one thread at a time. It can be copied and
    pickled.

    Residues are exact. Floats have the accuracy of a plain FFT convolution, which is not checked:
    a term far below the largest products of inputs and kernel terms has no correct digit.

    >>> stream = Stream([1, 1], modulus=1000)
    >>> stream.push(1), stream.extend([1, 2, 3]).tolist(), len(stream)
    (1, [2, 3, 5], 4)
    >>> Stream([[1, 1], [1, -1]]).extend([[1, 1], [5, 5]]).tolist()
    [[1.0, 1.0], [6.0, 4.0]]
    """

    def __init__(
        self,
        kernel: SeriesLike,
        *,
        modulus: SupportsIndex | None = None,
        dtype: DTypeLike | None = None,
        axis: SupportsIndex = -1,
    ) -> None:
        terms = Terms(to_kind(dtype), to_modulus(modulus))
        if terms.modulus is None and not terms.are_floats:
            raise InputError(f"a stream works on floats or residues: {terms.kind} needs a modulus")
        array = _converted(kernel, terms, stacklevel=3)
        kernels = np.moveaxis(array, to_integer("axis", axis, -array.ndim, array.ndim - 1), -1)
        shape, largest = kernels.shape[:-1], None
        self._native = _open(kernels, shape, terms.modulus)
        if terms.kind in NARROW:
            norm = float(np.abs(kernels).sum(-1).max())
            largest = float(np.finfo(np.float32).max) / 2 / max(norm, 1)
        self._form = _Form(terms.modulus, terms.kind, terms.is_complex, shape, largest)

    def push(self, x: Number | SeriesLike) -> Any:
        """Take x_k, and return term k of the product. If it refuses x, it still waits for x_k."""
        form = self._form
        if form.largest is None and (term := self._native.push(x)) is not None:
            return term
        if type(x) is np.ndarray and x.flags.aligned and form.takes_as_it_is(x):
            return self._native.extend(x.ravel()).reshape(form.shape)
        term = self._extend(x[np.newaxis] if type(x) is np.ndarray else [x])[0]
        is_plain = isinstance(term, np.generic) and self._form.largest is None
        return term.item() if is_plain else term

    def extend(self, xs: SeriesLike) -> Array:
        """Push each step along the first axis of `xs`. If it refuses one, it takes none.

        After Ctrl-C, `len` tells how many steps the stream has taken.
        """
        return self._extend(xs)

    def __len__(self) -> int:
        """Return the number of steps taken."""
        return len(self._native)

    def __copy__(self) -> "Stream":
        """Return a second stream, which goes on to the same bits."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), _native=self._native.copy())
        return copy

    def __getstate__(self) -> bytes:
        """Return a line with a checksum and a header, and then the library's bytes."""
        header = json.dumps({"version": _VERSION, **self._form._asdict()}).encode()
        return b"%08x %b\n%b" % (zlib.crc32(header), header, self._native.to_bytes())

    def __setstate__(self, state: bytes) -> None:
        """Go on from what `__getstate__` returned."""
        line, _, saved = state.partition(b"\n") if isinstance(state, bytes) else (b"", b"", b"")
        checksum, _, header = line.partition(b" ")
        if checksum != b"%08x" % zlib.crc32(header) or not header:
            raise InputError("the saved stream cannot be read: its header is damaged")
        fields = json.loads(header)
        if fields.pop("version") != _VERSION:
            raise InputError("the saved stream cannot be read: it is from a later release")
        form = _Form(**fields | {"shape": tuple(fields["shape"])})
        self._native = _native.Stream.from_bytes(
            saved, bool(form.shape), form.is_complex, form.modulus
        )
        self._form = form

    def _extend(self, values: Any) -> Array:
        form = self._form
        terms = Terms(form.dtype, form.modulus, form.is_complex)
        xs = _converted(values, terms, stacklevel=4)
        if terms.is_complex and not form.is_complex:
            raise InputError("the input is complex, but the stream is real: give a complex kernel")
        if form.largest is not None and xs.size and np.abs(xs).max() > form.largest:
            raise InputError(f"an input over {form.largest:.1e} could overflow {form.dtype}")
        if xs.shape[1:] == form.shape or not len(xs):
            result = self._native.extend(xs.ravel()).reshape(xs.shape)
        else:
            result = self._begin(xs)
        return terms.finish(result) if form.largest is None else result.astype(form.dtype)

    def _begin(self, xs: Array) -> Array:
        """Push the first steps, whose shape is not that of the batch of kernels."""
        lanes, shape = self._form.shape, xs.shape[1:]
        if len(self):
            raise InputError(f"the stream's steps have the shape {lanes}, not {shape}")
        kernels = np.moveaxis(self._native.kernels().reshape(-1, *lanes), 0, -1)
        native = _open(kernels, shape, self._form.modulus)
        try:
            return native.extend(xs.ravel()).reshape(xs.shape)
        finally:
            if len(native):
                self._native, self._form = native, self._form._replace(shape=shape)


def _converted(values: SeriesLike, terms: Terms, stacklevel: int) -> Array:
    try:
        (array,) = terms.convert([terms.read(values)])
    except MemoryError as error:
        raise size_error(error) from None
    if terms.warning is not None:
        warnings.warn(terms.warning, stacklevel=stacklevel)
    return array


def _open(kernels: Array, shape: tuple[int, ...], modulus: int | None) -> _native.Stream:
    """Return a stream of steps of this shape. The kernels have their terms on the last axis."""
    lanes, width = kernels.shape[:-1], math.prod(shape)
    if width == 0:
        raise InputError(f"a step has at least one value, and the shape {shape} has none")
    try:
        each = np.broadcast_to(kernels, (*shape, kernels.shape[-1]))
    except ValueError:
        raise InputError(f"kernels of shape {lanes} do not suit steps of shape {shape}") from None
    try:
        flat, count = (kernels.ravel(), 1) if math.prod(lanes) == 1 else (each.ravel(), width)
    except MemoryError as error:
        raise size_error(error) from None
    return _native.Stream(flat, count, width if shape else None, modulus)
