"""What a study asks of its data: how they were observed, and which parameters are free."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy

from weakreset.data.fit import Dataset
from weakreset.data.grids import Array
from weakreset.data.methods import METHODS
from weakreset.errors import Unavailable
from weakreset.fit.observation import Observation
from weakreset.model.expressions import TIME
from weakreset.model.process import PROCESSES, Process, diffusion_approximation, non_poisson
from weakreset.model.system import THRESHOLDS, System, Values


@dataclass(frozen=True)
class Question:
    system: System
    data: Dataset
    bounds: dict[str, list[float]]
    observations: list[Observation]  # none for passage times
    is_stationary: bool  # or else the first row only sets the state
    thresholds: dict[str, str]  # of a passage, for its variable `watched`
    watched: sympy.Expr | None

    @property
    def is_passage(self) -> bool:
        return not self.observations

    def values(self, fitted: Values) -> Values:
        values = self.system.values(fitted)
        for side, text in self.thresholds.items():
            values[THRESHOLDS[side].name] = self.system.number(text, values)
        return values

    @cached_property
    def counts(self) -> Array:
        """Whether each entry of the data is a term of the likelihood."""
        return (self.data.times > self.data.times[0]) | self.is_stationary | self.is_passage

    @cached_property
    def of_columns(self) -> list[tuple[Observation, Array]]:
        """Each observation, and the indices of its entries."""
        return [
            (o, np.flatnonzero(self.data.columns == i)) for i, o in enumerate(self.observations)
        ]

    @cached_property
    def straightened(self) -> tuple[Array, Array]:
        """The values as `Observation.straightened` gives them, and their `log_stretch`."""
        z, stretch = np.empty((2, len(self.data.values)))
        for observation, rows in self.of_columns:
            y = self.data.values[rows]
            z[rows], stretch[rows] = observation.straightened(y), observation.log_stretch(y)
        return z, stretch

    def process(self, method: str) -> Process:
        """That which a method describes, unless its form keeps the method from these data."""
        system = self.system
        if system.has_copies or system.dimensions:
            raise Unavailable("a model with copies or a lattice has no likelihood here")
        if system.protocol:
            raise Unavailable(f"it cannot follow {system.protocol}")
        reads_time = system.forced or any(
            (o.centre + o.variance).has(TIME) for o in self.observations
        )
        if system.forced and self.is_stationary:
            raise Unavailable("a model that reads t has no stationary law to begin with")
        if method == "lna":
            if self.is_passage:
                raise Unavailable("it gives no passage times")
            return diffusion_approximation(system)
        if len(system.state) > 1 or reads_time:
            raise Unavailable("its likelihood is for one variable, in a model that does not read t")
        if METHODS[method].is_real and (reason := non_poisson(system)):
            raise Unavailable(reason)
        if self.is_passage and self.watched not in system.state:
            raise Unavailable("its likelihood is for a passage of the variable itself")
        if len(self.observations) > 1 and not all(one.noise for one in self.observations):
            raise Unavailable("several columns of one variable must each have a noise")
        process = PROCESSES[METHODS[method].process](system)
        is_continuous = not system.variables[0].integer
        for one in self.observations:
            if is_continuous and process.covariance[0] == 0 and not one.noise:
                raise Unavailable(
                    f"without a diffusion, exact values have no density. Give '{one.name}' a "
                    f"noise, as in 'normal({one.centre}, tau)', or the variable a 'diffusion'"
                )
        return process

    def obstacle(self, method: str) -> str | None:
        try:
            self.process(method)
        except Unavailable as error:
            return error.message
        return None

    def is_approximate(self, method: str) -> bool:
        system = self.system
        if method != "lna":
            return method == "fokker_planck" and bool(system.events)
        process = diffusion_approximation(system)
        seen = (term for one in self.observations for term in (one.variance, *one.gradient))
        is_linear = not sympy.Tuple(process.jacobian, process.covariance, *seen).has(*system.state)
        return bool(system.events) or system.bounded or not is_linear
