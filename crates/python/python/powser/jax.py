"""The operations on floats, for JAX: under `jit`, `vmap` and `scan`, with all derivatives.

Each function takes the arguments of the array function of its name, but those for exact kinds and
`full_output`. All are static, except the series and the exponent of `pow`. What would be an error
in the terms gives a row of NaN. The work runs on the host's CPU, in doubles.

>>> import jax
>>> import jax.numpy as jnp
>>> import powser.jax
>>> jax.grad(lambda a: powser.jax.inv(jnp.array([1.0, -a]), 4)[3])(2.0).item()  # of a^3
12.0
"""

import numbers
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, TypedDict

try:
    import jax
except ModuleNotFoundError:
    raise ModuleNotFoundError("powser.jax needs JAX: pip install jax", name="jax") from None
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike, DTypeLike

from ._arguments import to_integer
from ._errors import InputError, InputTypeError
from ._jax_primitive import Task, apply
from ._native import MAX_LEN
from ._operations import BY_NAME

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["div", "exp", "inv", "log", "mul", "pow", "rsqrt", "sqrt"]

_Series: TypeAlias = ArrayLike | Sequence[Any]
_Length: TypeAlias = SupportsIndex | None


class _Keywords(TypedDict, total=False):
    axis: SupportsIndex
    dtype: DTypeLike | None
    backend: str
    threads: SupportsIndex | None
    tolerance: float
    accuracy: str
    proved: bool


def mul(
    f: _Series,
    g: _Series,
    n: _Length = None,
    *,
    start: SupportsIndex = 0,
    **keywords: "Unpack[_Keywords]",
) -> jax.Array:
    """Return the product f g: `n` terms from index `start` on, by default all of them."""
    return _run("mul", [f, g], n, dict(keywords), start)


def div(f: _Series, g: _Series, n: _Length = None, **keywords: "Unpack[_Keywords]") -> jax.Array:
    """Return f / g. It has derivatives where the constant term of g is not zero."""
    return _run("div", [f, g], n, dict(keywords))


def inv(f: _Series, n: _Length = None, **keywords: "Unpack[_Keywords]") -> jax.Array:
    """Return 1 / f."""
    return _run("inv", [f], n, dict(keywords))


def sqrt(f: _Series, n: _Length = None, **keywords: "Unpack[_Keywords]") -> jax.Array:
    """Return the principal square root. It has derivatives where the constant term is not zero."""
    return _run("sqrt", [f], n, dict(keywords))


def rsqrt(f: _Series, n: _Length = None, **keywords: "Unpack[_Keywords]") -> jax.Array:
    """Return 1 / sqrt(f)."""
    return _run("rsqrt", [f], n, dict(keywords))


def log(f: _Series, n: _Length = None, **keywords: "Unpack[_Keywords]") -> jax.Array:
    """Return the principal logarithm of f."""
    return _run("log", [f], n, dict(keywords))


def exp(f: _Series, n: _Length = None, **keywords: "Unpack[_Keywords]") -> jax.Array:
    """Return the exponential of f."""
    return _run("exp", [f], n, dict(keywords))


def pow(
    f: _Series,
    exponent: ArrayLike | Fraction,
    n: _Length = None,
    *,
    start: SupportsIndex = 0,
    **keywords: "Unpack[_Keywords]",
) -> jax.Array:
    """Return f to a power, from index `start` on. The exponent is one number, and may be traced."""
    if isinstance(exponent, np.number | np.ndarray) and exponent.ndim == 0:
        exponent = exponent.item()
    if isinstance(exponent, numbers.Complex):
        return _run("pow", [f], n, dict(keywords), start, exponent)
    if not isinstance(exponent, jax.Array) or exponent.ndim != 0:
        raise InputTypeError("the exponent is one number: use vmap for many")
    return _run("pow", [f, exponent[None]], n, dict(keywords), start)


def _run(
    name: str,
    inputs: Sequence[_Series],
    n: _Length,
    keywords: dict[str, Any],
    start: SupportsIndex = 0,
    exponent: Any = None,
) -> jax.Array:
    if unknown := keywords.keys() - _Keywords.__annotations__.keys():
        raise InputTypeError(f"powser.jax.{name} takes no {min(unknown)}")
    axis, dtype = keywords.pop("axis", -1), keywords.pop("dtype", None)
    # Wrong options are the program's fault and not the data's, so they raise.
    BY_NAME["inv"]([1.0], **keywords)
    arrays = [_to_array(values) for values in inputs]
    rank = max(array.ndim for array in arrays)
    axis = to_integer("axis", axis, -rank, rank - 1)
    work, result = _dtypes(arrays, exponent, dtype)
    operands = [_terms_last(array.astype(work), axis, rank) for array in arrays]
    try:
        np.broadcast_shapes(*(operand.shape[:-1] for operand in operands))
    except ValueError as error:
        raise InputError(f"the batches do not broadcast: {error}") from None

    start = to_integer("start", start, 0, 2**63 - 1)
    lengths = [operand.shape[-1] for operand in operands]
    if n is None and name == "mul":
        n = max(sum(lengths) - 1 - start, 0) if all(lengths) else 0
    elif n is None:
        n = lengths[0] if name == "pow" else max(lengths)
    task = Task(name, to_integer("n", n, 0, MAX_LEN), tuple(keywords.items()), start, exponent)
    # The derivatives look at constant terms, so every series has one.
    filled = [a if a.shape[-1] else jnp.zeros((*a.shape[:-1], 1), work) for a in operands]
    return jnp.moveaxis(apply(task, *filled).astype(result), -1, axis)


def _to_array(values: _Series) -> jax.Array:
    try:
        array = jnp.asarray(values)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputTypeError(f"a series is an array of numbers: {error}") from None
    if array.ndim == 0:
        raise InputTypeError("a series is a list or a one-dimensional array, not a number")
    return array


def _dtypes(arrays: Sequence[jax.Array], exponent: Any, asked: Any) -> tuple[Any, Any]:
    """Return the dtype that the operands are given, and that of the result."""
    own = jnp.result_type(*arrays, 1j if isinstance(exponent, complex) else 1.0)
    result = own if asked is None else jax.dtypes.canonicalize_dtype(asked)
    if not jnp.issubdtype(result, jnp.inexact):
        raise InputError(f"powser.jax works on floats, not {result}")
    if jnp.issubdtype(own, jnp.complexfloating) and jnp.issubdtype(result, jnp.floating):
        raise InputError(f"an argument is complex, so the result cannot be {result}")
    return jnp.result_type(own, result, jnp.float32), result


def _terms_last(array: jax.Array, axis: int, rank: int) -> jax.Array:
    if array.ndim > 1:
        if not -array.ndim <= axis < array.ndim:
            raise InputError(f"an input of shape {array.shape} has no axis {axis}")
        array = jnp.moveaxis(array, axis, -1)
    return jnp.expand_dims(array, range(rank - array.ndim))
