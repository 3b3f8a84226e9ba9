"""Streams, against FLINT and SciPy."""

import copy
from fractions import Fraction

import flint
import numpy as np
import pytest
from numpy.testing import assert_allclose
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


@pytest.mark.parametrize("kernel", [[1, np.nan], [[1, 2]], 3])
def test_a_malformed_kernel_is_refused(kernel):
    with pytest.raises(powser.InputError):
        powser.Stream(kernel)


def test_a_stream_is_not_copied():
    with pytest.raises(TypeError, match="copied"):
        copy.copy(powser.Stream([1]))
