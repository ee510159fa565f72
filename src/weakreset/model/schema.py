"""The keys of a model file."""

import re
from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    model_validator,
)

from weakreset.model.clocks import CLOCKS
from weakreset.model.expressions import NAME
from weakreset.model.validation import Expression, Schema, Whole, listed

FORMAT = 1
MAX_VARIABLES = 50
MAX_EVENTS = 200


def _name(name: str) -> str:
    if not re.fullmatch(NAME, name) or len(name) > 100:
        raise ValueError("is not a name. Use up to 100 letters, digits and _, a letter first.")
    if name in ("t", "pi"):
        raise ValueError("is reserved. Choose another name.")
    return name


def _format(version: int) -> int:
    if version != FORMAT:
        raise ValueError(f"is {version}, but this release reads {FORMAT}. Upgrade weakreset.")
    return version


Name = Annotated[str, AfterValidator(_name)]
Format = Annotated[Whole, AfterValidator(_format)]
Lattice = Annotated[list[Expression], BeforeValidator(listed), Field(min_length=1, max_length=2)]


class Interval(Schema):
    below: Expression | None = None
    above: Expression | None = None


class VariableSchema(Schema):
    start: Expression = "0"
    drift: Expression = "0"
    diffusion: Expression = "0"
    hopping: Expression = "0"
    integer: bool = False
    absorb: Interval = Field(default_factory=Interval)
    reflect: Interval = Field(default_factory=Interval)


class EventSchema(Schema):
    rate: Expression | None = None
    wait: Expression | None = None
    hits: Expression = "all"
    shared_draw: dict[Name, Expression] = {}
    draw: dict[Name, Expression] = {}
    set: Annotated[dict[str, Expression], Field(min_length=1)]

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        if sum(getattr(self, clock.KEY) is not None for clock in CLOCKS) != 1:
            keys = " or ".join(f"'{clock.KEY}'" for clock in CLOCKS)
            raise ValueError(f"needs one clock. Give it either {keys}.")
        return self


class ModelSchema(Schema):
    format: Format = FORMAT
    parameters: dict[Name, Expression] = {}
    variables: Annotated[dict[Name, VariableSchema], Field(min_length=1, max_length=MAX_VARIABLES)]
    events: Annotated[dict[str, EventSchema], Field(max_length=MAX_EVENTS)] = {}
    observables: dict[Name, Expression] = {}
    copies: Expression | None = None
    lattice: Lattice | None = None
