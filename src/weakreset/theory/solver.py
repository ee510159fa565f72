"""The interface by which a measure declares how each method solves it, and when it cannot."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from weakreset.data.series import Series
from weakreset.model.system import System
from weakreset.theory.problem import Problem

# Returns the reason why a solver cannot apply to a model, or None. It must only inspect the model.
# A failure that shows only during the solve is raised from there, as `Unavailable`.
Obstacle = Callable[[System], str | None]


class Solver(NamedTuple):
    solve: Callable[[list[Problem]], list[list[Series]]]  # the results at each of several points
    obstacles: tuple[Obstacle, ...] = ()
    shared_by: Callable[[Problem], Hashable] = id  # problems with equal keys are solved together

    def obstacle(self, system: System) -> str | None:
        """The first reason why this solver cannot apply to the model, or None."""
        return next(filter(None, (obstacle(system) for obstacle in self.obstacles)), None)


def pointwise(solve: Callable[[Problem], list[Series]], *obstacles: Obstacle) -> Solver:
    """A solver that takes one point at a time."""
    return Solver(lambda problems: list(map(solve, problems)), obstacles)


def on_lattice(system: System) -> str | None:
    return "it is not solved on a lattice" if system.dimensions else None
