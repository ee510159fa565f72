"""A single realisation of a field has no theory."""

from weakreset.theory.solver import Solver

SOLVERS: dict[str, Solver] = {}
