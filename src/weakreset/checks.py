"""The public tools for checks and claims in a script. docs/api.md describes them."""

from weakreset.results.checks.check import Check, Skip, about
from weakreset.results.checks.claims import agrees, computed, deviates, exceeds, sampled
from weakreset.results.checks.statistics import curve, equal, number

__all__ = [
    "Check",
    "Skip",
    "about",
    "agrees",
    "computed",
    "curve",
    "deviates",
    "equal",
    "exceeds",
    "number",
    "sampled",
]
