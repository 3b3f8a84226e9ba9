"""Other libraries' numbers in, and narrow floats or signed residues out."""

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest

import powser

with mpmath.workdps(50):
    THIRD = mpmath.mpf(1) / 3
    LONG = [THIRD, mpmath.mpc(1, THIRD), Decimal(f"0.{'3' * 50}"), flint.fmpz(2**53 + 1)]


@pytest.mark.parametrize(("dtype", "modulus"), [(np.int64, 2**63), (object, 2**64), ("u8", 101)])
def test_residues_come_in_the_dtype_asked_for(dtype, modulus):
    rows = powser.inv([[1, 1], [1, 2]], 3, modulus=modulus, dtype=dtype)
    assert (rows.dtype, rows.tolist()) == (dtype, [[1, modulus - 1, 1], [1, modulus - 2, 4]])
    parts = powser.divrem([3, 2, 1], [1, 1], modulus=modulus, dtype=dtype)
    assert [(part.dtype, part.tolist()) for part in parts] == [(dtype, [1, 1]), (dtype, [2])]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"modulus": 2**63 + 1, "dtype": np.int64}, "uint64 or object"),
        ({"modulus": 7, "dtype": Fraction}, "not Fraction"),
        ({"dtype": np.uint64}, "needs a modulus"),
        ({"dtype": np.float16}, "float16"),
        ({"digits": 30, "dtype": float}, "not both"),
        ({"digits": 30, "modulus": 7}, "not both"),
        ({"digits": 0}, "digits"),
        ({"digits": 2.5}, "digits"),
        ({"proved": "yes"}, "proved"),
    ],
)
def test_a_kind_that_cannot_be_is_refused(options, cause):
    with pytest.raises(powser.InputError, match=cause):
        powser.inv([1, 2], **options)


@pytest.mark.parametrize(
    ("term", "residue"),
    [
        (flint.nmod(3, 7), 3),
        (flint.nmod(10, 14), 3),
        (flint.fmpz_mod_ctx(7)(-1), 6),
        (flint.fmpz(-1), 6),
        (flint.fmpq(1, 3), 5),
        (Decimal("0.5"), 4),
        (Decimal("1e1000000000"), pow(10, 10**9, 7)),
        ("-1/3", 2),
        (mpmath.mpf(10), 3),
        (Fraction(10**5000, 3), 10**5000 * 5 % 7),
    ],
    ids=lambda value: type(value).__name__,
)
def test_whatever_converts_exactly_is_a_residue(term, residue):
    assert powser.mul([term], [1], modulus=7).tolist() == [residue]


def test_whatever_is_whole_is_an_integer():
    f = [flint.fmpq(4, 2), flint.fmpz(3), Decimal("4.0"), "5e20", mpmath.mpf(-6)]
    assert powser.mul(f, [1], dtype=object).tolist() == [2, 3, 4, 5 * 10**20, -6]
    assert powser.mul(["2.0"], [1], modulus=10).tolist() == [2]
    assert powser.inv(flint.nmod_poly([1, 2], 7), modulus=7).tolist() == [1, 5]


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [
        ([flint.nmod(3, 11)], {"modulus": 7}, "modulo 11, not modulo 7"),
        ([flint.nmod(3, 11)], {}, "give its modulus"),
        ([flint.nmod(3, 11)], {"dtype": object}, "the residue 3"),
        ([flint.nmod(3, 11)], {"dtype": Fraction}, "give its modulus"),
        ([mpmath.mpf(2) ** 80], {"modulus": 7}, "exact integers"),
        ([mpmath.inf], {"dtype": object}, "exact integers"),
        ([Decimal("0.1")], {"modulus": 10}, "no inverse"),
        ([Fraction(10**5000, 3)], {}, "digits"),
        ([Fraction(10**5000, 3)], {"dtype": object}, "a huge Fraction"),
        ([1], {"n": Fraction(10**5000, 3)}, "a huge Fraction"),
        ([1], {"backend": [10**5000]}, "a huge list"),
        ([Decimal("1e400")], {}, "digits"),
        ([mpmath.mpc("1e400", 1)], {}, "digits"),
        ([mpmath.inf], {}, "infinite"),
        (["1/3"], {}, "text needs"),
    ],
)
def test_what_does_not_convert_is_named(f, options, cause):
    with pytest.raises(powser.InputError, match=cause):
        powser.inv(f, **options)


@pytest.mark.parametrize("modulus", [None, 7])
def test_a_huge_fraction_is_no_exponent(modulus):
    with pytest.raises(powser.InputError, match="exponent"):
        powser.pow([1, 1], Fraction(10**5000, 3), modulus=modulus)


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy itself has only 32 dimensions")
@pytest.mark.parametrize("dtype", [float, object])
def test_too_many_dimensions_are_refused(dtype):
    assert powser.inv(np.ones((1,) * 32, dtype)).ndim == 32
    with pytest.raises(powser.InputError, match="34 dimensions"):
        powser.inv(np.ones((1,) * 34, dtype))


@pytest.mark.parametrize("term", [*LONG, Fraction(1, 10**400), Decimal("1e-400")], ids=type)
def test_digits_that_a_double_drops_give_a_warning(term):
    with pytest.warns(powser.PrecisionWarning, match="digits"):
        powser.mul([term], [1])
    assert powser.mul([term], [1], dtype=complex).tolist() == [complex(term)]


def test_digits_that_an_exponent_drops_give_a_warning():
    with pytest.warns(powser.PrecisionWarning, match="digits"):
        assert powser.pow([1, 3], THIRD).tolist() == [1, 1]


def test_a_number_with_no_more_digits_than_a_double_gives_none():
    f = [
        Decimal("0.1"),
        Decimal.from_float(0.1),
        mpmath.mpf(0.1),
        Fraction(1, 10),
        flint.fmpq(1, 10),
    ]
    assert powser.mul(f, [1]).tolist() == [0.1] * 5


@pytest.mark.parametrize("axis", [0, -2])
def test_ragged_factors_can_only_be_rows(axis):
    assert powser.prod([[1, 2], [3, 4, 0]], axis=axis + 1).tolist() == [3, 10, 8, 0]
    with pytest.raises(powser.InputError, match="needs a matrix"):
        powser.prod([[1, 2], [3, 4, 0]], axis=axis)


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
def test_a_narrow_result_is_the_rounding_of_the_doubles(dtype):
    f = np.random.default_rng(1).uniform(1, 2, (3, 50)).astype(np.float32)
    result, report = powser.sqrt(f, axis=0, dtype=dtype, full_output=True)
    exact = powser.sqrt(f, axis=0)
    assert (result.dtype, result.tolist()) == (dtype, exact.astype(dtype).tolist())
    errors = abs(result - exact) / np.maximum.accumulate(abs(exact))
    assert 1e-9 < errors.max() <= report.error_estimate < 1e-7
    assert [part.dtype for part in powser.sqrtrem([4, 2, 1], dtype=dtype)] == [dtype] * 2


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
def test_a_narrow_result_is_never_infinite(dtype):
    with pytest.raises(powser.AccuracyError, match=r"^row 1: term 128 .*digits") as caught:
        powser.inv([[1, -1], [1, -2]], 200, dtype=dtype)
    assert (caught.value.row, caught.value.terms) == ((1,), 128)
    assert powser.inv([1, -2], 128, dtype=dtype)[-1] == 2.0**127
