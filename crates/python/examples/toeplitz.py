"""Optimise a banded Toeplitz factorisation for differentially private prefix sums.

The matrix of prefix sums, 1 / (1 - x), is factored as B C, with C banded. Noise is added to C times
the data, so the mean squared error is the squared norm of C's column, which is its sensitivity,
times the mean squared norm of a row of B.
"""

import jax
import jax.numpy as jnp
import numpy as np
from scipy import optimize, signal

import powser
import powser.jax

STEPS, BANDS = 16_384, 1_024
ROWS = np.arange(STEPS, 0, -1) / STEPS
"""The share of the rows of B in which each of its diagonals stands."""


def loss(c: jax.Array) -> jax.Array:
    """Return the mean squared error of the strategy whose first column is c."""
    b = jnp.cumsum(powser.jax.inv(c, STEPS))
    return jnp.sum(c**2) * jnp.sum(ROWS * b**2)


def main() -> None:
    """Start from the square root of the prefix sums, cut to its bands."""
    jax.config.update("jax_enable_x64", True)
    start = powser.rsqrt([1, -1], BANDS)
    found = optimize.minimize(
        jax.jit(jax.value_and_grad(loss)),
        start,
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": 50},
    )
    before = float(loss(jnp.asarray(start)))
    print(f"mean squared error: {before:.4f} for the square root, {found.fun:.4f} optimised")

    by_recurrence = signal.lfilter([1], found.x, np.ones(STEPS))
    assert np.isclose(found.fun, np.sum(found.x**2) * np.sum(ROWS * by_recurrence**2), rtol=1e-9)
    assert found.fun < 0.99 * before


if __name__ == "__main__":
    main()
