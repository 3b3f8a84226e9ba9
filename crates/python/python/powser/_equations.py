"""Formulas that are not built by operators: solutions of equations, and text."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any, SupportsIndex, overload

from ._arguments import to_integer
from ._arrays import SeriesLike
from ._errors import InputError, InputTypeError
from ._formula import Operand, Series, to_formula, wrap
from ._native import Formula
from ._numbers import shown

_MAX_UNKNOWNS = 1 << 16


@overload
def solve(equations: Callable[..., Series], count: SupportsIndex | None = None) -> Series: ...
@overload
def solve(
    equations: Callable[..., Sequence[Operand]], count: SupportsIndex | None = None
) -> tuple[Series, ...]: ...
def solve(equations: Callable[..., Any], count: SupportsIndex | None = None) -> Any:
    """Return the series y with y = equations(y).

    For a system, `equations` has a parameter for each unknown and returns as many right sides, and
    the result is a tuple. `count` is the number of unknowns, if the parameters do not show it.

    Starting from y = 0, each term of a right side must come to depend only on earlier terms.

    >>> from powser.series import x
    >>> solve(lambda y: (1 + y**2).integral()).terms(6, egf=True, dtype=object).tolist()
    [0, 1, 0, 2, 0, 16]
    >>> even, odd = solve(lambda even, odd: (1 + x * odd, x * even))
    >>> odd.terms(4).tolist()
    [0.0, 1.0, 0.0, 1.0]
    """
    if isinstance(equations, Series) or not callable(equations):
        raise InputTypeError("solve takes a function of the unknowns, such as lambda y: x * exp(y)")
    if count is None:
        names = _parameter_names(equations)
    else:
        names = [f"y{k}" for k in range(to_integer("count", count, 1, _MAX_UNKNOWNS))]
    is_system = False

    def right_sides(unknowns: list[Formula]) -> list[Formula]:
        nonlocal is_system
        sides = equations(*map(wrap, unknowns))
        is_system = isinstance(sides, Sequence) and not isinstance(sides, str)
        formulas = list(map(to_formula, sides if is_system else [sides]))
        if len(formulas) != len(unknowns):
            raise InputError(
                f"each unknown needs one right side, but they number {len(unknowns)} "
                f"and the right sides {len(formulas)}"
            )
        return formulas

    solutions = Formula.solve(names, right_sides)
    return tuple(map(wrap, solutions)) if is_system else wrap(solutions[0])


def parse(text: str, /, **names: "SeriesLike | Operand") -> Series:
    """Return the formula in a text, or the first unknown of its equations.

    A power is `^` or `**`, a decimal is an exact fraction, and `;` parts equations. The keywords
    give values to further names. An error's `.column` tells where in the text the fault is.

    >>> parse("T = x*exp(T)").terms(5, egf=True, dtype=object).tolist()
    [0, 1, 2, 9, 64]
    >>> parse("1 / (1 - p)", p=[0, 1, 1]).terms(5).tolist()
    [1.0, 1.0, 2.0, 3.0, 5.0]
    """
    if not isinstance(text, str):
        raise InputTypeError(f"parse takes a string, not {shown(text)}")
    named = [(name, to_formula(Series(value))) for name, value in names.items()]
    return wrap(Formula.parse(text.encode(errors="replace").decode(), named))


def _parameter_names(function: Callable[..., Any]) -> list[str]:
    """Return the positional parameters that have no default."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        parameters = []
    required = [p for p in parameters if p.kind < p.VAR_POSITIONAL and p.default is p.empty]
    if not required or any(p.kind == p.VAR_POSITIONAL for p in parameters):
        raise InputError("the function's parameters do not show the unknowns: give their `count`")
    return [parameter.name for parameter in required]
