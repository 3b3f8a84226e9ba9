# Written by write_stubs.py.
"""Formulas and equations: write a generating function, and get its terms.

A formula works out how many terms each of its parts needs, and on floats how much precision.

>>> catalan = (1 - sqrt(1 - 4 * x)) / (2 * x)
>>> catalan.terms(6).tolist()
[1.0, 1.0, 2.0, 5.0, 14.0, 42.0]
>>> solve(lambda t: x * euler(t)).terms(7, dtype=object).tolist()
[0, 1, 1, 2, 4, 9, 20]

Its faults show when `terms` is called, as subclasses of `powser.Error` that name the part at fault.
"""

from ._equations import parse, solve
from ._formula import Operand, Series

x: Series

__all__ = ['Series', 'parse', 'solve', 'x', 'sqrt', 'exp', 'log', 'sin', 'cos', 'tan', 'asin', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'atanh', 'euler']

def sqrt(f: Operand) -> Series:
    """The principal square root of f."""

def exp(f: Operand) -> Series:
    """The exponential of f."""

def log(f: Operand) -> Series:
    """The principal logarithm of f."""

def sin(f: Operand) -> Series:
    """The sine of f."""

def cos(f: Operand) -> Series:
    """The cosine of f."""

def tan(f: Operand) -> Series:
    """The tangent of f."""

def asin(f: Operand) -> Series:
    """The principal arcsine of f."""

def atan(f: Operand) -> Series:
    """The principal arctangent of f."""

def sinh(f: Operand) -> Series:
    """The hyperbolic sine of f."""

def cosh(f: Operand) -> Series:
    """The hyperbolic cosine of f."""

def tanh(f: Operand) -> Series:
    """The hyperbolic tangent of f."""

def asinh(f: Operand) -> Series:
    """The principal inverse of the hyperbolic sine, at f."""

def atanh(f: Operand) -> Series:
    """The principal inverse of the hyperbolic tangent, at f."""

def euler(f: Operand) -> Series:
    """exp(f(x) + f(x^2)/2 + f(x^3)/3 + ...), which counts the multisets of what f counts."""
