"""The array functions, made from the library's one list of operations.

Each is compiled from its own source, as a dataclass's methods are. So it has a true signature, and
a short call pays nothing for `*args`. `write_stubs.py` describes them to type checkers.
"""

import textwrap
from typing import Any, SupportsIndex

from numpy.typing import DTypeLike

from ._arguments import Number
from ._arrays import Factors, SeriesLike
from ._native import OPERATIONS, Operation, call

_SOURCE = """
from __future__ import annotations

def {name}(
    {parameters},
    dtype: DTypeLike | None = None,
    modulus: SupportsIndex | None = None,
    digits: SupportsIndex | None = None,
    backend: str = "auto",
    threads: SupportsIndex | None = None,
    tolerance: float = 1e-6,
    accuracy: str = "auto",
    proved: bool = False,
    full_output: bool = False,
) -> Any:
    keywords = modulus, backend, threads, tolerance, accuracy, proved
    return call(operation, ({inputs},), {n}, {start}, {exponent}, {axis},
                dtype, digits, keywords, full_output)
"""

_EXAMPLES = {
    "mul": ("mul([1, 2, 3], [1, 1], 2, start=1).tolist()", "[3.0, 5.0]"),
    "div": ("div([1, 1], [1, -1], 4).tolist()", "[1.0, 2.0, 2.0, 2.0]"),
    "inv": ("inv([1, -1, -1], 6).tolist()", "[1.0, 1.0, 2.0, 3.0, 5.0, 8.0]"),
    "sqrt": ("sqrt([1, -4], 5).tolist()", "[1.0, -2.0, -2.0, -4.0, -10.0]"),
    "rsqrt": ("rsqrt([1, -4], 4).tolist()", "[1.0, 2.0, 6.0, 20.0]"),
    "log": ("log([1, 2], 3).tolist()", "[0.0, 2.0, -2.0]"),
    "exp": ("exp([0, 1], 4, modulus=7).tolist()", "[1, 1, 4, 6]"),
    "pow": ("pow([1, 1], 3, 5).tolist()", "[1.0, 3.0, 3.0, 1.0, 0.0]"),
    "prod": ("prod([[1, 1], [1, -1], [2]], modulus=7).tolist()", "[2, 0, 5]"),
    "compose": ("compose([0, 0, 1], [1, 1], modulus=7).tolist()", "[1, 2, 1]"),
    "revert": ("revert([0, 1, -1], 6, modulus=101).tolist()", "[0, 1, 1, 2, 5, 14]"),
    "divrem": ("divrem([3, 2, 1], [1, 1])", "(array([1., 1.]), array([2.]))"),
    "sqrtrem": ("sqrtrem([4, 2, 1])", "(array([1., 1.]), array([3.]))"),
}
"""For the docstrings. An operation need not have one."""


def parameters(operation: Operation) -> dict[str, str]:
    """Return the parameters that not every operation has, each with its declaration."""
    kind = "Factors" if operation.takes_factors else "SeriesLike"
    has_length = not operation.has_remainder
    listed = [
        *((name, f"{name}: {kind}", True) for name in operation.input_names),
        ("exponent", "exponent: Number", operation.takes_exponent),
        ("n", "n: SupportsIndex | None = None", has_length),
        ("*", "*", True),
        ("start", "start: SupportsIndex = 0", operation.takes_start),
        ("axis", "axis: SupportsIndex = -1", has_length),
    ]
    return {name: declaration for name, declaration, is_taken in listed if is_taken}


def _docstring(operation: Operation) -> str:
    paragraphs = [f"{operation.help}.", operation.rule, "`help(powser)` describes the keywords."]
    paragraphs = [textwrap.fill(paragraph, 92) for paragraph in paragraphs if paragraph]
    if operation.name in _EXAMPLES:
        paragraphs.append(">>> {}\n{}".format(*_EXAMPLES[operation.name]))
    return "\n\n".join(paragraphs)


def _function(operation: Operation) -> Any:
    own = parameters(operation)
    absent = {"n": "None", "start": "0", "exponent": "None", "axis": "-1"}
    source = _SOURCE.format(
        name=operation.name,
        parameters=", ".join(own.values()),
        inputs=", ".join(operation.input_names),
        **{name: name if name in own else value for name, value in absent.items()},
    )
    names = {
        "__name__": __package__,
        "operation": operation,
        "call": call,
        "Any": Any,
        "DTypeLike": DTypeLike,
        "Factors": Factors,
        "Number": Number,
        "SeriesLike": SeriesLike,
        "SupportsIndex": SupportsIndex,
    }
    exec(compile(source, f"<powser.{operation.name}>", "exec"), names)
    function = names[operation.name]
    function.__doc__ = _docstring(operation)
    return function


BY_NAME = {operation.name: _function(operation) for operation in OPERATIONS}
