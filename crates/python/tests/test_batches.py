"""Arrays of more dimensions: every row is what a call of its own would give."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats

import powser

P = 998244353
CALLS = {
    "mul": lambda f, g, **options: powser.mul(f, g, **options),
    "div": lambda f, g, **options: powser.div(f, g, 300, **options),
    "inv": lambda f, g, **options: powser.inv(f, **options),
    "sqrt": lambda f, g, **options: powser.sqrt(f, 7, **options),
    "rsqrt": lambda f, g, **options: powser.rsqrt(f, **options),
    "log": lambda f, g, **options: powser.log(f, **options),
    "pow": lambda f, g, **options: powser.pow(f, 3, **options),
}


def rows(shape, kind=float, seed=1):
    """Dense series along the last axis, each with the constant term 1."""
    rng = np.random.default_rng(seed)
    if kind is int:
        f = rng.integers(-P, P, shape)
    else:
        f = rng.uniform(-1, 1, shape) + (1j * rng.uniform(-1, 1, shape) if kind is complex else 0)
        f /= np.arange(1, shape[-1] + 1) ** 2
    f[..., 0] = 1
    return f


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(("kind", "modulus"), [(float, None), (complex, None), (int, P)])
def test_rows_broadcast_and_equal_single_calls(name, kind, modulus):
    f, g = rows((3, 1, 260), kind), rows((2, 250), kind, seed=2)
    result = CALLS[name](f, g, modulus=modulus)
    assert result.shape[:-1] == ((3, 2) if name in ("mul", "div") else (3, 1))
    for i, j in np.ndindex(result.shape[:-1]):
        assert_array_equal(result[i, j], CALLS[name](f[i, 0], g[j], modulus=modulus))


@pytest.mark.parametrize("backend", ["auto", "rustfft"])
@pytest.mark.parametrize(("length", "taps"), [(200, 200), (5000, 100), (100, 5000), (1030, 1030)])
@pytest.mark.parametrize("threads", [1, 3])
def test_a_shared_factor_gives_the_products_of_scipy(length, taps, threads, backend):
    f, kernel = rows((70, length)), rows((taps,), seed=2)
    options = {"threads": threads, "backend": backend}
    for ours in [powser.mul(f, kernel, **options), powser.mul(kernel, f, **options)]:
        assert_allclose(ours, signal.fftconvolve(f, kernel[None], axes=1), rtol=0, atol=1e-14)
    kernel *= 2
    assert_array_equal(powser.mul(f, kernel, **options)[-1], powser.mul(f[-1], kernel, **options))


@pytest.mark.parametrize("modulus", [P, 2**61 - 1])
def test_threads_change_neither_the_rows_nor_the_report(modulus):
    f, g = rows((300, 700), int), rows((700,), int, seed=2)
    for operation in [powser.mul, powser.div]:
        alone, shared = (
            operation(f, g, modulus=modulus, threads=t, full_output=True) for t in (1, 4)
        )
        assert_array_equal(alone[0], shared[0])
        assert_array_equal(alone[0][-1], operation(f[-1], g, modulus=modulus))
        assert alone[1] == shared[1]


@pytest.mark.parametrize("axis", [0, 1, 2, -1, -2, -3])
def test_the_terms_lie_along_the_axis(axis):
    f, kernel = np.arange(24.0).reshape(2, 3, 4), [1, 10]
    expected = np.apply_along_axis(np.convolve, axis, f, kernel)
    assert_array_equal(powser.mul(f, kernel, axis=axis), expected)
    assert_array_equal(powser.mul(kernel, np.asfortranarray(f), axis=axis), expected)
    assert_array_equal(powser.mul(f.astype(int).tolist(), kernel, axis=axis, modulus=P), expected)


def test_rows_of_very_different_sizes_each_keep_their_accuracy():
    k = np.arange(300)
    f = np.array([1e-150 * np.cos(k), 1.5**k, 1e150 * np.sin(k + 1), 0 * k])
    for got, row in zip(powser.mul(f, np.ones(300), 300), f, strict=True):
        expected = np.cumsum(row.astype(np.longdouble))
        assert (abs(got - expected) <= 1e-11 * np.maximum.accumulate(abs(expected))).all()


def test_the_report_is_the_least_accurate_row_s():
    f = rows((5, 400))
    estimates = [powser.inv(row, full_output=True)[1].error_estimate for row in f]
    assert powser.inv(f, full_output=True)[1].error_estimate == max(estimates)


def test_every_probability_of_every_row_is_right():
    k, rates = np.arange(200), np.linspace(4, 40, 400)[:, None]
    f, kernel = stats.poisson.pmf(k, rates), stats.poisson.pmf(k, 3)
    masses, report = powser.mul(f, kernel, 200, full_output=True)
    assert_allclose(masses, stats.poisson.pmf(k, rates + 3), rtol=1e-8)
    assert report.termwise_estimate < 1e-6
    f[300] = np.cos(k)
    assert powser.mul(f, kernel, full_output=True)[1].termwise_estimate is None


def test_a_batch_may_be_empty():
    assert powser.mul(np.ones((0, 5)), [1, 2]).shape == (0, 6)
    assert powser.mul(np.ones((3, 0)), [1, 2]).shape == (3, 0)
    assert powser.exp(np.ones((2, 0)), 2).tolist() == [[1, 0], [1, 0]]
    assert powser.inv(np.ones((2, 0, 3)), full_output=True)[1].error_estimate == 0


@pytest.mark.parametrize("threads", [1, 4])
def test_an_error_names_the_first_row_that_has_one(threads):
    f = rows((30, 100, 50))
    f[29, 3, 0] = f[7, 99, 0] = f[8, 0, 0] = 0
    with pytest.raises(powser.DomainError, match=r"^row \(7, 99\): the constant term") as caught:
        powser.inv(f, threads=threads)
    assert pickle.loads(pickle.dumps(caught.value)).row == (7, 99)
    f[0, 2, 5] = np.nan
    with pytest.raises(powser.InputError, match=r"^row 2: term 5 "):
        powser.inv(f[0], threads=threads)
    with pytest.raises(powser.AccuracyError, match=r"^row 1: ") as caught:
        powser.inv([[1, -1], [1, -2]], 2000, threads=threads)
    assert (caught.value.row, caught.value.terms) == ((1,), 1024)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: powser.inv([[1, 2], [1]]), "ragged"),
        (
            lambda: powser.mul(np.ones((2, 4)), np.ones((3, 4))),
            r"\(2,\) and \(3,\) do not broadcast",
        ),
        (lambda: powser.inv(np.ones((2, 2)), axis=2), "axis"),
        (lambda: powser.inv([1, 2], axis=1), "axis"),
        (lambda: powser.inv([1, 2], axis=None), "axis"),
        (lambda: powser.mul(np.ones((2, 2, 2)), np.ones((2, 2)), axis=2), "no axis 2"),
        (lambda: powser.sqrtrem(np.ones((2, 3))), "one-dimensional"),
        (lambda: powser.inv([[1, 2], [1, 0.5]], modulus=7), r"coefficient \(1, 1\)"),
        (lambda: powser.inv([[1, 2], np.ma.array([1, 2], mask=[0, 1])]), "masked"),
    ],
)
def test_a_malformed_batch_names_its_cause(call, cause):
    with pytest.raises(powser.InputError, match=cause):
        call()


def test_a_batch_that_memory_cannot_hold_is_refused():
    with pytest.raises(powser.SizeError):
        powser.inv(np.ones((1 << 20, 1)), powser.MAX_LEN)
