"""Results against SciPy, FLINT and closed forms."""

import math

import flint
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, special, stats

import powser

N = 700
PRIMES = [998244353, 10**9 + 7, 2**61 - 1]


def tame_series(dtype, seed=1):
    """A dense series without zeros in the unit disc."""
    rng = np.random.default_rng(seed)
    f = rng.uniform(-1, 1, N) + (1j * rng.uniform(-1, 1, N) if dtype == np.complex128 else 0)
    f /= np.arange(1, N + 1) ** 2
    f[0] += 3
    return f


@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
def test_products_and_quotients_agree_with_scipy(dtype):
    f, g = tame_series(dtype), tame_series(dtype, seed=2)
    impulse = signal.unit_impulse(2 * N)
    for got, expected in [
        (powser.mul(f, g), signal.convolve(f, g, method="direct")),
        (powser.div(f, g), signal.lfilter(f, g, impulse[:N])),
        (powser.inv(f, 2 * N), signal.lfilter([1], f, impulse)),
    ]:
        assert got.dtype == dtype
        assert_allclose(got, expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
@pytest.mark.parametrize("name", ["sqrt", "rsqrt", "log", "exp"])
def test_functions_agree_with_ball_arithmetic(name, dtype, monkeypatch):
    monkeypatch.setattr(flint.ctx, "cap", N)
    monkeypatch.setattr(flint.ctx, "prec", 128)
    f = tame_series(dtype)
    balls = getattr(flint.acb_series([complex(c) for c in f], prec=N), name)()
    expected = [complex(c) for c in balls.coeffs()]
    assert_allclose(getattr(powser, name)(f), expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize("exponent", [3, -2.0, -0.5, np.float32(1.5), np.int8(2)])
def test_powers_are_binomial_series(exponent):
    # The input is 1 / (1 - x).
    expected = special.poch(float(exponent), np.arange(100)) / special.factorial(np.arange(100))
    assert_allclose(powser.pow(np.ones(100), exponent), expected, rtol=1e-9, atol=1e-11)


def test_a_complex_exponent_or_operand_makes_the_result_complex():
    assert_allclose(powser.pow([1, 1], 1j, 3), [1, 1j, -0.5 - 0.5j], atol=1e-15)
    assert_array_equal(powser.mul([1, 2], [1j]), [1j, 2j])


@pytest.mark.parametrize("p", PRIMES)
def test_residues_agree_with_flint(p):
    rng = np.random.default_rng(p)
    f, g = ([1, *map(int, rng.integers(1, p, N - 1))] for _ in range(2))
    big_f, big_g = flint.nmod_poly(f, p), flint.nmod_poly(g, p)

    def ours(operation, *args):
        result = operation(*args, modulus=p)
        assert result.dtype == np.uint64
        return flint.nmod_poly(result.tolist(), p)

    assert ours(powser.mul, f, g) == big_f * big_g
    assert ours(powser.inv, f) == big_f.inverse_series_trunc(N)
    assert ours(powser.div, f, g).mul_low(big_g, N) == big_f
    assert ours(powser.sqrt, f).pow_trunc(2, N) == big_f
    assert ours(powser.rsqrt, f).pow_trunc(2, N).mul_low(big_f, N) == 1
    assert ours(powser.pow, f, 2**62 + 1) == big_f.pow_trunc(2**62 + 1, N)
    assert ours(powser.log, f).derivative().mul_low(big_f, N - 1) == big_f.derivative()
    assert powser.exp(powser.log(f, modulus=p), modulus=p).tolist() == f


def test_sqrtrem_splits_a_polynomial():
    root, remainder = powser.sqrtrem([4, 2, 1])
    assert (root.tolist(), remainder.tolist()) == ([1, 1], [3])
    (root, remainder), report = powser.sqrtrem([0, 2, 1], modulus=7, full_output=True)
    assert (root.tolist(), remainder.tolist(), report.backend) == ([1, 1], [6], "ntt")


@pytest.mark.parametrize(
    "backend", ["naive", "radix2", "mixed-radix", "rustfft", "realfft", "simd"]
)
def test_every_backend_gives_the_central_binomials(backend):
    root, report = powser.sqrt(np.ones(300), backend=backend, full_output=True)
    assert_allclose(root, [math.comb(2 * k, k) / 4**k for k in range(300)], rtol=0, atol=1e-12)
    assert report.backend == backend


def test_the_estimate_can_be_asked_for():
    f = tame_series(np.float64)
    assert 0 <= powser.inv(f, full_output=True)[1].error_estimate < 1e-10
    assert powser.inv(f, tolerance=math.inf, full_output=True)[1].error_estimate is None


def test_accuracy_chooses_what_the_tolerance_bounds():
    k = np.arange(241)
    f, expected = stats.poisson.pmf(k, 5), stats.poisson.pmf(k, 10)
    for accuracy in ["auto", "termwise"]:
        masses, report = powser.mul(f, f, 241, accuracy=accuracy, full_output=True)
        assert_allclose(masses, expected, rtol=1e-8)
        assert_array_equal(masses, powser.mul(f, f, 241, accuracy=accuracy))
        assert 0 <= report.termwise_estimate <= 1e-6
    signed = tame_series(np.float64)
    assert powser.mul(signed, signed, full_output=True)[1].termwise_estimate is None
    assert powser.mul(f, f, accuracy="prefix", full_output=True)[1].termwise_estimate is None


def test_default_lengths_follow_the_inputs():
    assert len(powser.mul([1, 2, 3], [1, 2])) == 4
    assert len(powser.mul([], [1, 2])) == 0
    assert len(powser.div([1], [1, 2, 3])) == 3
    assert len(powser.inv([1, 2], 0)) == 0
    assert powser.exp([], 2).tolist() == [1, 0]


@pytest.mark.parametrize("modulus", [None, 998244353])
@pytest.mark.parametrize("f", [[], [0], [1], [0, 0, 1], [0] * 400 + [1] * 400, [1] * 800])
def test_no_term_depends_on_what_the_memory_held_before(f, modulus, monkeypatch):
    calls = [(powser.mul, [1, 1]), (powser.mul, f), (powser.div, [1, 1]), (powser.pow, 3)]
    calls += [(powser.pow, 0), (powser.sqrt,)]
    calls += [(powser.inv,), (powser.rsqrt,), (powser.log,)] if f[:1] == [1] else [(powser.exp,)]
    results = []
    for filler in (0, 99):
        monkeypatch.setattr(np, "empty", lambda n, dtype, x=filler: np.full(n, x, dtype))
        results.append([op(f, *args, 2000, modulus=modulus) for op, *args in calls])
    assert_array_equal(*results)
