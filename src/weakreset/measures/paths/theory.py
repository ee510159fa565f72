"""The prediction for sample paths, which is the deterministic path."""

from functools import partial

from weakreset.theory.solver import pointwise
from weakreset.theory.transient import along_mean_path

SOLVERS = {"deterministic": pointwise(partial(along_mean_path, quantity="path"))}
