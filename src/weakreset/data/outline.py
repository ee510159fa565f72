"""What a study says, as plain data. Jobs and results hold this, so that they need no algebra."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from weakreset.data.fit import FitOutline
from weakreset.data.methods import METHODS
from weakreset.data.notes import Note
from weakreset.data.quantity import Quantity
from weakreset.scripts.script import Script


class CurveOutline(NamedTuple):
    swept: dict[str, float]  # its value of each `curves` parameter
    identity: dict[str, Any]  # all that fixes its results, apart from the method, seed and code
    of_runs: dict[str, Any]  # the same, without the parameters and observables that no run reads
    theory_points: list[dict[str, float]]  # the swept values at which theory is solved
    is_count: bool  # whether the parameter `along` has no meaning between its values


class Formula(NamedTuple):
    """A closed form that a study states for one quantity of one variable."""

    quantity: str
    variable: str
    text: str  # an expression, or 'script.py:function'
    describes: str  # the solved method that it should equal
    label: str
    where: dict[str, float]  # it holds only for the curves with these values
    is_approximate: bool = False  # as a limit law is
    script: Script | None = None  # in a project, if `text` names one


class Derived(NamedTuple):
    text: str  # an expression in other quantities
    quantity: Quantity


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
    notes: list[Note]  # on each method that does not apply
    derived: list[Derived]
    formulas: list[Formula]
    master_seed: int
    seed: int
    realisations: int
    is_counted: bool  # whether the study sets that number, which is otherwise the least
    precision: dict[str, float]  # the relative standard error that it asks for, by quantity
    budget: float  # the nominal minutes that settling may add, for each point and method
    open_keys: list[str]  # the settings of the measure that it leaves to us
    shard_size: int
    single_runs: bool  # whether each realisation is shown, and none is averaged
    is_map: bool  # whether all its points are solved at once
    fit: FitOutline | None  # if it has data
    # Holds the `Definition` once there is one, so that its algebra is done once. It is not pickled.
    memory: list[Any] = field(default_factory=list, compare=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "memory"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, memory=memory_of(state["document"]))

    @property
    def kind(self) -> str:
        """That of its measure, which only a fit can do without."""
        return self.settings["kind"]

    @property
    def measured_optimum(self) -> Optimum | None:
        """The `optimum`, unless that is of a derived quantity."""
        names = (derived.quantity.name for derived in self.derived)
        return None if self.optimum and self.optimum.quantity in names else self.optimum

    @property
    def all_variables(self) -> list[str]:
        """Those of the measure, and what the rows of a fit have in their place."""
        return self.variables + (self.fit.columns + self.fit.parameters if self.fit else [])

    @property
    def model(self) -> dict[str, Any]:
        return self.curves[0].identity["model"]

    @property
    def simulated(self) -> list[str]:
        return [method for method in self.methods if METHODS[method].simulated]

    @property
    def solved(self) -> list[str]:
        return [method for method in self.methods if not METHODS[method].simulated]


@lru_cache(maxsize=1)
def memory_of(document: str) -> list[Any]:
    """The memory that a worker gives to the outline of each of its calls."""
    return []
