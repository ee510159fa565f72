"""A solver: how one method answers one measure, and what stands in its way."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from weakreset.data.series import Series
from weakreset.model.system import System
from weakreset.theory.problem import Problem

# Says why a solver cannot apply to a model, or gives None. It may not solve anything: what shows
# only in the solve is raised from there as `Unavailable`.
Obstacle = Callable[[System], str | None]


class Solver(NamedTuple):
    solve: Callable[[list[Problem]], list[list[Series]]]  # the results at each of several points
    obstacles: tuple[Obstacle, ...] = ()
    shared_by: Callable[[Problem], Hashable] = id  # points that agree in this are solved together

    def obstacle(self, system: System) -> str | None:
        return next(filter(None, (obstacle(system) for obstacle in self.obstacles)), None)


def pointwise(solve: Callable[[Problem], list[Series]], *obstacles: Obstacle) -> Solver:
    """A solver that takes one point at a time."""
    return Solver(lambda problems: list(map(solve, problems)), obstacles)


def on_lattice(system: System) -> str | None:
    return "it is not solved on a lattice" if system.dimensions else None
