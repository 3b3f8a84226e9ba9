"""Products of many, composition, reversion, remainders and streams, against FLINT and SciPy."""

import math

import flint
import numpy as np
import pytest
from numpy.polynomial import Polynomial, polynomial
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats

import powser

PRIMES = [7, 998244353, 2**61 - 1]


def residues(p, *lengths):
    rng = np.random.default_rng(p)
    return [rng.integers(1, p, length).tolist() for length in lengths]


def ours(operation, *args, p, **options):
    return flint.nmod_poly(operation(*args, modulus=p, **options).tolist(), p)


@pytest.mark.parametrize("p", PRIMES)
def test_residues_agree_with_flint(p):
    f, g, h = series = residues(p, 1300, 400, 3)
    big_f, big_g, big_h = (flint.nmod_poly(terms, p) for terms in series)
    x = flint.nmod_poly([0, 1], p)
    assert ours(powser.prod, series, p=p) == big_f * big_g * big_h
    assert ours(powser.prod, iter(series), 500, p=p) == (big_f * big_g * big_h).truncate(500)
    middle = (big_f * big_g).right_shift(399).truncate(300)
    assert ours(powser.mul, f, g, 300, start=399, p=p) == middle
    assert ours(powser.compose, g, f, 400, p=p) == big_g.compose_mod(big_f, x**400)
    assert ours(powser.compose, f, h[:2], p=p) == big_f(big_h.truncate(2))
    assert (x * big_g).compose_mod(ours(powser.revert, [0, *g], p=p), x**401) == x
    parts = powser.divrem(f, g, modulus=p)
    assert tuple(flint.nmod_poly(part.tolist(), p) for part in parts) == divmod(big_f, big_g)


def test_a_poisson_binomial_is_right_far_into_its_tail():
    chances = np.linspace(0.01, 0.4, 2000)
    expected = np.ones(1)
    for chance in chances:
        expected = np.convolve(expected, [1 - chance, chance])
    masses = powser.prod(np.column_stack([1 - chances, chances]))
    assert_allclose(masses, expected, rtol=1e-6, atol=1e-296)
    assert masses[618:].sum() == pytest.approx(1.41e-30, rel=0.01, abs=0)


def test_a_count_composed_with_a_claim_size_is_the_compound_distribution():
    # A geometric number of geometric claims is geometric again, past its mass at 0.
    k = np.arange(600)
    total = powser.compose(0.25 * 0.75**k, stats.geom.pmf(k, 0.5))
    assert_allclose(total, np.where(k == 0, 0.25, 0.75 * stats.geom.pmf(k, 0.125)), rtol=1e-6)


def test_the_borel_distribution_is_a_reversion():
    k = np.arange(1, 200)
    f = powser.exp([0.8, -0.8], 199)
    assert_allclose(powser.revert([0, *f])[1:], stats.poisson.pmf(k - 1, 0.8 * k) / k, atol=1e-9)


@pytest.mark.parametrize("unit", [1, 1j])
def test_floats_agree_with_numpy(unit):
    rng = np.random.default_rng(3)
    f, g = rng.uniform(-1, 1, 500) * unit, np.append(rng.uniform(-1, 1, 150) / 200, 1)
    for got, expected in zip(powser.divrem(f, g), polynomial.polydiv(f, g), strict=True):
        assert_allclose(got, expected, rtol=0, atol=1e-11)
    assert_allclose(powser.mul(f, g, 350, start=150), signal.convolve(f, g, "valid"), atol=1e-13)
    composed = Polynomial(f[:8])(Polynomial([0.5, 1, -0.25])).coef
    assert_allclose(powser.compose(f[:8], [0.5, 1, -0.25], 15), composed, atol=1e-12)


def test_factors_come_as_rows_or_as_a_list_and_stack_into_a_batch():
    assert powser.prod([]).tolist() == powser.prod(np.ones((0, 3))).tolist() == [1]
    assert powser.prod([], 2, modulus=7).tolist() == [1, 0]
    assert powser.prod([[1, 1], []]).tolist() == []
    assert powser.prod([[1j], np.array([1, 2]), range(1, 2)]).tolist() == [1j, 2j]
    stack = np.arange(1.0, 25).reshape(4, 3, 2)
    expected = np.array([np.convolve(np.convolve(f, g), h) for f, g, h in stack])
    assert_array_equal(powser.prod(stack), expected)
    assert_array_equal(powser.prod(stack[0].T, axis=0), expected[0])
    assert_array_equal(powser.prod(np.moveaxis(stack, -1, 0), axis=0), expected.T)


def test_composition_and_reversion_take_batches():
    f = np.array([[0, 1, -1], [0, 2, 5]])
    assert powser.compose(f, powser.revert(f, modulus=11), modulus=11).tolist() == [[0, 1, 0]] * 2


def test_a_start_past_the_product_gives_zeros():
    assert powser.mul([1, 2], [3], start=10**30).tolist() == []
    assert powser.mul([1, 2], [3], 2, start=2**64 - 1).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: powser.divrem([1, 2], [0, 0]), powser.DomainError, "divisor is zero"),
        (lambda: powser.revert([1, 1]), powser.DomainError, "constant term"),
        (lambda: powser.revert([0, 0, 1]), powser.DomainError, "linear"),
        (lambda: powser.revert([0, 2], modulus=4), powser.DomainError, "not a unit"),
        (lambda: powser.compose([1, np.inf], [1]), powser.InputError, "infinite"),
        (lambda: powser.prod([[1], [1], [1, np.nan]]), powser.InputError, "NaN"),
        (lambda: powser.prod([1, 2]), powser.InputError, "factor 0"),
        (lambda: powser.prod([[1], [[1, 2]]]), powser.InputError, "factor 1"),
        (lambda: powser.prod(3), powser.InputError, "list"),
        (lambda: powser.mul([1], [1], start=-1), powser.InputError, "start"),
    ],
)
def test_bad_input_names_its_cause(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


@pytest.mark.parametrize("options", [{}, {"modulus": 10**9}, {"dtype": object}, {"digits": 20}])
@pytest.mark.parametrize("start", [0, 3, 9, 50])
def test_a_power_and_a_product_start_at_any_index(start, options):
    expected = [math.comb(10, k) for k in range(start, start + 4)]
    assert powser.pow([1, 1], 10, 4, start=start, **options).tolist() == expected
    assert powser.prod([[1, 1]] * 10, 4, start=start, **options).tolist() == expected
    assert powser.pow([[1, 1]] * 2, 10, 4, start=start, **options).tolist() == [expected] * 2
