"""The keys of a study file."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from weakreset.data.methods import METHODS
from weakreset.errors import excerpt, suggestion
from weakreset.fit.schema import DataSchema, FitSchema
from weakreset.model.schema import FORMAT, Format, Lattice, Name
from weakreset.model.sweeps import Sweep
from weakreset.model.validation import Expression, Number, Schema, Whole, listed
from weakreset.study.formulas import Formulas

MAX_REALISATIONS = 10**9
DRAWN = "[drawn]"  # stands for the quantities of the default figure. Errors leave out brackets


def _method(name: str) -> str:
    if name not in METHODS:
        raise ValueError(f"cannot be {excerpt(name)}. {suggestion(name, METHODS)}")
    return name


def _share(value: Any) -> Any:
    return f"({value.strip()[:-1]})/100" if str(value).strip().endswith("%") else value


def _is_small(share: float) -> float:
    if not 0 < share < 1:
        raise ValueError(f"is {share:g}. Write a share between 0 and 1, such as 0.01 or 1%.")
    return share


def _by_quantity(precision: Any) -> Any:
    return precision if isinstance(precision, dict) else {DRAWN: precision}


Share = Annotated[Number, BeforeValidator(_share), AfterValidator(_is_small)]
Method = Annotated[str, AfterValidator(_method)]
Count = Annotated[Whole, Field(ge=1, le=MAX_REALISATIONS)]
Seed = Annotated[Whole, Field(ge=0)]


class OptimumSchema(Schema):
    minimum: str | None = None
    maximum: str | None = None

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if len(self.plain()) != 1:
            raise ValueError(
                "should have either 'minimum' or 'maximum', as in {minimum: mean_time}."
            )
        return self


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
    optimum: OptimumSchema | None = None
    measure: dict[str, Any] | None = None
    data: DataSchema | None = None
    fit: FitSchema = {}
    derived: dict[Name, Expression] = {}
    formulas: Formulas = {}
    methods: Annotated[list[Method], BeforeValidator(listed), Field(min_length=1)] | None = None
    realisations: Count | None = None
    precision: Annotated[dict[str, Share], BeforeValidator(_by_quantity)] | None = None
    budget: Annotated[Number, Field(ge=0, le=1e6)] = 1
    seed: Seed | None = None
    shard_size: Count | None = None
