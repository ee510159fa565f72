"""Lists and ranges of values, as a study gives them for its sweeps and its times."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag

from weakreset.errors import WeakresetError
from weakreset.model.system import System, Values
from weakreset.model.validation import Expression, Schema, Whole, listed

MAX_POINTS = 10_000

Expressions = Annotated[list[Expression], BeforeValidator(listed), Field(min_length=1)]


class Range(Schema):
    first: Expression = Field(alias="from")
    to: Expression
    points: Annotated[Whole, Field(ge=1, le=MAX_POINTS)]
    spacing: Literal["linear", "log"] = "linear"


Sweep = Annotated[
    Annotated[Range, Tag("[range]")]
    | Annotated[Expressions, Field(max_length=MAX_POINTS), Tag("[list]")],
    Discriminator(lambda value: "[range]" if isinstance(value, dict | Range) else "[list]"),
]


def swept_values(
    sweep: Range | list[str], system: System, values: Values, refine: int = 1
) -> list[float]:
    """The numbers of a list or a range. Each interval of a range is split into `refine` parts."""
    if isinstance(sweep, list):
        return [system.number(text, values) + 0.0 for text in sweep]
    first, last = (system.number(text, values) for text in (sweep.first, sweep.to))
    count = (sweep.points - 1) * refine + 1
    if sweep.spacing == "log":
        if first <= 0 or last <= 0:
            raise WeakresetError("has log spacing, so 'from' and 'to' must be positive.")
        return [float(f"{value:.12g}") for value in np.geomspace(first, last, count)]
    # Rounded, so that a grid through 0 hits 0, and 0.15 is the 0.15 that a list would give.
    digits = 12 - math.ceil(math.log10(max(abs(first), abs(last), 1e-290)))
    return [round(float(value), digits) + 0.0 for value in np.linspace(first, last, count)]


def distinct(values: list[float]) -> list[float]:
    if len(set(values)) < len(values):
        raise WeakresetError("has a value twice. Remove the repeat.")
    return values
