"""What is accepted, and what is refused with which exception."""

import pickle
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import powser


def read_only(array):
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)


@pytest.mark.parametrize(
    "dtype", ["i1", "u2", ">i4", "i8", ">u8", "f2", "f4", "f8", ">f8", "g", "O"]
)
@pytest.mark.parametrize(
    "arrange", [np.copy, read_only, lambda a: np.repeat(a, 2)[::2], lambda a: a[::-1].copy()[::-1]]
)
def test_any_dtype_and_layout_gives_the_same_result(dtype, arrange):
    f = arrange(np.array([1, 2, 9], dtype))
    floats, residues = powser.inv(f), powser.inv(f, modulus=7)
    assert (floats.dtype, floats.tolist()) == (np.float64, [1, -2, -5])
    assert (residues.dtype, residues.tolist()) == (np.uint64, [1, 5, 2])
    assert f.tolist() == [1, 2, 9]


@pytest.mark.parametrize("dtype", ["f8", "c8", "c16", ">c16"])
def test_unaligned_and_complex_arrays_are_read(dtype):
    result = powser.inv(unaligned(np.array([1, 2], dtype)))
    assert result.tolist() == [1, -2]
    assert result.dtype == (np.float64 if dtype == "f8" else np.complex128)


def test_python_numbers_of_any_kind_are_read():
    assert powser.mul((Fraction(1, 4), Decimal("0.5"), 2**70), [True]).tolist()[2] == 2.0**70
    assert powser.mul([Fraction(1, 4), 1j], range(2, 3)).tolist() == [0.5, 2j]
    assert powser.pow([4, 4, 1], Fraction(1, 2)).tolist() == [2, 1, 0]


@pytest.mark.parametrize(
    "f",
    [
        [-1, 2**63 + 1],
        [2**53 + 1, 3.0],
        [-(3**200), 3**200],
        np.array([-(2**63), 2**63 - 1]),
        np.array([2**64 - 1], np.uint64),
        np.array([-128], np.int8),
    ],
)
def test_integers_never_pass_through_a_float(f):
    p = 2**61 - 1
    assert powser.mul(f, [1], modulus=p).tolist() == [int(c) % p for c in f]


def test_a_fraction_is_a_modular_quotient():
    assert powser.mul([Fraction(1, 3)], [1], modulus=7).tolist() == [5]


def test_a_contiguous_float64_input_is_not_copied():
    f = read_only(np.ones(1 << 18))
    tracemalloc.start()
    powser.sqrt(f, 4)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < f.nbytes / 16


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [
        ([1, 2, np.nan], {}, "2"),
        ([1, [2]], {}, "flat"),
        (3.0, {}, "one-dimensional"),
        (["1", "2"], {}, "numbers"),
        ([Fraction(1), "2"], {}, "coefficient 1"),
        ([1, None], {}, "coefficient 1"),
        ([1, 10**400], {}, "coefficient 1"),
        (np.ma.array([1, 2], mask=[False, True]), {}, "masked"),
        (np.poly1d([1, 2]), {}, "constant term last"),
        ([np.poly1d([1, 2])], {}, "constant term last"),
        ([1], {"threads": 10**5000}, "16610 bits"),
        ([1], {"n": -1}, "at least 0"),
        ([1], {"n": 2.5}, "integer"),
        ([1], {"threads": 0}, "threads"),
        ([1], {"threads": 10**30}, "threads"),
        ([1], {"tolerance": np.nan}, "tolerance"),
        ([1], {"accuracy": "best"}, "termwise"),
        ([1], {"backend": "fftw"}, "simd"),
        ([1], {"backend": "ntt"}, "ntt"),
        ([1], {"modulus": 1}, "modulus"),
        ([1], {"modulus": 2**64 + 1}, "modulus"),
        ([1, 0.5], {"modulus": 7}, "coefficient 1"),
        ([1, 1e17], {"modulus": 7}, "coefficient 1"),
        ([1, 1j], {"modulus": 7}, "coefficient 1"),
        ([Fraction(1, 7)], {"modulus": 7}, "no inverse"),
    ],
)
def test_malformed_arguments_raise_input_error(f, options, cause):
    with pytest.raises(powser.InputError, match=cause):
        powser.inv(f, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"tolerance": "1e-3"},
        {"tolerance": None},
        {"tolerance": 1j},
        {"backend": None},
        {"accuracy": None},
        {"backend": ["simd"]},
        {"threads": "2"},
        {"modulus": 7.0},
        {"n": "3"},
        {"axis": 0.5},
        {"dtype": "no such"},
    ],
)
def test_a_keyword_of_the_wrong_type_is_both_kinds_of_error(options):
    with pytest.raises(powser.InputError, match=next(iter(options))) as caught:
        powser.inv([1, 2], **options)
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), TypeError)


