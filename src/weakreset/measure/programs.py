"""The program of each simulated method of a study."""

from functools import cache

from weakreset.errors import Unavailable
from weakreset.model.system import THRESHOLDS
from weakreset.simulate.generate import generate
from weakreset.simulate.program import Program
from weakreset.study.definition import Definition
from weakreset.study.methods import refusal


@cache
def program_for(study: Definition, method: str) -> Program:
    sides = [side for side in THRESHOLDS if study.setting(side)]
    watched = next(iter(study.observed.values())) if sides else None
    try:
        return generate(study.system, method, watched, sides)
    except Unavailable as error:
        raise refusal(method, error) from None
