"""Products of many, composition, reversion, remainders and streams, against FLINT and SciPy."""

import flint
import numpy as np
import pytest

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
