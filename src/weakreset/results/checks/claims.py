"""The rules that give a claim its verdict. docs/api.md states them for the reader."""

import math

from weakreset.results.checks.check import Check

CLOSE, NEAR = 0.05, 0.15


def _grade(size: float, holds: float, partly: float) -> str:
    return "holds" if size <= holds else "partly" if size <= partly else "differs"


def agrees(claim: str, gap: float, error: float = math.nan) -> Check:
    """An asserted agreement, by its relative gap or total variation."""
    return Check(claim, "claim", _grade(abs(gap), CLOSE, NEAR), gap, 0.0, error, gap / error)


def deviates(claim: str, gap: float) -> Check:
    """An asserted disagreement."""
    return Check(claim, "claim", _grade(-abs(gap), -CLOSE, -CLOSE / 5), gap, 0.0)


def sampled(claim: str, quoted: float, exact: float, error: float) -> Check:
    """A sampled number, by how many of its standard errors it lies from the exact one."""
    z = (quoted - exact) / error
    return Check(claim, "claim", _grade(abs(z), 3, 5), quoted, exact, error, z)


def computed(claim: str, ours: float, quoted: float, digits: int) -> Check:
    """A computed number holds if ours rounds to it, and partly if it is within 1%."""
    verdict = _grade(abs(ours - quoted), 0.5 * 10.0**-digits, 0.01 * abs(quoted))
    return Check(claim, "claim", verdict, ours, quoted)


def exceeds(claim: str, value: float, bound: float, error: float = math.nan) -> Check:
    """An inequality. A sampled one holds only by three standard errors, and else partly."""
    margin = 0 if math.isnan(error) else 3 * error
    verdict = (
        "holds" if value > bound + margin else "partly" if value > bound - margin else "differs"
    )
    return Check(claim, "claim", verdict, value, bound, error, (value - bound) / error)
