"""The keys of a model file."""

import re
from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from weakreset.model.clocks import CLOCKS
from weakreset.model.expressions import NAME
from weakreset.model.validation import Condition, Expression, Schema, Whole, listed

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


class Extreme(Schema):
    largest: Expression | None = None
    smallest: Expression | None = None

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if len(self.plain()) != 1:
            raise ValueError("should have either 'largest' or 'smallest', as in {largest: x}.")
        return self


Hits = Annotated[
    Annotated[Extreme, Tag("[extreme]")] | Annotated[Expression, Tag("[count]")],
    Discriminator(lambda value: "[extreme]" if isinstance(value, dict | Extreme) else "[count]"),
]
Times = Annotated[list[Expression], BeforeValidator(listed), Field(min_length=1, max_length=1000)]


class EventSchema(Schema):
    rate: Expression | None = None
    wait: Expression | None = None
    at: Times | None = None
    when: Condition | None = None
    pause: Expression | None = None
    hits: Hits = "all"
    shared_draw: dict[Name, Expression] = {}
    draw: dict[Name, Expression] = {}
    set: dict[str, Expression] = {}

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        if sum(getattr(self, clock.KEY) is not None for clock in CLOCKS) != 1:
            *keys, last = (f"'{clock.KEY}'" for clock in CLOCKS)
            raise ValueError(f"needs one clock. Give it either {', '.join(keys)} or {last}.")
        if not self.set and self.pause is None:
            raise ValueError("does nothing: its 'set' is missing. Add it.")
        return self


class ModelSchema(Schema):
    format: Format = FORMAT
    parameters: dict[Name, Expression] = {}
    variables: Annotated[dict[Name, VariableSchema], Field(min_length=1, max_length=MAX_VARIABLES)]
    events: Annotated[dict[str, EventSchema], Field(max_length=MAX_EVENTS)] = {}
    observables: dict[Name, Expression] = {}
    copies: Expression | None = None
    lattice: Lattice | None = None
