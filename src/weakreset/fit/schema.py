"""The keys `data` and `fit` of a study."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from weakreset.model.schema import Name
from weakreset.model.validation import Expression, Number, Schema


class DataSchema(Schema):
    file: str
    time: str | None = None
    unit: Literal["seconds", "minutes", "hours", "days", "weeks", "months", "years"] | None = None
    observe: dict[str, Expression] = {}
    begin: Literal["stationary"] | None = None
    passage: str | None = None
    censored: str | None = None

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        given = self.plain().keys() - {"file"}
        is_series = {"time", "observe"} <= given <= {"time", "observe", "unit", "begin"}
        if not (is_series or {"passage"} <= given <= {"passage", "censored"}):
            raise ValueError(
                "should be a series, as in {file: a.csv, time: year, observe: {count: n}}, or "
                "passage times, as in {file: a.csv, passage: time, censored: stopped}."
            )
        return self


def _two(bounds: Any) -> Any:
    if not isinstance(bounds, list) or len(bounds) != 2 or "inf" in str(bounds).lower():
        raise ValueError("should be a lower and an upper bound, both finite, such as [0.01, 10].")
    return bounds


def _rising(bounds: list[float]) -> list[float]:
    if bounds[0] >= bounds[1]:
        raise ValueError("must have the lower bound first. To fix a value, take it out of 'fit'.")
    return bounds


def _by_name(fit: Any) -> Any:
    if not isinstance(fit, dict):
        raise ValueError("should give each parameter its bounds, as in {k: [0.01, 10]}.")
    return fit


Bounds = Annotated[list[Number], BeforeValidator(_two), AfterValidator(_rising)]
FitSchema = Annotated[dict[Name, Bounds], BeforeValidator(_by_name)]
