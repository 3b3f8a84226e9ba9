"""One JAX primitive for all the operations, which calls the array functions on the host.

A product is linear in each factor, and a quotient in its numerator. Their transposes are the same
operations on reversed input. Every other derivative is written through those two, so all orders and
both modes follow.
"""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir
from numpy.typing import NDArray

from ._errors import Error
from ._operations import BY_NAME


@dataclasses.dataclass(frozen=True)
class Task:
    """The static part of a call."""

    name: str
    n: int
    options: tuple[tuple[str, Any], ...]
    """Keywords for the array function."""
    start: int = 0
    exponent: Any = None
    """That of `pow`, unless it is the last operand, as a series of one term."""
    is_tangent: bool = False

    def then(self, name: str, **changes: Any) -> "Task":
        """Return another operation with the same length and options."""
        plain: dict[str, Any] = {"start": 0, "exponent": None}
        return dataclasses.replace(self, name=name, **(plain | changes))

    def tangent(self, name: str, **changes: Any) -> "Task":
        """Return `then`, for a linear map of tangents."""
        return self.then(name, is_tangent=True, **changes)


_primitive = Primitive("powser")


def apply(task: Task, *operands: jax.Array) -> jax.Array:
    """Return the result. The operands have one dtype and rank, and their terms on the last axis."""
    result: jax.Array = _primitive.bind(*operands, task=task)
    return result


def _shape(task: Task, operands: Sequence[Any]) -> tuple[int, ...]:
    return (*np.broadcast_shapes(*(operand.shape[:-1] for operand in operands)), task.n)


def _call(task: Task, operands: Sequence[NDArray[Any]]) -> Any:
    keywords = dict(task.options, n=task.n, dtype=operands[0].dtype)
    if task.start:
        keywords["start"] = task.start
    if task.is_tangent:
        # Tangents have both signs, so no term of theirs can be held to its own size.
        keywords["accuracy"] = "prefix"
        if task.name == "div" and not operands[1][..., 0].all():
            raise Error("next to such a divisor there are poles, so there is no derivative")
    if task.name == "pow":
        exponent = operands[1].item() if task.exponent is None else task.exponent
        return BY_NAME["pow"](operands[0], exponent, **keywords)
    return BY_NAME[task.name](*operands, **keywords)


def _on_host(task: Task, *given: Any) -> NDArray[Any]:
    """Compute in one batch if that can be, or else row by row, with NaN for a row that fails."""
    operands = [np.asarray(operand) for operand in given]
    shape = _shape(task, operands)
    has_one_exponent = task.name != "pow" or task.exponent is not None or operands[1].size == 1
    if has_one_exponent:
        try:
            return np.asarray(_call(task, operands))
        except Error:
            if np.prod(shape[:-1]) == 1:
                return np.full(shape, np.nan, operands[0].dtype)
    rows = [np.broadcast_to(operand, (*shape[:-1], operand.shape[-1])) for operand in operands]
    result = np.empty(shape, operands[0].dtype)
    for index in np.ndindex(shape[:-1]):
        result[index] = _on_host(task, *(operand[index] for operand in rows))
    return result


def _eager(*operands: Any, task: Task) -> jax.Array:
    return jnp.asarray(_on_host(task, *operands))


def _abstract(*operands: Any, task: Task) -> Any:
    return jax.core.ShapedArray(_shape(task, operands), operands[0].dtype)


def _callback(*operands: Any, task: Task) -> Any:
    result = jax.ShapeDtypeStruct(_shape(task, operands), operands[0].dtype)
    return jax.pure_callback(functools.partial(_on_host, task), result, *operands)


def _lowered(context: Any, *operands: Any, task: Task) -> Any:
    """On one device, skip the copies of `pure_callback`, which take longer than a short product."""
    if getattr(context.module_context.axis_context, "num_devices", None) != 1:
        return mlir.lower_fun(_callback, multiple_results=False)(context, *operands, task=task)
    results, *_ = mlir.emit_python_callback(
        context,
        lambda *arrays: (_on_host(task, *arrays),),
        None,
        operands,
        context.avals_in,
        context.avals_out,
        has_side_effect=False,
        returns_token=False,
    )
    return results


