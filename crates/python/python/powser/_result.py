"""What a call gives: its report, and the numbers of `digits`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, NamedTuple

from ._convert import NARROW, Terms

SINGLE_ROUNDING = 2.0**-24
"""The relative error in rounding to a float32."""


@dataclass(frozen=True)
class Report:
    """What a call did. The three block figures are 0 unless the algorithm is blockwise.

    That of a batch is the least accurate row's, with a termwise estimate for all rows.
    """

    backend: str
    algorithm: str
    path: str
    """One of fast, direct and stable, or exact for integers and fractions."""
    blocks: int
    block_size: int
    block_transforms: int
    error_estimate: float | None
    """The estimated prefix error: 0 for exact results, None if the check was turned off."""
    termwise_estimate: float | None = None
    """The estimated termwise error, if that is within the tolerance."""
    proved: bool = False
    """Whether the estimates are rigorous bounds."""


def to_report(fields: tuple[Any, ...] | None, terms: Terms, backend: str) -> Report:
    """Return the report from the native code's fields, of which a batch without rows has none."""
    is_exact = terms.are_integers or terms.kind == "Fraction"
    if is_exact or fields is None:
        backend, path = ("ntt", "exact") if is_exact else (backend, "direct")
        return Report(backend, "", path, 0, 0, 0, 0.0, 0.0, True)
    report = Report(*fields)
    if terms.kind not in NARROW:
        return report
    prefix, termwise = map(_with_rounding, (report.error_estimate, report.termwise_estimate))
    return replace(report, error_estimate=prefix, termwise_estimate=termwise)


class Precision(NamedTuple):
    """What the native code needs for `digits`."""

    digits: int
    is_complex: bool
    make: Callable[[int, int, int, int], Any]
    """Takes each part's mantissa and exponent, and keeps every bit whatever `mp.dps` is."""


def to_precision(digits: int, is_complex: bool) -> Precision:
    """Return it, if mpmath is installed."""
    try:
        mpmath = import_module("mpmath")
    except ImportError as error:
        raise ImportError("`digits` needs mpmath: pip install mpmath", name="mpmath") from error
    raw, context = mpmath.libmp.from_man_exp, mpmath.mp

    def make(real: int, real_twos: int, imaginary: int, imaginary_twos: int) -> Any:
        if is_complex:
            return context.make_mpc((raw(real, real_twos), raw(imaginary, imaginary_twos)))
        return context.make_mpf(raw(real, real_twos))

    return Precision(digits, is_complex, make)


def _with_rounding(error: float | None) -> float | None:
    return None if error is None else error + (1 + error) * SINGLE_ROUNDING
