"""One point of a study while it is being planned."""

from typing import Any

import sympy

from weakreset.data.notes import Note
from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import WeakresetError, at
from weakreset.model.sweeps import Range, swept_values
from weakreset.model.system import System, Values


class Setup:
    """What a measure needs to plan one point: the model, its parameter values and its dynamics."""

    def __init__(
        self, system: System, observed: dict[str, sympy.Expr], swept: Values, values: Values
    ) -> None:
        self.dynamics = Dynamics(system, values)
        self.system, self.observed, self.swept = system, observed, swept
        self.values = self.dynamics.values
        self.terms = sympy.Tuple(*system.dynamic_expressions, *observed.values())
        self.notes: list[Note] = []

    def number(self, settings: Any, key: str) -> float:
        """The value of a setting at this point."""
        with at(key):
            return self.system.number(getattr(settings, key), self.values)

    def time(self, settings: Any, key: str, *, zero: bool = False) -> float | None:
        """The value of a time setting, or None if absent. It must be positive, or ≥ 0 if `zero`."""
        if getattr(settings, key) is None:
            return None
        if (value := self.number(settings, key)) < 0 or (value == 0 and not zero):
            raise WeakresetError(f"is {value:g}. Make it positive.", (key,))
        return value

    def numbers(self, sweep: Range | list[str]) -> list[float]:
        return swept_values(sweep, self.system, self.values)

    def note(self, text: str) -> None:
        self.notes.append(Note(text, points=[self.swept]))
