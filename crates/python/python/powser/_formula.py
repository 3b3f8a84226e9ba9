"""The class of formulas."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeAlias, overload

import numpy as np
from numpy.typing import DTypeLike

from ._arguments import (
    DEFAULTS,
    MAX_START,
    Number,
    Options,
    to_digits,
    to_flag,
    to_integer,
    to_keywords,
    to_kind,
    to_length,
)
from ._arrays import Array, SeriesLike, to_array
from ._convert import Terms, to_numbers
from ._errors import InputError, InputTypeError, size_error
from ._native import FUNCTIONS, Formula, expand, expand_plainly, valuation
from ._numbers import is_complex, shown, to_exact
from ._result import Report, to_precision, to_report

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _operator(symbol: str, *, is_reflected: bool = False) -> Callable[[Series, Operand], Series]:
    def method(self: Series, other: Operand) -> Series:
        if not _is_operand(other):
            return NotImplemented  # type: ignore[no-any-return]
        f, g = self._formula, to_formula(other)
        return wrap(g.combine(symbol, f) if is_reflected else f.combine(symbol, g))

    method.__doc__ = (
        f"Return other {symbol} self." if is_reflected else f"Return self {symbol} other."
    )
    return method


class Series:
    """A formula in x. It has no length and no kind of coefficient until `terms` chooses them.

    `Series(coeffs)` is an exact polynomial, constant term first. Its items may be text, such as
    "0.1" or "1/3". With `order=m` it is known only up to O(x^m).

    It has `+ - * / **` with numbers and series, and NumPy's `exp`, `sin` and so on work on it.

    >>> fibonacci = Series([0, 1]) / Series([1, -1, -1])
    >>> fibonacci.terms(3, start=10, dtype=object).tolist()
    [55, 89, 144]
    """

    __slots__ = ("_formula",)
    _formula: Formula

    def __init__(self, coeffs: SeriesLike | Operand, order: SupportsIndex | None = None) -> None:
        formula = Formula.polynomial(coeffs) or _to_polynomial(coeffs)
        if order is not None:
            formula = formula.with_order(to_integer("order", order, 0, MAX_START))
        self._formula = formula

    if TYPE_CHECKING:

        @overload
        def terms(
            self,
            n: SupportsIndex,
            *,
            start: SupportsIndex = 0,
            egf: bool = False,
            full_output: Literal[False] = False,
            **options: Unpack[Options],
        ) -> Array: ...
        @overload
        def terms(
            self,
            n: SupportsIndex,
            *,
            start: SupportsIndex = 0,
            egf: bool = False,
            full_output: Literal[True],
            **options: Unpack[Options],
        ) -> tuple[Array, Report]: ...

    def terms(
        self,
        n: SupportsIndex,
        *,
        start: SupportsIndex = 0,
        egf: bool = False,
        dtype: DTypeLike | None = None,
        modulus: SupportsIndex | None = None,
        digits: SupportsIndex | None = None,
        backend: str = "auto",
        threads: SupportsIndex | None = None,
        tolerance: float = 1e-6,
        accuracy: str = "auto",
        proved: bool = True,
        full_output: bool = False,
    ) -> Any:
        """Return exactly `n` terms, from index `start` on, which is negative for a pole's.

        With `egf`, term k is multiplied by k!. `help(powser)` describes the other keywords.

        On floats the error of the whole formula is proved to be within the tolerance. With
        `proved=False` each step is checked by itself, as in the array functions and at their speed.

        >>> Series([1, -1]).terms(3).tolist()
        [1.0, -1.0, 0.0]
        >>> (1 / Series([1, -1])).terms(5, egf=True, modulus=101).tolist()
        [1, 1, 2, 6, 24]
        """
        formula, keywords = self._formula, (modulus, backend, threads, tolerance, accuracy, proved)
        if dtype is None and digits is None and not full_output:
            result = expand_plainly(formula, (n, start, egf), keywords)
            if result is not None:
                return result
        checked = to_keywords(*keywords)
        span = to_length(n), to_integer("start", start, -MAX_START, MAX_START), to_flag("egf", egf)
        terms = Terms(to_kind(dtype), checked.modulus, digits=to_digits(digits))
        terms.note_complex(formula.is_complex)
        terms.note_binary(formula.rounded)
        if terms.warning is not None:
            warnings.warn(terms.warning, stacklevel=2)
        precision = None if terms.digits is None else to_precision(terms.digits, terms.is_complex)
        kind = "complex128" if terms.is_complex else terms.kind or "float64"
        try:
            result, fields = expand(formula, span, checked, kind, precision)
            result = terms.finish(result)
        except MemoryError as error:
            raise size_error(error) from None
        return (result, to_report(fields, terms, backend)) if full_output else result

    def valuation(self) -> int | None:
        """Return the index of the first term that is not zero, or None for the series 0."""
        return valuation(self._formula, DEFAULTS)

    def revert(self) -> Series:
        """Return the g with f(g) = x. f has no constant term, but a linear one."""
        return wrap(self._formula.apply("revert"))

    def derivative(self) -> Series:
        """Return the derivative."""
        return wrap(self._formula.apply("derivative"))

    def integral(self) -> Series:
        """Return the integral whose constant term is 0."""
        return wrap(self._formula.apply("integral"))

    def __call__(self, inner: Operand) -> Series:
        """Return the composition, in which `inner` stands for x."""
        return wrap(self._formula.combine("compose", to_formula(inner)))

    __add__, __radd__ = _operator("+"), _operator("+", is_reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", is_reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", is_reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", is_reflected=True)
    __pow__, __rpow__ = _operator("**"), _operator("**", is_reflected=True)

    def __neg__(self) -> Series:
        """Return -self."""
        return wrap(self._formula.apply("-"))

    def __pos__(self) -> Series:
        """Return self."""
        return self

    def __xor__(self, other: object) -> Series:
        """Refuse, with a hint."""
        raise InputTypeError("Python writes a power with **, not ^")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        """Take NumPy's functions of a formula, and its arithmetic with NumPy's scalars."""
        name = ufunc.__name__.replace("arc", "a")
        inputs = tuple(item[()] if isinstance(item, np.ndarray) else item for item in inputs)
        if method != "__call__" or keywords or not all(map(_is_operand, inputs)):
            return NotImplemented
        operands = [wrap(to_formula(item)) for item in inputs]
        if name in _UFUNCS:
            return _UFUNCS[name](*operands)
        return wrap(operands[0]._formula.apply(name)) if name in dict(FUNCTIONS) else NotImplemented

    def __deepcopy__(self, memo: object) -> Series:
        """Return self, as a formula never changes."""
        return self

    def __repr__(self) -> str:
        """Return the first terms, or the formula if they cannot be had."""
        return str(self._formula)


Operand: TypeAlias = Series | Number

_UFUNCS: dict[str, Callable[..., Any]] = {
    "add": Series.__add__,
    "subtract": Series.__sub__,
    "multiply": Series.__mul__,
    "divide": Series.__truediv__,
    "power": Series.__pow__,
    "negative": Series.__neg__,
    "positive": Series.__pos__,
    "square": lambda f: f * f,
    "reciprocal": lambda f: 1 / f,
    "expm1": lambda f: np.exp(f) - 1,
    "log1p": lambda f: np.log(1 + f),
}


def wrap(formula: Formula) -> Series:
    """Return the series of a native formula."""
    series = object.__new__(Series)
    series._formula = formula
    return series


def to_formula(value: object) -> Formula:
    """Return the native formula of a series or a number, which is taken exactly."""
    if isinstance(value, Series):
        return value._formula
    if isinstance(value, int | float | complex | Fraction):
        return Formula.constant(value)
    if not _is_operand(value):
        raise InputTypeError(f"expected a Series or a number, not {shown(value)}")
    if isinstance(value, np.number) and value.itemsize <= 8:
        return Formula.constant(value.item())
    return Formula.constant(to_exact(value, "a number in the formula"))


def _is_operand(value: object) -> bool:
    is_known = isinstance(value, Series | int | float | str | numbers.Number)
    return is_known or is_complex(value) or hasattr(value, "denominator")


def _to_polynomial(coeffs: Any) -> Formula:
    if _is_operand(coeffs):
        return to_formula(coeffs)
    try:
        try:
            # A list of floats is then an array of them, and not of objects.
            array = to_array(coeffs, is_exact=False)
        except InputTypeError:
            array = to_array(coeffs, is_exact=True)
        if array.ndim > 1:
            raise InputError(f"a Series takes one-dimensional input, not shape {array.shape}")
        items = np.ascontiguousarray(to_numbers(array))
        return Formula.polynomial(items) or Formula.exact_polynomial(items)
    except MemoryError as error:
        raise size_error(error) from None
