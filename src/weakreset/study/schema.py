"""The keys of a study file."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from weakreset.model.schema import (
    FORMAT,
    Expression,
    Format,
    Lattice,
    Name,
    Schema,
    Whole,
    listed,
)

MAX_POINTS = 10_000
MAX_REALISATIONS = 10**9

Method = Literal["jump", "exact", "sde", "fokker_planck", "lna", "mean_drift", "deterministic"]
Count = Annotated[Whole, Field(ge=1, le=MAX_REALISATIONS)]
Seed = Annotated[Whole, Field(ge=0)]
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


class Bins(Schema):
    first: Expression = Field(alias="from")
    to: Expression
    count: Expression = "60"


class Measure(Schema):
    kind: str
    dt: Expression | None = None


class _OfVariables(Measure):
    variable: Annotated[list[str], BeforeValidator(listed), Field(min_length=1)] | None = None


class _AtTimes(_OfVariables):
    times: Sweep
    burn_in: Expression | None = None


class _Distribution(_AtTimes):
    bins: Bins | None = None


class _Paths(_OfVariables):
    duration: Expression
    burn_in: Expression | None = None
    every: Expression | None = None


class _Stationary(_Paths):
    bins: Bins | None = None


class _Spectrum(_Stationary):
    over: Literal["frequency", "wavenumber"] = "frequency"


class _FirstPassage(_OfVariables):
    below: Expression | None = None
    above: Expression | None = None
    max_time: Expression | None = None
    bins: Bins | None = None

    @model_validator(mode="after")
    def _some_threshold(self) -> Self:
        if self.below is None and self.above is None:
            raise ValueError("has no threshold. Give it 'below', 'above' or both.")
        return self


class _PairCovariance(_OfVariables):
    of: Expression | None = None
    times: Sweep | None = None
    average_over: Annotated[Expressions, Field(min_length=2, max_length=2)] | None = None
    burn_in: Expression | None = None
    every: Expression | None = None

    @model_validator(mode="after")
    def _one_timing(self) -> Self:
        if (self.times is None) == (self.average_over is None):
            raise ValueError("needs either 'times' or 'average_over'. Give one of them.")
        return self


MEASURES: dict[str, type[Measure]] = {
    "paths": _Paths,
    "stationary": _Stationary,
    "first_passage": _FirstPassage,
    "spectrum": _Spectrum,
    "pair_covariance": _PairCovariance,
    "snapshot": _AtTimes,
    "moments": _AtTimes,
    "distribution": _Distribution,
}


class StudySchema(Schema):
    format: Format = FORMAT
    model: Any
    parameters: dict[Name, Expression] = {}
    start: Any = None  # checked as a part of the model, like `measure` by its kind
    observables: dict[Name, Expression] = {}
    copies: Expression | None = None
    lattice: Lattice | None = None
    curves: dict[Name, Sweep] = {}
    along: Annotated[dict[Name, Sweep], Field(max_length=1)] = {}
    measure: dict[str, Any]
    methods: Annotated[list[Method], BeforeValidator(listed), Field(min_length=1)] | None = None
    realisations: Count | None = None
    seed: Seed | None = None
    shard_size: Count | None = None
