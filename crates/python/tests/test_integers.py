"""Exact series, word-sized moduli and huge ints, against Python's own arithmetic and FLINT."""

import math
import random
import tracemalloc
from fractions import Fraction

import flint
import numpy as np
import pytest

import powser
from powser import integer


def signed(rng, count, bits):
    return [rng.randrange(-(2**bits), 2**bits) for _ in range(count)]


def exactly(operation, *args, **options):
    result = operation(*args, dtype=object, **options)
    assert result.dtype == object
    assert {type(term) for term in result} <= {int}
    return flint.fmpz_poly(result.tolist())


@pytest.mark.parametrize("bits", [3, 62, 63, 64, 500])
def test_series_agree_with_flint(bits):
    rng, n = random.Random(bits), 40
    f, g = ([1, *signed(rng, n - 2, bits), 1] for _ in range(2))
    big_f, big_g = flint.fmpz_poly(f), flint.fmpz_poly(g)
    assert exactly(powser.mul, f, g) == big_f * big_g
    assert exactly(powser.mul, f, g, start=50) == (big_f * big_g).right_shift(50)
    assert exactly(powser.inv, f).mul_low(big_f, n) == 1
    assert exactly(powser.div, f, g).mul_low(big_g, n) == big_f
    assert exactly(powser.pow, f, 5) == (big_f**5).truncate(n)
    assert exactly(powser.sqrt, list(map(int, (big_f**2).coeffs())), n) == big_f
    assert exactly(powser.prod, [f, g, [-2]]) == -2 * big_f * big_g
    assert exactly(powser.compose, f[:6], g) == big_f.truncate(6)(big_g).truncate(n)
    reverted = exactly(powser.revert, [0, *f[:9]])
    assert flint.fmpz_poly([0, *f[:9]])(reverted).truncate(10) == flint.fmpz_poly([0, 1])
    parts = powser.divrem(f, g[20:], dtype=object)
    assert tuple(flint.fmpz_poly(p.tolist()) for p in parts) == divmod(big_f, big_g.right_shift(20))


def test_int64_is_exact_where_floats_are_rounded():
    f, g = np.random.default_rng(1).integers(0, 4_000_000, (2, 1000))
    product = powser.mul(f, g, dtype=np.int64)
    assert (product.dtype, product.tolist()) == (np.int64, np.convolve(f, g).tolist())


def test_int64_makes_no_object_for_each_term():
    f = np.full(1 << 16, 1000)
    tracemalloc.start()
    powser.mul(f, f, dtype=np.int64)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 3 * f.nbytes


def test_a_hilbert_series_first_fails_to_be_positive_at_38():
    numerator = powser.pow([1, 0, -1], 200, 60, dtype=object)
    series = powser.div(numerator, powser.pow([1, -1], 160, 60, dtype=object), dtype=object)
    assert np.argmax(series <= 0) == 38


@pytest.mark.parametrize(
    "f", [[True, 2.0], np.array([2**64 - 1], np.uint64), [-1, 2**63], [Fraction(6, 2)], []]
)
def test_integers_of_any_kind_are_read(f):
    assert powser.mul(f, [1], dtype=object).tolist() == [int(term) for term in f]


@pytest.mark.parametrize("dtype", [np.int64, object])
def test_a_batch_is_exact_too(dtype):
    f = np.random.default_rng(2).integers(-(2**28), 2**28, (30, 4, 5))
    expected = np.apply_along_axis(np.convolve, 0, f, [2**30, 1])
    result = powser.mul(f, [2**30, 1], axis=0, dtype=dtype)
    assert (result.dtype, result.tolist()) == (dtype, expected.tolist())
    with pytest.raises(powser.DomainError, match=r"^row 1: "):
        powser.inv([[1, 1], [2, 1]], dtype=dtype)


