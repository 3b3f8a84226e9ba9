"""Streams, against FLINT and SciPy."""

import copy
import pickle
from fractions import Fraction
from pathlib import Path

import flint
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import powser


@pytest.mark.parametrize("unit", [1, 1j])
def test_feeding_the_outputs_back_is_a_recursive_filter(unit):
    rng = np.random.default_rng(1)
    kernel, forcing = rng.uniform(-1, 1, 700) * unit / 700, rng.uniform(-1, 1, 3000)
    stream, solution = powser.Stream(kernel), [forcing[0]]
    for force in forcing[1:]:
        solution.append(force + stream.push(solution[-1]))
    assert_allclose(solution, signal.lfilter([1], [1, *-kernel], forcing), rtol=0, atol=1e-13)


@pytest.mark.parametrize("modulus", [998244353, 2**64])
def test_residues_agree_with_flint_however_they_arrive(modulus):
    kernel, xs = np.split(np.random.default_rng(2).integers(-(2**63), 2**63, 41_000), [1000])
    stream = powser.Stream(kernel, modulus=modulus)
    terms = [stream.push(x) for x in [*xs[:5], *xs[5:300].tolist()]]
    terms += stream.extend(xs[300:]).tolist() + stream.extend([]).tolist()
    product = flint.fmpz_poly(kernel.tolist()) * flint.fmpz_poly(xs.tolist())
    assert terms == [int(term) % modulus for term in product.coeffs()[: len(xs)]]
    assert len(stream) == len(xs)


def test_numbers_of_any_kind_give_python_s_own():
    terms = [powser.Stream([2]).push(x) for x in [1, 1.0, np.float32(1), Fraction(1), True]]
    assert [(type(term), term) for term in terms] == [(float, 2)] * 5
    assert powser.Stream([1], modulus=7).push(Fraction(1, 3)) == 5


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e300, 1j, "1", None, [1.0]])
def test_a_stream_that_refuses_a_value_stays_usable(bad):
    stream = powser.Stream([1, 10])
    stream.push(1)
    with pytest.raises(powser.InputError):
        stream.push(bad)
    with pytest.raises(powser.InputError):
        stream.extend([5.0] * 20_000 + [bad])
    assert (len(stream), stream.push(2)) == (1, 12)


@pytest.mark.parametrize("kernel", [[1, np.nan], [[1, 2], [3]], np.ones((0, 2)), 3])
def test_a_malformed_kernel_is_refused(kernel):
    with pytest.raises(powser.InputError):
        powser.Stream(kernel)


@pytest.mark.parametrize("lanes", [(), (1,), (3,), (2, 1), (2, 3)])
@pytest.mark.parametrize("unit", [1, 1j])
def test_arrays_have_one_kernel_for_all_or_one_for_each(lanes, unit):
    rng = np.random.default_rng(3)
    kernels, xs = rng.normal(size=(150, *lanes)) * unit, rng.normal(size=(400, 2, 3))
    stream = powser.Stream(kernels, axis=0)
    terms = [stream.push(xs[0].tolist()), *map(stream.push, xs[1:99]), *stream.extend(xs[99:])]
    each = np.broadcast_to(np.moveaxis(kernels, 0, -1), (2, 3, 150))
    for i, j in np.ndindex(2, 3):
        expected = signal.lfilter(each[i, j], 1, xs[:, i, j])
        assert_allclose(np.array(terms)[:, i, j], expected, rtol=0, atol=1e-12)


def test_the_first_step_that_is_taken_fixes_the_shape():
    stream = powser.Stream([1, 10])
    for bad in [1, np.nan, 3], np.ones(0):
        with pytest.raises(powser.InputError):
            stream.push(bad)
    assert stream.extend([]).size == 0
    stream.push([1, 2])
    for bad in 1, [1, 2, 3], [[1, 2]]:
        with pytest.raises(powser.InputError, match="shape"):
            stream.push(bad)
    assert stream.push(np.array([3, 4])).tolist() == [13, 24]
    with pytest.raises(powser.InputError, match="do not suit"):
        powser.Stream(np.ones((3, 5))).push([1, 2])


def test_a_dtype_is_that_of_the_outputs():
    stream = powser.Stream([1, 2], dtype=np.float32)
    assert (type(stream.push(1.0)), stream.extend([1.0]).dtype) == (np.float32, np.float32)
    with pytest.raises(powser.InputError, match="overflow float32"):
        stream.push(2e38)
    assert stream.push(0) == 2
    assert powser.Stream([2], dtype=np.complex64).push([1j]).dtype == np.complex64
    assert (-powser.Stream([2], modulus=7, dtype=np.int64).push([-1, 1])).tolist() == [-5, -2]
    with pytest.raises(powser.InputError, match="modulus"):
        powser.Stream([1], dtype=object)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
@pytest.mark.parametrize("keywords", [{}, {"dtype": np.complex64}, {"modulus": 2**64}])
@pytest.mark.parametrize(("lanes", "shape"), [((), ()), ((), (3,)), ((2, 1), (2, 3))])
@pytest.mark.parametrize("taken", [0, 777])
def test_a_copy_goes_on_to_the_same_bits(duplicate, keywords, lanes, shape, taken):
    rng = np.random.default_rng(4)
    stream = powser.Stream(rng.integers(-99, 99, (*lanes, 200)), **keywords)
    xs = rng.integers(-99, 99, (1200, *shape))
    stream.extend(xs[:taken])
    twin = duplicate(stream)
    assert stream.extend(xs[taken:]).tobytes() == twin.extend(xs[taken:]).tobytes()
    assert len(twin) == len(xs)


SAMPLE = Path(__file__).parent / "data/stream-1.pickle"
"""The kernels 1 + 2x + 3x^2 and 1 - x, in float32, after the steps (k, -k) for k = 0, ..., 4."""


def test_the_first_format_still_opens():
    stream = pickle.loads(SAMPLE.read_bytes())
    terms = stream.push([5, -5])
    assert (len(stream), terms.dtype) == (6, np.float32)
    assert_array_equal(terms, [5 + 2 * 4 + 3 * 3, -1])


def test_any_damage_to_a_saved_stream_is_refused():
    state = pickle.loads(SAMPLE.read_bytes()).__getstate__()
    flipped = [state[:k] + bytes([state[k] ^ 4]) + state[k + 1 :] for k in range(len(state))]
    for damaged in [*flipped, *(state[:k] for k in range(len(state))), state + b"0", {}]:
        with pytest.raises(powser.InputError, match="cannot be read"):
            powser.Stream([]).__setstate__(damaged)
