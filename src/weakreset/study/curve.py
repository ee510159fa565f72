"""One curve of a study: its points, the finer grid of its theory, and what identifies it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from weakreset.caching import cached_on_owner
from weakreset.errors import at
from weakreset.model.sweeps import Range, distinct, swept_values
from weakreset.model.system import Values
from weakreset.study.counts import sweeps_a_count

if TYPE_CHECKING:
    from weakreset.study.definition import Definition

_THEORY_POINTS = 30


@dataclass(frozen=True)
class Curve:
    """One value of each `curves` parameter, with all its `along` values."""

    study: "Definition"
    swept: Values

    @cached_on_owner
    def points(self, refine: int = 1) -> list[Values]:
        """The swept values at each point, in the order in which the model declares them."""
        study, points = self.study, [self.swept]
        if study.along:
            with study.document.blame(), at("along", study.along):
                base = study.system.values(self.swept)
                values = distinct(
                    swept_values(study.schema.along[study.along], study.system, base, refine)
                )
            points = [self.swept | {study.along: value} for value in values]
        return [{name: p[name] for name in study.system.constants if name in p} for p in points]

    @cached_property
    def is_count(self) -> bool:
        """Whether the swept parameter has no meaning between its values."""
        study, points = self.study, self.points()
        return len(points) > 1 and sweeps_a_count(study, points)

    @property
    def is_continuous(self) -> bool:
        """Whether theory can be solved between the values of the sweep."""
        has_gaps = len(self.points()) > 1 and self.study.measure.solves_between_points()
        return has_gaps and not self.is_count

    def theory_points(self) -> list[Values]:
        """A finer sweep that contains the simulated one, and draws as a smooth line."""
        study, points = self.study, self.points()
        if study.is_mapped or not (study.along and self.is_continuous):
            return points
        values = sorted(point[study.along] for point in points)
        refine = math.ceil(_THEORY_POINTS / (len(values) - 1))
        if isinstance(study.schema.along[study.along], Range):
            return self.points(refine)
        finer = np.interp(
            np.arange(1, refine * (len(values) - 1)) / refine, range(len(values)), values
        )
        between = [float(f"{value:.12g}") for i, value in enumerate(finer, 1) if i % refine]
        return [points[0] | {study.along: value} for value in sorted(values + between)]

    @cached_property
    def identity(self) -> dict[str, Any]:
        """All that fixes this curve's results, apart from the method, seed and code."""
        system = self.study.system
        points = self.points()
        return {
            "model": system.schema.plain(exclude={"parameters", "format"}),
            "measure": self.study.measure.plain(),
            "along": self.study.along,
            "swept": points,
            "values": [system.values(point) for point in points],
        }

    @property
    def of_runs(self) -> dict[str, Any]:
        """Its `identity`, as far as that decides its runs."""
        used, model = self.study.read_by_runs, dict(self.identity["model"])
        observables = model.pop("observables", {})
        model |= {"observables": {k: text for k, text in observables.items() if k in used}}
        values = [{k: v for k, v in one.items() if k in used} for one in self.identity["values"]]
        return self.identity | {"model": model, "values": values}
