"""What a type checker infers for callers. mypy checks this file, and nothing runs it."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import assert_type

import powser
from powser.series import Series, exp, parse, solve, x

assert_type(powser.sqrt([1, -4], 8), NDArray[Any])
assert_type(powser.mul(np.ones(3), [Fraction(1, 3)], modulus=7), NDArray[Any])
assert_type(powser.pow([1, 1], 0.5, full_output=True), tuple[NDArray[Any], powser.Report])
assert_type(powser.sqrtrem([4, 2, 1]), tuple[NDArray[Any], NDArray[Any]])
powser.inv([1], moduls=7)  # type: ignore[call-overload]
assert_type(powser.prod([[1, 2], [3]], axis=-1, dtype=object), NDArray[Any])
assert_type(powser.Stream([1.0]).extend([1, 2]), NDArray[Any])
assert_type(powser.integer.sqrtrem(10), tuple[int, int])
assert_type(powser.exp(["0.1"], dtype=Fraction), NDArray[Any])
assert_type(powser.pow([1, 1], Fraction(1, 3), start=2, digits=30, proved=True), NDArray[Any])
powser.inv([1], start=1)  # type: ignore[call-overload]
assert_type(1 / (exp(x) - 1) ** Fraction(1, 2), Series)
assert_type(solve(lambda t: x * exp(t)).terms(5, egf=True, modulus=7), NDArray[Any])
assert_type(solve(lambda a, b: (1 + x * b, x * a)), tuple[Series, ...])
assert_type(parse("1/p", p=[1, 2]).terms(3, full_output=True), tuple[NDArray[Any], powser.Report])
x.terms(3, digit=30)  # type: ignore[call-overload]
