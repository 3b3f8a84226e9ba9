"""`powser.series`, against closed forms. The rules of formulas themselves are tested in Rust."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest

import powser
from powser import series
from powser.series import Series, exp, parse, sin, solve, sqrt, x

CATALAN = [math.comb(2 * k, k) // (k + 1) for k in range(20)]


def fractions(f, n=6, **options):
    return f.terms(n, dtype=Fraction, **options).tolist()


@pytest.mark.parametrize(
    ("options", "dtype"),
    [
        ({}, float),
        ({"proved": False}, float),
        ({"dtype": complex}, complex),
        ({"dtype": np.float32}, np.float32),
        ({"dtype": np.int64}, np.int64),
        ({"dtype": object}, object),
        ({"dtype": Fraction}, object),
        ({"digits": 30}, object),
        ({"modulus": 2**61 - 1}, np.uint64),
        ({"modulus": 2**61 - 1, "dtype": np.int64}, np.int64),
    ],
)
@pytest.mark.parametrize("n", [0, 20])
def test_a_formula_gives_exactly_its_terms_in_every_kind(n, options, dtype):
    catalan = (1 - sqrt(1 - 4 * x)) / (2 * x)
    terms, report = catalan.terms(n, full_output=True, **options)
    assert (terms.dtype, terms.tolist()) == (dtype, catalan.terms(n, **options).tolist())
    assert terms.tolist() == pytest.approx(CATALAN[:n], rel=1e-7)
    assert n == 0 or report.proved == options.get("proved", True)


def test_bernoulli_numbers_and_poles():
    expected = [Fraction(str(flint.fmpq.bernoulli(k))) for k in range(40)]
    assert fractions(x / (exp(x) - 1), 40, egf=True) == expected
    assert fractions(1 / sin(x), 3, start=-1) == [1, 0, Fraction(1, 6)]
    assert ((1 / sin(x)).valuation(), (sin(x) - x).valuation(), Series([]).valuation()) == (
        -1,
        3,
        None,
    )


def test_the_size_of_a_branching_process_is_right():
    size = (x / (0.1 + 0.85 * x + 0.05 * x**2)).revert()
    # Lagrange's formula.
    power = powser.pow(["0.1", "0.85", "0.05"], 99, 99, dtype=Fraction)
    assert size.terms(100)[-1] == pytest.approx(float(power[98] / 99), rel=1e-7)


@pytest.mark.parametrize(
    "name", sorted(set(series.__all__) - {"Series", "x", "solve", "parse", "euler"})
)
def test_each_function_is_mpmath_s_and_numpy_s(name):
    f = Fraction(1, 3) + x
    ours, ufunc = (
        getattr(series, name)(f),
        getattr(np, "arc" + name[1:] if name[0] == "a" else name),
    )
    with mpmath.workdps(60):
        expected = mpmath.taylor(getattr(mpmath, name), mpmath.mpf(1) / 3, 5)
        assert all(abs(ours.terms(6, digits=40) / expected - 1) < 1e-40)
    assert ufunc(f).terms(6).tolist() == ours.terms(6).tolist()


def test_numpy_s_arithmetic_gives_formulas():
    assert fractions(np.expm1(np.log1p(x))) == fractions(x)
    assert fractions(np.reciprocal(np.square(1 - x)), 3) == [1, 2, 3]
    assert fractions(np.prod([1 + x, 1 - x]), 3) == [1, 0, -1]
    for misuse in [lambda: np.floor(x), lambda: np.ones(2) * x, lambda: x + [1], lambda: x ^ 2]:  # noqa: RUF005
        with pytest.raises(TypeError):
            misuse()


@pytest.mark.parametrize(
    "c",
    [
        3,
        10**30,
        0.25,
        Fraction(2, 3),
        Decimal("0.1"),
        "1/7",
        np.int8(3),
        np.float32(0.5),
        mpmath.mpf(5),
        flint.fmpq(1, 3),
    ],
    ids=repr,
)
def test_numbers_of_any_kind_stand_on_either_side(c):
    f, value = 1 + x, Fraction(str(c))
    results = [f + c, c + f, f - c, c - f, f * c, c * f, f / c, c / f, f(c), Series(c), Series([c])]
    expected = [1 + value] * 2 + [
        1 - value,
        value - 1,
        value,
        value,
        1 / value,
        value,
        1 + value,
        value,
        value,
    ]
    assert [fractions(result, 1)[0] for result in results] == expected
    assert fractions(f**c, 2) == [1, value]


def test_a_complex_part_makes_the_terms_complex():
    assert exp(1j * x).terms(3).tolist() == [1, 1j, -0.5]
    assert Series([1, mpmath.mpc(0, 2)]).terms(2, digits=20).tolist() == [1, 2j]
    assert sqrt(x - 4).terms(1, dtype=complex).tolist() == [2j]
    with pytest.raises(powser.InputError, match="complex"):
        (1j * x).terms(2, dtype=float)


@pytest.mark.parametrize("dtype", ["i1", "i8", "u8", "f4", ">f8", "f8", "c16", "g", "O"])
def test_a_polynomial_is_a_copy_of_any_array(dtype):
    for coeffs in [np.array([1, 2, 3], dtype), np.array([1, 0, 2, 0, 3], dtype)[::2]]:
        f = Series(coeffs)
        coeffs[0] = 9
        assert f.terms(4).tolist() == [1, 2, 3, 0]


def test_methods():
    f = x / (1 - x)
    assert fractions(f(f.revert())) == fractions(+x) == fractions(-copy.deepcopy(-x))
    assert fractions(f.derivative(), 3) == [1, 2, 3]
    assert fractions(f.integral(), 3) == [0, 0, Fraction(1, 2)]
    assert (2**x).terms(2).tolist() == pytest.approx([1, math.log(2)])
    assert repr(f).startswith("x + x^2 + x^3") and "O(x^" in repr(f)  # noqa: PT018


def test_equations():
    assert fractions(solve(lambda c, k=2: 1 + x * c**k), 20) == CATALAN
    a, b = solve(lambda a, b: (1 + x * b * b, a))
    assert fractions(a, 20) == fractions(b, 20) == CATALAN
    cycle = solve(lambda *y: [1 + x * y[1], x * y[2], x * y[0]], 3)
    assert fractions(cycle[0]) == [1, 0, 0, 1, 0, 0]
    assert fractions(parse("y = 1 + p*y^2", p=x), 20) == CATALAN
    with pytest.raises(ZeroDivisionError):
        solve(lambda y: 1 / 0)


def test_a_long_sum_is_built_expanded_and_dropped():
    total = sum(x ** (k % 3) for k in range(30_000))
    assert total.terms(4, modulus=10**9).tolist() == [10_000] * 3 + [0]


@pytest.mark.parametrize("options", [{"dtype": Fraction}, {"modulus": 101}])
@pytest.mark.parametrize("f", [1 - 0.5 * x + 0.1, Series([0.5, 0.1]), Series([Fraction(1), 0.1])])
def test_exact_terms_warn_of_a_float_that_may_stand_for_a_decimal(f, options):
    with pytest.warns(powser.PrecisionWarning, match=r"0\.1") as caught:
        (1 / f).terms(2, **options)
    assert caught[0].filename == __file__


def test_errors_tell_the_terms_and_the_column():
    with pytest.raises(powser.DomainError) as caught:
        (Series([0, 1, 1], order=5) / x).terms(9)
    assert caught.value.terms == 4
    with pytest.raises(powser.AccuracyError, match="digits") as caught:
        (1 / (1 - 2 * x)).terms(2000)
    assert caught.value.terms == 1024
    with pytest.raises(powser.InputError, match="column 5") as caught:
        parse("1 + * x")
    assert pickle.loads(pickle.dumps(caught.value)).column == 5
    with pytest.raises(powser.DomainError, match=r"log\(x\)") as caught:
        parse("1 + log(x)").terms(3)
    assert caught.value.column == 5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: x.terms(-1), "at least 0"),
        (lambda: x.terms(3, start=0.5), "start"),
        (lambda: x.terms(3, egf="yes"), "egf"),
        (lambda: x.terms(3, modulus=1), "modulus"),
        (lambda: x.terms(3, threads=0), "threads"),
        (lambda: x.terms(3, tolerance=-1), "tolerance"),
        (lambda: x.terms(3, backend="simd"), "back end"),
        (lambda: x * math.nan, "NaN"),
        (lambda: Series(np.array([1, np.inf])).terms(2), "NaN"),
        (lambda: Series([[1], [2]]), "one-dimensional"),
        (lambda: Series([1], order=-1), "order"),
        (lambda: exp([0, 1]), "a Series or a number"),
        (lambda: powser.exp(x), "powser.series"),
        (lambda: solve(x), "function"),
        (lambda: solve(lambda *y: y), "count"),
        (lambda: solve(lambda a, b: x), "right side"),
        (lambda: parse(3), "string"),
    ],
)
def test_misuse_is_named(call, cause):
    with pytest.raises(powser.InputError, match=cause):
        call()
