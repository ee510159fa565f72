"""The program of each simulated method of a study."""

from weakreset.caching import cached_on_owner
from weakreset.data.methods import METHODS
from weakreset.model.process import PROCESSES
from weakreset.simulate.compile.generate import generated
from weakreset.simulate.compile.program import Program
from weakreset.simulate.kernels.choice import Task, kernel_for
from weakreset.study.definition import Definition


@cached_on_owner
def program_for(study: Definition, method: str) -> Program:
    process = PROCESSES[METHODS[method].process](study.system)
    watched, sides = next(iter(study.observed.values())), list(study.measure.thresholds())
    exact = study.measure.needs_exact_states() and not METHODS[method].splits
    kernel = kernel_for(Task(process, watched if sides else None, exact))
    return generated(process, kernel, watched, sides)
