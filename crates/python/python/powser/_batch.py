"""Arrays of more dimensions as rows, which broadcast. One series is a batch with an empty shape."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, SupportsIndex

import numpy as np

from ._arguments import to_integer
from ._arrays import Array, RaggedError
from ._convert import Terms
from ._errors import Error, InputError


class Layout(NamedTuple):
    """Where the native code finds the series of each row, in flat inputs."""

    shape: tuple[int, ...]
    picks: list[Array | None]
    """For each input: the row of it that each row of the batch takes, unless it has only one."""
    lengths: list[list[int]]
    """For each input: the lengths of the series in a row."""


class Batch:
    """The inputs of a call, converted and flat."""

    def __init__(
        self, inputs: Sequence[Any], axis: SupportsIndex, terms: Terms, *, are_factors: bool
    ) -> None:
        arrays = (
            _factors(inputs[0], terms) if are_factors else [terms.read(values) for values in inputs]
        )
        is_ragged = are_factors and all(array.ndim == 1 for array in arrays)
        dimensions = 2 if is_ragged else max(array.ndim for array in arrays)
        self._axis = to_integer("axis", axis, -dimensions, dimensions - 1)
        if is_ragged and arrays and self._axis in (0, -2):
            raise InputError(
                f"axis={self._axis} needs a matrix: factors of different lengths can only be rows"
            )
        arrays = [self._series_last(array) for array in terms.convert(arrays)]

        if is_ragged:
            self.inputs = [_joined(arrays or terms.convert([np.zeros(0, int)]))]
            self.layout = Layout((), [None], [[len(array) for array in arrays]])
            return
        if are_factors:
            *shape, count, length = arrays[0].shape
            shapes, lengths = [tuple(shape)], [[length] * count]
            # The terms keep their place among the axes, without the one that lists the factors.
            self._axis = min(self._axis % dimensions, dimensions - 2)
        else:
            shapes = [array.shape[:-1] for array in arrays]
            lengths = [[array.shape[-1]] for array in arrays]
        whole = _broadcast(shapes)
        self.inputs = [array.ravel() for array in arrays]
        self.layout = Layout(whole, [_picks(shape, whole) for shape in shapes], lengths)

    def arrange(self, rows: Array) -> Array:
        """Return the result, whose last axis has the terms, with them along the inputs' axis."""
        return np.moveaxis(rows, -1, self._axis) if self.layout.shape else rows

    def _series_last(self, array: Array) -> Array:
        if array.ndim == 1 or self._axis == -1:
            return array
        if not -array.ndim <= self._axis < array.ndim:
            raise InputError(f"an input of shape {array.shape} has no axis {self._axis}")
        return np.moveaxis(array, self._axis, -1)


def _factors(factors: Any, terms: Terms) -> list[Array]:
    """Return one array of two dimensions or more, or each factor as one of its own."""
    if isinstance(factors, Iterable) and not hasattr(factors, "__array__"):
        factors = list(factors)
    try:
        array = terms.read(factors)
    except RaggedError:
        pass
    else:
        if array.ndim > 1:
            return [array]
    return [_factor(index, factor, terms) for index, factor in enumerate(factors)]


def _factor(index: int, values: Any, terms: Terms) -> Array:
    try:
        array = terms.read(values)
    except Error as error:
        raise type(error)(f"factor {index}: {error}") from None
    if array.ndim > 1:
        raise InputError(f"factor {index} has shape {array.shape}: a batch cannot be ragged")
    return array


def _joined(arrays: Sequence[Array]) -> Array:
    """Return the arrays end to end. A dtype that NumPy found for them all might round."""
    is_mixed = len({array.dtype for array in arrays}) > 1
    return np.concatenate(arrays, dtype=object if is_mixed else None)


def _broadcast(shapes: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
    if not any(shapes):
        return ()
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = " and ".join(map(str, shapes))
        raise InputError(f"batches of shapes {listed} do not broadcast") from None


def _picks(shape: tuple[int, ...], whole: tuple[int, ...]) -> Array | None:
    count = math.prod(shape)
    if count == 1:
        return None
    return np.broadcast_to(np.arange(count, dtype=np.uintp).reshape(shape), whole).ravel()
