"""powser.jax, against finite differences, closed forms and the array functions."""

import doctest
from fractions import Fraction

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax.test_util import check_grads
from numpy.testing import assert_allclose

import powser
import powser.jax as pj

jax.config.update("jax_enable_x64", True)

# Lengths that the result cuts, and lengths that it exceeds.
CASES = {
    "mul": lambda m, f, g: m.mul(f, g),
    "mul from a start": lambda m, f, g: m.mul(g, f, 5, start=5),
    "div": lambda m, f, g: m.div(f, g, 5),
    "inv": lambda m, f, g: m.inv(f, 9),
    "sqrt": lambda m, f, g: m.sqrt(f, 5),
    "rsqrt": lambda m, f, g: m.rsqrt(g, 9),
    "log": lambda m, f, g: m.log(f, 9),
    "exp": lambda m, f, g: m.exp(f),
    "pow": lambda m, f, g: m.pow(f, g[0], 9),
    "pow from a start": lambda m, f, g: m.pow(g, f[0], 3, start=6),
    "pow with a static exponent": lambda m, f, g: m.pow(g, Fraction(7, 3), 5, start=6),
}


def inputs(dtype):
    rng = np.random.default_rng(1)
    unit = 1j if np.dtype(dtype).kind == "c" else 0
    f, g = (rng.uniform(-0.3, 0.3, n) + unit * rng.uniform(-0.3, 0.3, n) for n in (7, 4))
    f[0], g[0] = f[0] + 1.5, g[0] + 1.2
    return f.astype(dtype), g.astype(dtype)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
def test_derivatives_to_second_order_in_both_modes(case, dtype):
    def function(f, g):
        return CASES[case](pj, f, g)

    assert_allclose(function(*inputs(dtype)), CASES[case](powser, *inputs(dtype)), atol=1e-13)
    check_grads(function, inputs(dtype), order=2, modes=["fwd", "rev"], eps=1e-5)


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
def test_single_precision_under_jit_follows_double(dtype):
    def everything(f, g):
        y, pull = jax.vjp(lambda f, g: jnp.concatenate([c(pj, f, g) for c in CASES.values()]), f, g)
        return y, *pull(jnp.ones_like(y))

    narrow = inputs(dtype)
    wide = everything(*(array.astype(np.result_type(dtype, float)) for array in narrow))
    for ours, expected in zip(jax.jit(everything)(*narrow), wide, strict=True):
        assert ours.dtype == dtype
        assert_allclose(ours, expected, rtol=1e-4, atol=1e-4)


def test_jacobians_and_hessians_have_their_closed_forms():
    def term(a):
        return pj.pow(jnp.array([1.0, a[0]]), a[1], 3)[2]  # b (b - 1) a^2 / 2

    a, b = point = jnp.array([3.0, 2.5])
    mixed = (2 * b - 1) * a
    assert_allclose(jax.jit(jax.hessian(term))(point), [[b * (b - 1), mixed], [mixed, a * a]])
    toeplitz = np.array([[1, 0, 0], [2, 1, 0], [3, 2, 1], [0, 3, 2]])
    for jacobian in jax.jacfwd, jax.jacrev:
        assert_allclose(jacobian(lambda f: pj.mul(f, [1, 2, 3], 4))(jnp.ones(3)), toeplitz)


@pytest.mark.parametrize("exponent", [0, 1, 3, jnp.array(0.0), jnp.array(3)])
def test_a_natural_power_has_derivatives_at_a_zero_constant_term(exponent):
    f = jnp.array([0.0, 2.0, 1.0])
    check_grads(lambda f: pj.pow(f, exponent, 5), [f], order=2, eps=1e-5)


def test_vmap_is_one_batch_and_shares_what_is_not_mapped(monkeypatch):
    calls, mul = [], powser.mul

    def spy(f, g, **keywords):
        calls.append((f.shape, g.shape))
        return mul(f, g, **keywords)

    monkeypatch.setitem(powser._operations.BY_NAME, "mul", spy)
    rows, g = np.arange(12.0).reshape(3, 4), np.array([1.0, -1.0])
    mapped = jax.jit(jax.vmap(pj.mul, (1, None)))(rows, g)
    assert_allclose(mapped, [np.convolve(column, g) for column in rows.T])
    assert calls == [((4, 3), (1, 2))]
    assert_allclose(pj.mul(rows, g, axis=0), mapped.T)
    assert_allclose(jax.grad(lambda g: pj.mul(rows, g).sum())(g), [rows.sum()] * 2)
    powers = jax.vmap(lambda e: pj.pow([1, 1], e, 3))(jnp.array([2, -1]))
    assert_allclose(powers, [[1, 2, 1], [1, -1, 1]])


def test_scan_can_be_differentiated():
    def last(f):
        return jax.lax.scan(lambda y, _: (pj.mul(y, f, 3), None), f, length=3)[0][2]

    # Term 2 of f^4 is 6 a^2 b^2 + 4 a^3 c.
    assert_allclose(jax.grad(last)(jnp.array([1.0, 2.0, 3.0])), [84, 24, 4])


def test_what_would_be_an_error_is_nan_in_its_own_row():
    rows = jnp.array([[4.0, 4.0], [-1.0, 1.0], [0.0, 1.0], [np.nan, 1.0]])
    for function in jax.vmap(pj.sqrt), jax.jit(pj.sqrt):
        assert_allclose(function(rows), [[2, 1]] + [[np.nan] * 2] * 3)
    assert np.isnan(pj.inv(jnp.array([1, -10], jnp.float32), 50)).all()
    x = jnp.array([0.0, 1.0])
    quotient, change = jax.jvp(lambda g: pj.div(x, g, 2), [x], [x])
    assert_allclose(quotient, [1, 0])
    assert np.isnan(change).all()


@pytest.mark.parametrize(
    "call",
    [
        lambda: pj.inv([1.0], -1),
        lambda: pj.inv(1.0),
        lambda: pj.inv([1.0], backend="none"),
        lambda: pj.inv([1.0], modulus=7),
        lambda: pj.inv([1j], dtype=float),
        lambda: pj.inv([1.0], dtype=int),
        lambda: pj.pow([1.0], jnp.ones(2)),
        lambda: pj.mul(jnp.ones((2, 1)), jnp.ones((3, 1))),
        lambda: jax.jit(pj.inv)(jnp.ones(2), 3),
    ],
)
def test_a_wrong_argument_raises(call):
    with pytest.raises(powser.InputError):
        call()


def test_empty_series_and_results():
    assert pj.mul([], [1.0]).shape == (0,)
    assert_allclose(pj.exp([], 2), [1, 0])
    assert_allclose(jax.grad(lambda f: pj.inv(f, 0).sum())(jnp.ones(2)), [0, 0])


def test_the_example_in_the_help():
    assert doctest.testmod(pj) == (0, 4)


def test_rows_that_are_spread_over_devices(run_script):
    script = """
import os
os.environ["XLA_FLAGS"] = "--xla_force_host_platform_device_count=2"
os.environ["TF_CPP_MIN_LOG_LEVEL"] = "2"
import jax, numpy as np, powser.jax
mesh = jax.sharding.Mesh(np.array(jax.devices("cpu")), ["rows"])
spread = jax.sharding.NamedSharding(mesh, jax.sharding.PartitionSpec("rows"))
rows = jax.device_put(np.array([[1.0, -1.0], [1.0, -2.0]]), spread)
assert jax.jit(lambda f: powser.jax.inv(f, 3))(rows).tolist() == [[1, 1, 1], [1, 2, 4]]
"""
    run_script(script)
