"""The program of each simulated method of a study."""

from weakreset.caching import cached_on_owner
from weakreset.data.methods import METHODS
from weakreset.model.process import PROCESSES
from weakreset.simulate.generate import generate
from weakreset.simulate.program import Program
from weakreset.study.definition import Definition


@cached_on_owner
def program_for(study: Definition, method: str) -> Program:
    process = PROCESSES[METHODS[method].process](study.system)
    return generate(process, next(iter(study.observed.values())), list(study.measure.thresholds()))
