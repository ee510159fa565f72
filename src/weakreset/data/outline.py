"""What a study says, as plain data. Jobs and results hold this, so that they need no algebra."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from weakreset.data.methods import METHODS


class CurveOutline(NamedTuple):
    swept: dict[str, float]  # its value of each `curves` parameter
    identity: dict[str, Any]  # all that fixes its results, apart from the method, seed and code
    theory_points: list[dict[str, float]]  # the swept values at which theory is solved


class Formula(NamedTuple):
    """A closed form that a study states for one quantity of one variable."""

    quantity: str
    variable: str
    text: str  # an expression, or 'script.py:function'
    describes: str  # the solved method that it should equal
    label: str
    where: dict[str, float]  # it holds only for the curves with these values

    @property
    def script(self) -> str | None:
        return self.text.rpartition(":")[0] or None


class Optimum(NamedTuple):
    """The quantity whose best value a study seeks along its sweep."""

    quantity: str
    sign: int  # 1 for a minimum and −1 for a maximum


@dataclass(frozen=True)
class Outline:
    name: str
    document: str  # the study with its model written out, as the JSON of a `Document`
    settings: dict[str, Any]  # of the measure
    along: str | None
    variables: list[str]  # what is observed, or recorded at a passage
    optimum: Optimum | None
    curves: list[CurveOutline]
    methods: list[str]
    optional: list[str]  # the methods that nobody named, and that may fail with only a note
    left_out: list[str]  # a note on each method that does not apply
    formulas: list[Formula]
    master_seed: int
    seed: int
    realisations: int
    shard_size: int
    single_runs: bool  # whether each realisation is shown, and none is averaged

    @property
    def kind(self) -> str:
        return self.settings["kind"]

    @property
    def model(self) -> dict[str, Any]:
        return self.curves[0].identity["model"]

    @property
    def simulated(self) -> list[str]:
        return [method for method in self.methods if METHODS[method].simulated]

    @property
    def solved(self) -> list[str]:
        return [method for method in self.methods if not METHODS[method].simulated]
