"""The steps that every operation shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, SupportsIndex

import numpy as np

from . import _contexts
from ._convert import Array, Exponent, Series, to_exponent, to_floats, to_integer, to_residues
from ._errors import Error, SizeError
from ._native import MAX_LEN

MAX_MODULUS = 2**63 - 1


@dataclass(frozen=True)
class Report:
    """What a call did. The three block figures are 0 unless the algorithm is blockwise."""

    backend: str
    algorithm: str
    path: str
    """One of fast, direct and stable."""
    blocks: int
    block_size: int
    block_transforms: int
    error_estimate: float | None
    """The estimated prefix error: 0 for residues, None if the check was turned off."""


def call(
    operation: str,
    inputs: Sequence[Series],
    n: SupportsIndex | None,
    modulus: SupportsIndex | None,
    backend: str,
    threads: SupportsIndex | None,
    tolerance: float,
    full_output: bool,
    exponent: Exponent = 1,
) -> Any:
    """Convert the arguments, and run the operation in a cached context."""
    if modulus is not None:
        modulus = to_integer("the modulus", modulus, 2, MAX_MODULUS)
    if threads is not None:
        threads = to_integer("the number of threads", threads, 1, 2**31)
    power = to_exponent(exponent, modular=modulus is not None)
    try:
        if modulus is None:
            arrays = to_floats(inputs, force_complex=isinstance(power, complex))
        else:
            arrays = [to_residues(values, modulus) for values in inputs]
        terms = _natural_length(operation, arrays) if n is None else to_integer("n", n, 0)
        # Every term gets written, and zeroing would take a pass of its own.
        out = np.empty(terms if terms <= MAX_LEN else 0, arrays[0].dtype)
    except MemoryError as error:
        raise SizeError(f"out of memory: {error}") from None
    if terms > MAX_LEN:
        raise SizeError(f"{terms} terms are more than the limit of {MAX_LEN}")

    settings = _contexts.Settings(arrays[0].dtype.kind == "c", modulus, backend, threads)
    context = _contexts.take(settings)
    try:
        parts, fields = context.run(operation, arrays, out, power, tolerance)
    except Error as error:
        # When memory is short, the buffers are better freed.
        if not isinstance(error, SizeError):
            _contexts.put_back(settings, context)
        del context  # Or the traceback would keep it alive.
        raise
    _contexts.put_back(settings, context)

    result = tuple(parts) if operation == "sqrtrem" else out
    return (result, Report(**fields)) if full_output else result


def _natural_length(operation: str, arrays: Sequence[Array]) -> int:
    lengths = [len(array) for array in arrays]
    if operation == "mul":
        return sum(lengths) - 1 if all(lengths) else 0
    return 0 if operation == "sqrtrem" else max(lengths)