def _batched(operands: Sequence[Any], axes: Sequence[int | None], *, task: Task) -> tuple[Any, int]:
    """An operand that is not mapped keeps a single row, which a product transforms only once."""
    pairs = zip(operands, axes, strict=True)
    moved = [a[None] if axis is None else jnp.moveaxis(a, axis, 0) for a, axis in pairs]
    return apply(task, *moved), 0


def _partial(task: Task, operands: Sequence[Any], y: Any, index: int, change: Any) -> Any:
    """Return the change in the result y for a change in one operand."""
    f, times, over = operands[0], task.tangent("mul"), task.tangent("div")
    match task.name, index:
        case "mul", _:
            return apply(task.tangent("mul", start=task.start), change, operands[1 - index])
        case "div", 0:
            return apply(over, change, operands[1])
        case "div", 1:
            return -apply(over, apply(times, change, y), operands[1])
        case "inv", _:
            return -apply(times, change, apply(times, y, y))
        case "sqrt", _:
            return apply(over, change, y) / 2
        case "rsqrt", _:
            return apply(over, apply(times, change, y), f) / -2
        case "log", _:
            return apply(over, change, f)
        case "exp", _:
            return apply(times, change, y)
        case "pow", 0:
            return _by_base(task, operands, change)
        case _:
            end = task.start + task.n
            whole = apply(dataclasses.replace(task, start=0, n=end), *operands) if task.start else y
            logarithm = apply(task.then("log", n=end), f)
            return change * apply(task.then("mul", start=task.start), whole, logarithm)


def _by_base(task: Task, operands: Sequence[Any], change: Any) -> Any:
    """Return e f^(e - 1) times the change, which needs no division if e is natural."""
    f, first = operands[0], max(task.start - operands[0].shape[-1] + 1, 0)
    lower = dataclasses.replace(task, start=first, n=task.start - first + task.n)
    if task.exponent is None:
        factor = operands[1]
        # The factor 0 needs some finite power to multiply, and f^-1 may not exist.
        exponent = jnp.where((factor == 0) & (f[..., :1] == 0), 0, factor - 1)
        power = apply(lower, f, exponent)
    else:
        factor = task.exponent if isinstance(task.exponent, complex) else float(task.exponent)
        power = apply(dataclasses.replace(lower, exponent=task.exponent - (factor != 0)), f)
    return factor * apply(task.tangent("mul", start=task.start - first), change, power)


def _jvp(operands: Sequence[Any], changes: Sequence[Any], *, task: Task) -> tuple[Any, Any]:
    y = apply(task, *operands)
    parts = [
        _partial(task, operands, y, index, change)
        for index, change in enumerate(changes)
        if not isinstance(change, ad.Zero)
    ]
    return y, functools.reduce(jnp.add, parts) if parts else jnp.zeros_like(y)


def _transposed(cotangent: Any, linear: Any, fixed: Any, *, task: Task) -> list[Any]:
    """`_partial` puts the linear operand first."""
    if isinstance(cotangent, ad.Zero):
        return [None, None]
    *rows, length = linear.aval.shape
    if task.name == "div":
        result = _padded(apply(task, cotangent[..., ::-1], fixed)[..., ::-1], 0, length)
    else:
        fixed = fixed[..., : task.start + task.n]
        start = fixed.shape[-1] - 1 - task.start
        zeros = min(max(-start, 0), length)
        correlation = task.then("mul", start=max(start, 0), n=length - zeros)
        result = _padded(apply(correlation, cotangent, fixed[..., ::-1]), zeros, length)
    broadcast = tuple(axis for axis, count in enumerate(rows) if count == 1)
    return [result.sum(broadcast, keepdims=True), None]


def _padded(series: Any, zeros: int, length: int) -> Any:
    """Return the first `length` terms of x^zeros times the series."""
    after = max(length - zeros - series.shape[-1], 0)
    return jnp.pad(series, [(0, 0)] * (series.ndim - 1) + [(zeros, after)])[..., :length]


_primitive.def_impl(_eager)
_primitive.def_abstract_eval(_abstract)
mlir.register_lowering(_primitive, mlir.lower_fun(_callback, multiple_results=False))
mlir.register_lowering(_primitive, _lowered, platform="cpu")
batching.primitive_batchers[_primitive] = _batched
ad.primitive_jvps[_primitive] = _jvp
ad.primitive_transposes[_primitive] = _transposed
