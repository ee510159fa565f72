"""A snapshot is one random realisation of a field, so no solver predicts it."""

from weakreset.theory.solver import Solver

SOLVERS: dict[str, Solver] = {}
