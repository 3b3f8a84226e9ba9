"""peers.py flint|scipy [OPERATION N]: a Python peer, or with no operation its version.

The protocol is in src/bin/bench/peer.rs.
"""

import sys
import time
from array import array
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

# The call to time, and what turns its result into coefficients.
Peer = tuple[Callable[[], Any], Callable[[Any], Iterable[float]]]


def flint_peer(operation: str, f: list[float]) -> Peer:
    """Ball arithmetic at the precision of a double."""
    flint = import_module("flint")
    flint.ctx.prec = 53
    flint.ctx.cap = len(f)
    series = flint.arb_series(f, prec=len(f))
    return getattr(series, operation), lambda result: map(float, result.coeffs())


def scipy_peer(operation: str, f: list[float]) -> Peer:
    """The reciprocal as the impulse response of a filter."""
    if operation != "inv":
        sys.exit(f"lfilter has no {operation}")
    numpy, signal = import_module("numpy"), import_module("scipy.signal")
    denominator, impulse = numpy.array(f), signal.unit_impulse(len(f))
    return lambda: signal.lfilter([1.0], denominator, impulse), list


def serve(library: str, operation: str, n: int) -> None:
    f = array("d", sys.stdin.buffer.read(8 * n)).tolist()
    peer = {"flint": flint_peer, "scipy": scipy_peer}[library]
    work, coefficients = peer(operation, f)
    print("ready", flush=True)
    result = None
    while calls := int(sys.stdin.buffer.readline() or 0):
        start = time.perf_counter()
        for _ in range(calls):
            result = work()
        print(time.perf_counter() - start, flush=True)
    if result is not None:
        sys.stdout.buffer.write(array("d", coefficients(result)).tobytes())


if __name__ == "__main__":
    if len(sys.argv) == 4:
        serve(sys.argv[1], sys.argv[2], int(sys.argv[3]))
    else:
        print(import_module(sys.argv[1]).__version__)
