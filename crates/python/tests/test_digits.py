"""`digits` and `proved`, against exact answers and mpmath's own functions."""

import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import powser


def assert_digits(got, expected, digits):
    """`expected` is called at a higher precision, and gives mpmath's numbers or fractions."""
    with mpmath.workdps(digits + 30):
        for term, exact in zip(got, expected(), strict=True):
            exact = (
                mpmath.mpf(exact.numerator) / exact.denominator
                if hasattr(exact, "denominator")
                else exact
            )
            assert abs(term - exact) <= abs(exact) / mpmath.mpf(10) ** digits


F, G, H = ["4/9", "0.1", -3, Fraction(1, 7), 1], [3, "1e-20", 5], [0, "0.3", 2]


@pytest.mark.parametrize("digits", [5, 60])
@pytest.mark.parametrize(
    ("name", "args"),
    [
        *((name, (F, G, 7)) for name in ["mul", "div", "compose"]),
        *((name, (F, 30)) for name in ["inv", "sqrt", "rsqrt"]),
        *((name, (H, 30)) for name in ["exp", "revert"]),
        ("log", ([1, *G], 30)),
        ("pow", (F, "-3/2", 30)),
        ("prod", ([F, G, G],)),
        ("divrem", (F, G)),
        ("sqrtrem", (F,)),
    ],
)
def test_every_operation_has_the_digits_of_the_fractions(name, args, digits):
    with mpmath.workdps(3):
        got, report = getattr(powser, name)(*args, digits=digits, full_output=True)
    got, exact = np.hstack(got), np.hstack(getattr(powser, name)(*args, dtype=Fraction))
    assert report.proved
    assert {type(term) for term in got} == {mpmath.mpf}
    assert_digits(got, lambda: exact, digits)


def test_exponents_have_no_limit():
    with pytest.raises(powser.AccuracyError, match="digits"):
        powser.sqrt([1, -4], 2001)
    last = powser.sqrt([1, -4], 2001, digits=30)[-1:]
    assert_digits(last, lambda: [-2 * math.comb(3998, 1999) // 2000], 30)
    tiny = powser.mul(["1e-1000000000", mpmath.mpf(2) ** 10**12], [Decimal("3e400")], digits=30)
    expected = lambda: [mpmath.mpf("3e-999999600"), mpmath.ldexp(3 * 10**400, 10**12)]  # noqa: E731
    assert_digits(tiny, expected, 30)


def test_mpmath_s_numbers_are_taken_whole():
    with mpmath.workdps(70):
        c, z = mpmath.sqrt(2), mpmath.mpc(1, 2) / 3
    assert_digits(powser.exp([c, 1], digits=60), lambda: [mpmath.exp(c)] * 2, 60)
    assert powser.sqrt([-4], digits=20, dtype=complex).tolist() == [2j]
    logarithm = powser.log([z, 1j], digits=60)
    assert {type(term) for term in logarithm} == {mpmath.mpc}
    assert_digits(logarithm, lambda: [mpmath.log(z), 1j / z], 60)
    for exponent in [c, z, 0.1, 1j, "0." + "123" * 15]:
        with mpmath.workdps(90):
            value = mpmath.mpmathify(exponent)
            expected = [2**value, 2**value * value / 2]
        assert_digits(powser.pow([2, 1], exponent, digits=60), expected.copy, 60)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_batch_has_the_rows_of_single_calls(threads):
    f = np.random.default_rng(1).uniform(1, 2, (80, 30))
    rows = powser.sqrt(f, digits=20, threads=threads)
    assert rows[-1].tolist() == powser.sqrt(f[-1], digits=20).tolist()
    f[50, 0] = -1
    with pytest.raises(powser.DomainError, match=r"^row 50: "):
        powser.sqrt(f, digits=20, threads=threads)
    f[3, 4] = np.nan
    with pytest.raises(powser.InputError, match=r"coefficient \(3, 4\) is NaN"):
        powser.sqrt(f, digits=20, threads=threads)


def test_only_digits_needs_mpmath(run_script):
    printed = run_script("""
        import sys
        sys.modules["mpmath"] = None
        import powser
        print(powser.inv([2], proved=True)[0])
        try:
            powser.inv([2], digits=20)
        except ImportError as error:
            print(error)
    """)
    assert (printed[0], printed[-3:]) == ("0.5", ["pip", "install", "mpmath"])


def test_a_proved_bound_holds():
    f = np.random.default_rng(2).integers(1, 100, (2, 60)) / 64
    assert not powser.inv(1 / np.arange(1, 1000) ** 2, full_output=True)[1].proved
    got, report = powser.inv(f, proved=True, full_output=True)
    exact = powser.inv(f, dtype=Fraction)
    errors = abs(np.vectorize(Fraction)(got) - exact) / np.maximum.accumulate(abs(exact), axis=1)
    assert report.proved
    assert 0 < errors.max() <= report.error_estimate < 1e-8


def test_a_proof_warns_of_input_that_was_rounded_first():
    with pytest.warns(powser.PrecisionWarning, match="bound"):
        powser.inv([1, Fraction(1, 3)], proved=True)
    assert powser.inv([1, Fraction(1, 4)], proved=True).tolist() == [1, -0.25]
