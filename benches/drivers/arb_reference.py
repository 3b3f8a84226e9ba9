"""Solve one problem of the float property test in ball arithmetic.

The arguments are the operation, the number of terms, and the length of the first input. Standard
input has the exponent and both inputs as complex doubles. Standard output gets the leading terms
whose balls are narrow, likewise.
"""

import sys
import time
from typing import Any

import flint
import numpy as np
from numpy.typing import NDArray

# Balls widen with the length and the conditioning, so the precision doubles up to a limit.
FIRST_BITS = 192
MOST_TERM_BITS = 1 << 28
RADIUS = 1e-18

# Arb's products are quadratic on ragged magnitudes. So the length grows in steps of 4, and only
# while the last step's time, grown as it last did, is within this many seconds.
PATIENCE = 60.0
FIRST_TERMS = 1 << 12


def solve(operation: str, n: int, exponent: complex, inputs: list[NDArray[np.complex128]]) -> Any:
    """Return the series at the current precision."""
    is_real = exponent.imag == 0 and not any(terms.imag.any() for terms in inputs)
    series: Any = flint.arb_series if is_real else flint.acb_series
    f, g = (series((terms.real if is_real else terms).tolist(), prec=n) for terms in inputs)
    if operation == "mul":
        return f * g
    if operation == "div":
        return f / g
    if operation != "pow":
        return getattr(f, operation)()
    if exponent.imag == 0 and exponent.real.is_integer() and exponent.real > 0:
        return f ** int(exponent.real)
    return (f.log() * (exponent.real if is_real else flint.acb(exponent))).exp()


def narrow_terms(balls: list[Any], each: bool) -> list[complex]:
    """Return the terms before the first that is too wide, next to itself or to all before it."""
    terms, scale = [], 1e-290
    for ball in balls:
        term = complex(ball.mid())
        scale = max(1e-290 if each else scale, abs(term.real), abs(term.imag))
        if not float(ball.rad()) <= RADIUS * scale:
            break
        terms.append(term)
    return terms


def pinned_terms(
    operation: str, n: int, exponent: complex, inputs: list[NDArray[np.complex128]], each: bool
) -> list[complex]:
    """Return as many of n terms as a rising precision pins down."""
    flint.ctx.cap, bits, terms = n, FIRST_BITS, list[complex]()
    while len(terms) < n and bits * n <= MOST_TERM_BITS and bits <= 4 * FIRST_BITS:
        flint.ctx.prec = bits
        balls = solve(operation, n, exponent, [series[:n] for series in inputs]).coeffs()
        terms = narrow_terms(balls + [flint.arb(0)] * (n - len(balls)), each)
        bits *= 2
    return terms


def main() -> None:
    """Read the problem and write its terms."""
    operation, n, length = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    data = np.frombuffer(sys.stdin.buffer.read(), np.complex128)
    inputs, each = [data[1 : 1 + length], data[1 + length :]], sys.argv[4] == "true"
    shortest = max(0, (n // FIRST_TERMS).bit_length() // 2)
    terms, before = list[complex](), float("inf")
    for wanted in (n >> 2 * step for step in range(shortest, -1, -1)):
        start = time.monotonic()
        pinned = pinned_terms(operation, wanted, complex(data[0]), inputs, each)
        terms, seconds = max(terms, pinned, key=len), time.monotonic() - start
        if len(pinned) < wanted or seconds * max(4.0, seconds / before) > PATIENCE:
            break
        before = seconds
    sys.stdout.buffer.write(np.array(terms, np.complex128).tobytes())


if __name__ == "__main__":
    main()
