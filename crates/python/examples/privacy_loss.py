"""Epsilon at delta = 1e-12, for 10,000 steps of a subsampled Gaussian mechanism.

The privacy loss of the whole is the sum of those of the steps, so its distribution is a power.
Delta lies in its far tail, where a plain FFT has only noise. This is the direction in which a
record is removed. Each step's loss is rounded up to a grid, so epsilon errs on the safe side.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

import powser

STEPS, RATE, SIGMA, DELTA = 10_000, 0.01, 2.0, 1e-12
GRID, CELLS = 2e-5, 60_000
LOWEST = np.floor(np.log1p(-RATE) / GRID) * GRID
"""The loss at index 0 of one step."""


def one_step() -> tuple[NDArray[np.float64], float]:
    """Return the chance of each loss on the grid, and that of a loss past its end."""
    losses = LOWEST + GRID * np.arange(1, CELLS)
    # The loss at the output t is log(1 - RATE + RATE exp((2t - 1) / (2 SIGMA^2))).
    t = SIGMA**2 * np.log(np.expm1(losses) / RATE + 1) + 0.5
    above = (1 - RATE) * special.ndtr(-t / SIGMA) + RATE * special.ndtr((1 - t) / SIGMA)
    return -np.diff(above, prepend=[1, 1]), float(above[-1])


def tilted_delta(step: NDArray[np.float64], epsilon: float) -> float:
    """Return delta another way: by an FFT, with the step tilted to centre the sum on epsilon."""
    indices, centre = np.arange(CELLS), (epsilon - STEPS * LOWEST) / GRID

    def tilted(rate: float) -> NDArray[np.float64]:
        return np.asarray(step * np.exp(rate * indices))

    def excess(rate: float) -> float:
        return float(STEPS * np.average(indices, weights=tilted(rate)) - centre)

    rate, size = optimize.brentq(excess, 0, 30 * GRID, xtol=1e-12), 1 << 21
    mass = tilted(rate).sum()
    wrapped = np.fft.irfft(np.fft.rfft(tilted(rate) / mass, size) ** STEPS, size)
    tail = np.arange(size // 4) + int(np.ceil(centre))
    chances = wrapped[tail % size] * np.exp(STEPS * np.log(mass) - rate * tail)
    return float(chances @ -np.expm1(GRID * (centre - tail)))


def main() -> None:
    """Take the losses from 0 to 16, which leave out far less than delta."""
    step, past_the_grid = one_step()
    start, n = round(-STEPS * LOWEST / GRID), round(16 / GRID)
    chances = powser.pow(step, STEPS, n, start=start)
    losses = STEPS * LOWEST + GRID * np.arange(start, start + n)

    def delta(epsilon: float) -> float:
        return float(chances @ np.maximum(-np.expm1(epsilon - losses), 0))

    allowed = DELTA - STEPS * past_the_grid
    epsilon = optimize.brentq(lambda e: np.log(delta(e) / allowed), 0, 10, xtol=1e-10)
    print(f"epsilon = {epsilon:.4f} at delta = {DELTA}, from the terms at index {start:,} on")
    assert np.isclose(tilted_delta(step, epsilon), allowed, rtol=1e-6, atol=0)


if __name__ == "__main__":
    main()
