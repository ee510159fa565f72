"""How each method looks, and what a legend calls it."""

from typing import Any, NamedTuple

from weakreset.data.fit import DATA
from weakreset.data.methods import FORMULA
from weakreset.plot import style


class Look(NamedTuple):
    label: str
    color: str
    dashes: Any
    marker: str = "o"
    hollow: bool = False
    mark: str = ""  # one of those that a panel can choose; by default it follows from the rows


LOOKS = {
    "jump": Look("real process", style.BLACK, "-"),
    "weighted_ensemble": Look("weighted ensemble", style.BLUE, "-", "D"),
    "exact": Look("exact theory", style.GREY, "-"),
    "sde": Look("SDE", style.RED, (0, (3, 1)), "s", hollow=True),
    "fokker_planck": Look("Fokker–Planck", style.RED, (0, (5, 1.5))),
    "lna": Look("linear noise", style.BLUE, (0, (5, 1.5, 1, 1.5))),
    "next_order": Look("next order", style.CYCLE[6], (0, (2.5, 1))),
    "mean_drift": Look("mean drift", style.GREEN, (0, (1, 1.3))),
    "deterministic": Look("deterministic", style.PURPLE, (0, (3, 1, 1, 1, 1, 1))),
    DATA: Look("data", style.BLACK, "-"),
    FORMULA: Look("formula", style.AMBER, (0, (8, 1.5))),
}
