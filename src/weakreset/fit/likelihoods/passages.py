"""The likelihood of raw passage times: the flux through the exit, or what is left if censored."""

from functools import partial

import numpy as np

from weakreset.data.grids import Array, in_ranges
from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import Unavailable
from weakreset.fit.likelihoods import FLOOR, Forecast, Terms
from weakreset.fit.likelihoods.discretised import Discretised, Evolution, scalar_of, total_of
from weakreset.fit.likelihoods.mesh import Motion, Needs
from weakreset.fit.question import Question
from weakreset.model.distributions import quantile
from weakreset.model.process import Process
from weakreset.model.system import Values

_BLOCK = 4096  # times whose laws are held at once
_WAY = np.linspace(0, 1, 24)  # the places between the start and the thresholds that are resolved


class Passages:
    def __init__(self, question: Question, process: Process) -> None:
        self.question, self.process = question, process
        self.times, self.is_censored = question.data.times, question.data.values > 0
        self._meshes: dict[int, Discretised] = {}

    def _start(self, values: Values) -> tuple[str, list[float]]:
        return Dynamics(self.question.system, values, self.process).starts[0]

    def near(self, values: Values, level: int) -> Terms:
        needs, mesh = self._needs(values, level), self._meshes.get(level)
        if not (mesh and mesh.suits(values, needs)):
            mesh = self._meshes[level] = Discretised(self.process, values, needs, level)
        return partial(self._terms, mesh)

    def _needs(self, values: Values, level: int) -> Needs:
        scalar, (name, arguments) = scalar_of(self.process, values), self._start(values)
        low, high = (end.position for end in scalar.ends)
        starts = np.array(arguments) if name == "choice" else quantile(name, arguments, _WAY[1:-1])
        if not np.any((low < starts) & (starts < high)):
            raise Unavailable("every run ends at its start")
        exits = [end.position for end in scalar.ends if end.kind == "passed"]
        ends = np.append(starts.clip(low, high), exits)
        x = ends.min() + np.ptp(ends) * _WAY
        x = np.round(x.clip(low + 0.5, high - 0.5)) if scalar.integer else x
        motion, length = Motion(scalar, x, 3 * np.ptp(ends) + 1e-300), np.ptp(ends)
        widths = motion.width(self.times[0], level).clip(length / 16 * 0.6**level, length / 3)
        return Needs(x, widths, motion.spread(self.times[-1]) + widths, self.times[-1])

    def _law(self, mesh: Discretised, values: Values) -> tuple[Array, Array]:
        """The density and the survival at each time. A run that is absorbed never passes."""
        basis, matrix = mesh.at(values)
        has_passed = np.array(
            [False] * basis.size + [e.kind == "passed" for e in basis.scalar.ends]
        )
        seen = np.column_stack([matrix @ has_passed, total_of(basis) * ~has_passed])
        start = basis.landing(basis.scalar.start(*self._start(values)), np.zeros(1)).toarray()
        evolution, found = Evolution(matrix, self.times[0]), []
        for rows in in_ranges(len(self.times), _BLOCK):
            laws = start.repeat(len(rows), axis=0)
            found.append(evolution.advanced(laws, self.times[rows.start : rows.stop]) @ seen)
        density, survival = np.vstack(found).T.clip(0)
        return density + FLOOR / self.times[-1], survival + FLOOR

    def _terms(self, mesh: Discretised, values: Values) -> Array:
        density, survival = self._law(mesh, values)
        return np.log(np.where(self.is_censored, survival, density))

    def forecast(self, values: Values, level: int) -> Forecast:
        """Its band is that of the share of runs which last, as Kaplan and Meier estimate it."""
        self.near(values, level)
        survival = self._law(self._meshes[level], values)[1].clip(0, 1)
        at_risk = np.arange(len(survival), 0, -1)
        hazards = np.diff(-np.log(survival), prepend=0).clip(0)
        margin = np.exp(1.96 * np.sqrt(np.cumsum(hazards / at_risk)))
        band = np.array([survival, survival / margin, np.minimum(survival * margin, 1)])
        return Forecast(1 - survival, np.where(self.is_censored, 1, 1 - survival), band)