@pytest.mark.parametrize("modulus", [None, 7, 2**61 - 1])
@pytest.mark.parametrize("kind", [list, np.array, lambda f: np.array(f, float)])
@pytest.mark.parametrize("repeats", [1, 300])
def test_the_shortcuts_agree_with_the_general_way(repeats, kind, modulus):
    f, g = kind([1, -3, 2**52, 0, 5] * repeats), kind([2, -1])
    for operation, *args in [(powser.mul, f, g), (powser.div, f, g, 9), (powser.pow, g, -2, 5)]:
        short = operation(*args, modulus=modulus)
        general, _ = operation(*args, modulus=modulus, full_output=True)
        assert (short.dtype, short.tolist()) == (general.dtype, general.tolist())


@pytest.mark.parametrize(
    "f",
    [
        [2**53 + 1],
        [0.5, -(2**53) - 1],
        [-1, 2**63 + 1],
        [1j, 3**200],
        [[1], [2**60 + 1]],
        np.array([2**63 - 1]),
        np.array([0, 2**64 - 1], np.uint64),
    ],
)
def test_an_integer_that_a_double_cannot_hold_gives_one_warning(f):
    with pytest.warns(powser.PrecisionWarning, match="dtype=object") as caught:
        result = powser.mul(f, f)
    assert [warning.filename for warning in caught] == [__file__]
    assert (result == powser.mul(f, f, dtype=result.dtype)).all()


@pytest.mark.parametrize("f", [[2**53], [1e300, 3], [-(2**200)], np.array([-(2**63), 2**60])])
def test_a_large_integer_that_a_double_holds_gives_none(f):
    assert powser.mul(f, [1]).tolist() == list(f)


def test_a_float_dtype_can_be_asked_for():
    assert powser.sqrt([-4], dtype=complex).tolist() == [2j]
    for options in [{"dtype": float}, {"dtype": np.float32}, {"dtype": complex, "modulus": 7}]:
        with pytest.raises(powser.InputError, match=r"dtype|is complex"):
            powser.sqrt([1j], **options)


@pytest.mark.parametrize("exponent", [0.3, 1j, 2**64, 2.0**60, "2"])
def test_a_modular_exponent_must_be_exact(exponent):
    with pytest.raises(powser.InputError, match="exponent"):
        powser.pow([1, 1], exponent, modulus=7)


@pytest.mark.parametrize(
    "call",
    [
        lambda: powser.inv([0, 1]),
        lambda: powser.sqrt([-4, 1]),
        lambda: powser.sqrt([0, 1]),
        lambda: powser.div([1], [0, 0]),
        lambda: powser.sqrt([3], modulus=7),
        lambda: powser.exp([0, 1], 9, modulus=7),
    ],
)
def test_input_without_an_answer_raises_domain_error(call):
    with pytest.raises(powser.DomainError):
        call()


@pytest.mark.parametrize("kind", [int, Fraction, Decimal])
def test_a_whole_exponent_is_never_rounded(kind):
    for odd in [2**53 + 1, -(2**63) - 1, 1 - 2**64]:
        assert powser.pow([-1], kind(odd)).tolist() == [-1]
        assert powser.pow([-1], kind(odd), modulus=7).tolist() == [6]
    assert powser.pow([-1], kind(2**64)).tolist() == powser.pow([-1], 1e300).tolist() == [1]
    with pytest.raises(powser.InputError, match="rounded"):
        powser.pow([-1], kind(2**64 + 1))


def test_a_modulus_that_ends_a_series_tells_how_many_terms_can_be_had():
    with pytest.raises(powser.DomainError, match=r"^term 5 ") as caught:
        powser.exp([0, 1], 9, modulus=35)
    terms = pickle.loads(pickle.dumps(caught.value)).terms
    assert len(powser.exp([0, 1], terms, modulus=35)) == 5


def test_accuracy_error_tells_how_many_terms_can_be_had():
    with pytest.raises(powser.AccuracyError) as caught:
        powser.inv([1, -2], 2000)
    terms = pickle.loads(pickle.dumps(caught.value)).terms
    assert terms == 1024
    assert powser.inv([1, -2], terms)[-1] == 2.0**1023


@pytest.mark.parametrize("n", [powser.MAX_LEN + 1, 10**15, 10**30])
def test_a_length_past_the_limit_raises_size_error(n):
    with pytest.raises(powser.SizeError, match="limit"):
        powser.inv([1, -1], n)
