"""peers.py LIBRARY [WORK N [KEYWORD=INTEGER...]]: a contender in Python, or its version.

It reads f and g. The protocol is in src/bin/bench/peer.rs.
"""

import sys
import time
from collections.abc import Callable
from fractions import Fraction
from importlib import import_module
from typing import Any

np = import_module("numpy")

# Each call to time, by name.
Works = dict[str, Callable[[], Any]]


def flint_works(f: Any, g: Any, n: int) -> Works:
    """Ball arithmetic at the precision of a double."""
    flint = import_module("flint")
    flint.ctx.prec = 53
    flint.ctx.cap = n
    series = flint.arb_series(f.tolist(), prec=n)
    return {"sqrt": series.sqrt, "inv": series.inv}


def scipy_works(f: Any, g: Any, n: int) -> Works:
    """A quotient is a filter's response. A batch has rows of n terms."""
    signal = import_module("scipy.signal")
    impulse = signal.unit_impulse(n)
    return {
        "inv": lambda: signal.lfilter([1.0], f, impulse),
        "div": lambda: signal.lfilter([1.0], g, f),
        "batch": lambda: signal.fftconvolve(f.reshape(-1, n), g[None, :], axes=1),
    }


def numpy_works(f: Any, g: Any, n: int) -> Works:
    """The power is that of 1 - x, with the exponent g_0."""

    def power() -> Any:
        k = np.arange(1.0, n)
        terms = np.ones(n)
        np.cumprod((k - (1 + g[0])) / k, out=terms[1:])
        return terms

    return {"mul": lambda: np.convolve(f, g), "pow": power}


def powser_works(f: Any, g: Any, n: int, **keywords: int) -> Works:
    """The module as a user calls it, with a fresh output each time."""
    powser, series = import_module("powser"), import_module("powser.series")
    x, exp = series.x, series.exp
    reciprocal = 1 / series.Series(f)
    return {
        "1/f": lambda: reciprocal.terms(n, proved=False, **keywords),
        "five": lambda: (exp(x) / series.sqrt(1 - 4 * x)).terms(n),
        "exp(exp(x)-1)": lambda: exp(exp(x) - 1).terms(n, dtype=Fraction, **keywords),
        "x/(exp(x)-1)": lambda: (x / (exp(x) - 1)).terms(n, dtype=Fraction, **keywords),
        "mul": (lambda: powser.mul(f, g, **keywords)) if keywords else lambda: powser.mul(f, g),
        "div": lambda: powser.div(f, g, n, **keywords),
        "inv": lambda: powser.inv(f, n, **keywords),
        "sqrt": lambda: powser.sqrt(f, n, **keywords),
        "pow": lambda: powser.pow(f, float(g[0]), n, **keywords),
        "batch": lambda: powser.mul(f.reshape(-1, n), g, **keywords),
    }


LIBRARIES: dict[str, Callable[..., Works]] = {
    "flint": flint_works,
    "numpy": numpy_works,
    "powser": powser_works,
    "scipy": scipy_works,
}


def read_array(dtype: Any) -> Any:
    count = int.from_bytes(sys.stdin.buffer.read(8), sys.byteorder)
    return np.frombuffer(sys.stdin.buffer.read(8 * count), dtype).copy()


def serve(library: str, name: str, n: str, *settings: str) -> None:
    keywords = {key: int(value) for key, value in (setting.split("=") for setting in settings)}
    dtype = np.uint64 if "modulus" in keywords else np.float64
    f, g = read_array(dtype), read_array(dtype)
    work = LIBRARIES[library](f, g, int(n), **keywords)[name]
    print("ready", flush=True)
    result = None
    while calls := int(sys.stdin.buffer.readline() or 0):
        start = time.perf_counter()
        for _ in range(calls):
            result = work()
        print(time.perf_counter() - start, flush=True)
    if result is not None:
        terms = [float(ball) for ball in result.coeffs()] if library == "flint" else result
        answer = np.asarray(terms, dtype)
        sys.stdout.buffer.write(answer.size.to_bytes(8, sys.byteorder) + answer.tobytes())


if __name__ == "__main__":
    if len(sys.argv) > 2:
        serve(*sys.argv[1:])
    else:
        print(import_module(sys.argv[1]).__version__)
