"""`dtype=Fraction`, and fractions as exponents, against FLINT and closed forms."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest

import powser


def theirs(terms):
    return [flint.fmpq(term.numerator, term.denominator) for term in terms]


def exactly(operation, *args, **options):
    result = operation(*args, dtype=Fraction, **options)
    assert all(
        type(term) is Fraction and math.gcd(*term.as_integer_ratio()) == 1 for term in result
    )
    return theirs(result)


@pytest.mark.parametrize("kind", [list, np.array])
@pytest.mark.parametrize("bits", [3, 70])
def test_every_operation_agrees_with_flint(bits, kind):
    rng, n = random.Random(bits), 9
    draw = lambda: Fraction(rng.randrange(1, 2**bits), rng.randrange(-(2**bits), 0))  # noqa: E731
    f, g, h = (kind([Fraction(first), *(draw() for _ in range(n - 1))]) for first in (1, 3, 0))
    big_f, big_g, big_h = (flint.fmpq_series(theirs(terms), prec=n) for terms in (f, g, h))
    cases = [
        (big_f * big_g, powser.mul, f, g, n),
        (big_f * big_g * big_g, powser.prod, [f, g, g], n),
        (big_f / big_g, powser.div, f, g),
        (1 / big_g, powser.inv, g),
        (big_f.sqrt(), powser.sqrt, f),
        (big_f.rsqrt(), powser.rsqrt, f),
        (big_f.log(), powser.log, f),
        (big_h.exp(), powser.exp, h),
        ((big_f.log() * -2 / 7).exp(), powser.pow, f, Fraction(-2, 7)),
        (big_g(big_h), powser.compose, g, h),
        (big_h.reversion(), powser.revert, h),
    ]
    for expected, operation, *args in cases:
        assert exactly(operation, *args) == expected.coeffs(), operation
    parts = [flint.fmpq_poly(theirs(part)) for part in powser.divrem(f, g[:4], dtype=Fraction)]
    assert tuple(parts) == divmod(flint.fmpq_poly(theirs(f)), flint.fmpq_poly(theirs(g[:4])))


def test_a_result_is_a_fraction_like_any_other():
    bernoulli = powser.inv([Fraction(1, math.factorial(k + 1)) for k in range(61)], dtype=Fraction)
    term, expected = bernoulli[60], Fraction(str(flint.fmpq.bernoulli(60))) / math.factorial(60)
    assert (term, hash(term), str(term)) == (expected, hash(expected), str(expected))
    assert pickle.loads(pickle.dumps(term)) + term == 2 * expected
    assert str(bernoulli[3]) == "0"


def test_input_of_any_exact_kind_is_read():
    f = ["0.1", "-1/30", "2.5e3", Decimal("1e-30"), flint.fmpq(1, 3), 0.25, np.int8(-3), 10**30]
    expected = [Fraction(str(term)) for term in f]
    assert powser.mul(f, [1], dtype=Fraction).tolist() == expected
    assert powser.mul(np.array(f[:3]), np.ones(1), dtype=Fraction).tolist() == expected[:3]
    ragged = [np.array([2**60 + 1]), np.array([0.5, 1.0])]
    assert powser.prod(ragged, dtype=Fraction).tolist() == [Fraction(2**60 + 1, 2), 2**60 + 1]


def test_a_float_that_is_not_its_decimal_gives_a_warning():
    with pytest.warns(powser.PrecisionWarning, match=r"'0\.1'"):
        assert powser.mul([0.1], [1], dtype=Fraction).tolist() == [Fraction(0.1)]


@pytest.mark.parametrize("term", ["one", "1/0", "1/2/3", "", "nan", np.inf, 1j, None], ids=repr)
def test_what_is_no_fraction_is_refused(term):
    with pytest.raises(powser.InputError, match=r"coefficient 1|complex"):
        powser.inv([1, term], dtype=Fraction)


def test_a_batch_is_exact_too():
    f = np.array([[[1, 2, 3]], [[-1, -1, -1]]])
    result, report = powser.inv(f, 4, axis=0, dtype=Fraction, full_output=True)
    assert result[:, 0].tolist() == [
        [Fraction(1, c ** (k + 1)) for c in (1, 2, 3)] for k in range(4)
    ]
    assert (report.path, report.error_estimate, report.proved) == ("exact", 0, True)
    with pytest.raises(powser.DomainError, match=r"^row 1: "):
        powser.inv([[1, 1], [0, 1]], dtype=Fraction)


def test_exp_and_log_work_on_integers_where_the_result_is_whole():
    assert powser.exp([0, 6], 4, dtype=object).tolist() == [1, 6, 18, 36]
    assert powser.log([1, 6], 4, dtype=np.int64).tolist() == [0, 6, -18, 72]
    with pytest.raises(powser.DomainError, match="term 2") as caught:
        powser.exp([0, 1], 4, dtype=object)
    assert caught.value.terms == 2


@pytest.mark.parametrize("options", [{"dtype": Fraction}, {"dtype": object}, {"modulus": 101}, {}])
def test_a_fraction_is_an_exponent_in_every_kind(options):
    root = powser.pow([8, 12, 6, 1], Fraction(1, 3), **options)
    assert root.tolist() == pytest.approx([2, 1, 0, 0], abs=1e-15)


@pytest.mark.parametrize(
    "exponent", ["1/2", "0.5", Decimal("0.5"), 0.5, np.float32(0.5), flint.fmpq(1, 2)]
)
def test_an_exponent_of_any_exact_kind_is_read(exponent):
    assert powser.pow([4, 4], exponent, 3, dtype=Fraction).tolist() == [2, 1, Fraction(-1, 4)]


@pytest.mark.parametrize(("operation", "f"), [(powser.sqrt, [2, 1]), (powser.exp, [1, 1])])
def test_an_irrational_result_names_digits(operation, f):
    with pytest.raises(powser.DomainError, match=r"not rational.*digits"):
        operation(f, dtype=Fraction)
