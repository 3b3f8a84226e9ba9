"""models.py [ours|theirs WORK N width=W]: work for people who fit models, or JAX's version.

Both sides make the same inputs. The protocol is that of peers.py.
"""

import os
import resource
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"
peers = import_module("peers")
np = import_module("numpy")

Work = Callable[[], Any]

BANDS, SHORT = 1024, 16


def toeplitz(n: int, inverse: Callable[[Any, int], Any]) -> Work:
    """The loss of a banded factorisation of prefix sums and its gradient, under `jit`."""
    jax, jnp = import_module("jax"), import_module("jax.numpy")
    rows = np.arange(n, 0, -1) / n

    def loss(c: Any) -> Any:
        return jnp.sum(c**2) * jnp.sum(rows * jnp.cumsum(inverse(c, n)) ** 2)

    both = jax.jit(jax.value_and_grad(loss))
    bands = np.cumprod([1.0, *(1 - 0.5 / np.arange(1, BANDS))])

    def work() -> Any:
        jax.config.update("jax_enable_x64", True)
        return np.append(*both(bands))

    return work


def newton(c: Any, n: int) -> Any:
    """1 / c to a power of two of terms, by h + h (1 - c h) with transforms of the least length."""
    jnp = import_module("jax.numpy")
    h = 1 / c[:1]
    while (m := len(h)) < n:
        spectrum = jnp.fft.rfft(h, 2 * m)
        excess = jnp.fft.irfft(jnp.fft.rfft(c[: 2 * m], 2 * m) * spectrum)[m:]
        h = jnp.concatenate([h, -jnp.fft.irfft(jnp.fft.rfft(excess, 2 * m) * spectrum)[:m]])
    return h


def steps(n: int, width: int, lags: int, pusher: Callable[[Any], Callable[[Any], Any]]) -> Work:
    """n steps under a fractional kernel, of which the last output is the answer."""
    kernel = np.arange(1.0, lags + 1) ** -0.5
    inputs = np.random.default_rng(1).normal(size=(7, width))

    def work() -> Any:
        push = pusher(kernel)
        for k in range(n):
            output = push(inputs[k % len(inputs)])
        return output

    return work


def ours(_f: Any, _g: Any, n: int, width: int) -> dict[str, Work]:
    """powser."""
    powser = import_module("powser")
    long, short = (steps(n, width, lags, lambda k: powser.Stream(k).push) for lags in (n, SHORT))

    def memory() -> Any:
        with open("/proc/self/statm") as sizes:
            before = int(sizes.read().split()[1]) * resource.getpagesize()
        long()
        with open("/proc/self/status") as status:
            peak = next(line for line in status if line.startswith("VmHWM"))
        return [int(peak.split()[1]) * 1024 - before]

    gradient = toeplitz(n, import_module("powser.jax").inv)
    return {"toeplitz": gradient, "history": long, "ring": short, "memory": memory}


def theirs(_f: Any, _g: Any, n: int, width: int) -> dict[str, Work]:
    """JAX and NumPy alone."""

    def stored(kernel: Any) -> Callable[[Any], Any]:
        lags, counter = len(kernel), iter(range(n))
        history, backwards = np.zeros((lags, width)), np.tile(kernel[::-1], 2)

        def push(x: Any) -> Any:
            k = next(counter)
            history[k % lags] = x
            known = min(k + 1, lags)
            return backwards[lags - 1 - k % lags :][:known] @ history[:known]

        return push

    long, short = (steps(n, width, lags, stored) for lags in (n, SHORT))
    return {"toeplitz": toeplitz(n, newton), "history": long, "ring": short}


if __name__ == "__main__":
    if len(sys.argv) > 1:
        peers.LIBRARIES.update(ours=ours, theirs=theirs)
        peers.serve(*sys.argv[1:])
    else:
        print(import_module("jax").__version__)