def test_a_result_that_the_dtype_cannot_hold_names_its_first_index():
    with pytest.raises(powser.DomainError, match="term 2") as caught:
        powser.sqrt([1, 2], 5, dtype=object)
    assert caught.value.terms == 2
    with pytest.raises(powser.AccuracyError, match="term 63") as caught:
        powser.inv([1, -2], 100, dtype=np.int64)
    assert powser.inv([1, -2], caught.value.terms, dtype=np.int64)[-1] == 2**62


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: powser.mul([1, 0.5], [1], dtype=object), "coefficient 1"),
        (lambda: powser.mul([1e17], [1], dtype=np.int64), "coefficient 0"),
        (lambda: powser.pow([1, 1], 0.3, dtype=object), "exponent"),
        (lambda: powser.inv([1], dtype=object, backend="simd"), "back end"),
        (lambda: powser.inv([1], modulus=2**64 + 1), r"2\*\*64"),
        (lambda: integer.mul(1.0, 2), "integer"),
        (lambda: integer.sqrtrem(4, threads=0), "threads"),
    ],
)
def test_what_cannot_be_exact_raises_input_error(call, cause):
    with pytest.raises(powser.InputError, match=cause):
        call()


def test_coefficients_that_would_outgrow_memory_are_refused():
    with pytest.raises(powser.SizeError):
        powser.inv([1, -(10**100)], 10**7, dtype=object)


@pytest.mark.parametrize("modulus", [2**63, 2**63 + 1, 2**64 - 2**32 + 1, 2**64 - 1, 2**64])
@pytest.mark.parametrize("n", [5, 1500])
@pytest.mark.parametrize("kind", [list, np.array])
def test_every_word_sized_modulus_works(modulus, n, kind):
    f = [1, -(2**63), *signed(random.Random(n), n - 2, 63)]
    square = [int(term) % modulus for term in (flint.fmpz_poly(f) ** 2).coeffs()]
    assert powser.mul(kind(f), kind(f), modulus=modulus).tolist() == square
    assert powser.div(square, kind(f), n, modulus=modulus).tolist() == [c % modulus for c in f]


def awkward(bits):
    """Magnitudes that strain the carries."""
    rng = random.Random(bits)
    root = rng.getrandbits(bits // 2)
    return [2**bits - 1, 2**bits, 2**bits + 1, root**2 - 1, root**2, rng.getrandbits(bits)]


@pytest.mark.parametrize(("long", "short"), [(64, 10), (2112, 64), (4096, 2049), (60_000, 25_600)])
def test_huge_ints_agree_with_python(long, short):
    for a in [0, *awkward(long)]:
        root = math.isqrt(a)
        assert integer.sqrtrem(a) == (root, a - root**2)
        assert integer.mul(-a, -a) == a * a
        for b in awkward(short):
            for x, y in [(a, b), (-a, b), (a, -b), (-a, -b), (-a * b, b), (-b, a + 1)]:
                assert integer.mul(x, y) == x * y
                assert integer.divrem(x, y) == divmod(x, y)


@pytest.mark.parametrize("threads", [1, 2])
def test_millions_of_bits_agree_with_flint(threads):
    rng = random.Random(threads)
    a, b = rng.getrandbits(1 << 23), -rng.getrandbits(1 << 22)
    big_a, big_b = flint.fmpz(a), flint.fmpz(b)
    assert integer.mul(a, b, threads=threads) == int(big_a * big_b)
    assert integer.divrem(a, b, threads=threads) == tuple(map(int, divmod(big_a, big_b)))
    assert integer.sqrtrem(a, threads=threads) == tuple(map(int, big_a.sqrtrem()))


@pytest.mark.parametrize("a", [1, 3**5000], ids=["short", "long"])
def test_an_integer_without_an_answer_raises_domain_error(a):
    with pytest.raises(powser.DomainError, match="zero"):
        integer.divrem(a, 0)
    with pytest.raises(powser.DomainError, match="negative"):
        integer.sqrtrem(-a)
