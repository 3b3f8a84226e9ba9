"""Formulas and equations: write a generating function, and get its terms.

A formula works out how many terms each of its parts needs, and on floats how much precision.

>>> catalan = (1 - sqrt(1 - 4 * x)) / (2 * x)
>>> catalan.terms(6).tolist()
[1.0, 1.0, 2.0, 5.0, 14.0, 42.0]
>>> solve(lambda t: x * euler(t)).terms(7, dtype=object).tolist()
[0, 1, 1, 2, 4, 9, 20]

Its faults show when `terms` is called, as subclasses of `powser.Error` that name the part at fault.
"""

from collections.abc import Callable

from ._equations import parse, solve
from ._formula import Operand, Series, to_formula, wrap
from ._native import FUNCTIONS, Formula

__all__ = ["Series", "parse", "solve", "x"]
__all__ += dict(FUNCTIONS)

x = wrap(Formula.x())


def _function(name: str, summary: str) -> Callable[[Operand], Series]:
    def function(f: Operand) -> Series:
        return wrap(to_formula(f).apply(name))

    function.__name__ = function.__qualname__ = name
    function.__doc__ = summary
    return function


globals().update({name: _function(name, summary) for name, summary in FUNCTIONS})
