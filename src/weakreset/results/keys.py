"""The keys of a project's figures and numbers. docs/projects.md describes them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from weakreset.model.validation import Number, Schema, Whole, listed

_WIDTHS = {"column": 3.4, "page": 7.0}  # REVTeX's, in inches

Text = Annotated[
    str, BeforeValidator(lambda value: str(value) if isinstance(value, int | float) else value)
]
Names = Annotated[list[Text], BeforeValidator(listed)]
Limits = Annotated[list[Number | None], Field(min_length=2, max_length=2)]
Inches = Annotated[Number, Field(ge=0.5, le=30)]
Scale = Literal["linear", "log"]
Legend = Literal[
    "best", "none", "above", "upper left", "upper right", "upper center", "lower left",
    "lower right", "lower center", "center left", "center right",
]  # fmt: skip


class MethodLook(Schema):
    label: Text | None = None
    color: Text | None = None
    mark: Literal["points", "line", "dashes", "dots", "histogram"] | None = None


def _by_name(methods: Any) -> Any:
    return methods if isinstance(methods, dict) else {str(name): {} for name in listed(methods)}


class Panel(Schema):
    study: Annotated[Names, Field(min_length=1)]
    quantity: Text | None = None
    variable: Text | None = None
    methods: (
        Annotated[dict[str, MethodLook], BeforeValidator(_by_name), Field(min_length=1)] | None
    ) = None
    where: dict[str, Annotated[list[Number], BeforeValidator(listed)]] = Field({}, alias="with")
    letter: Text | None = None
    title: Text | None = None
    xlabel: Text | None = None
    ylabel: Text | None = None
    xscale: Scale | None = None
    yscale: Scale | None = None
    xlim: Limits | None = None
    ylim: Limits | None = None
    legend: Legend = "best"
    csv: Literal["drawn", "all", "none"] = "drawn"

    @model_validator(mode="before")
    @classmethod
    def _curves_is_with(cls, data: Any) -> Any:
        """A study calls its swept values `curves`, so a panel may choose them by that word too."""
        if isinstance(data, dict):
            return {"with" if key == "curves" else key: value for key, value in data.items()}
        return data


class FigureKeys(Schema):
    caption: Text = ""
    group: Text | None = None
    panels: Annotated[
        list[Panel],
        BeforeValidator(lambda v: v if isinstance(v, list) else [v]),
        Field(max_length=26),
    ] = []
    columns: Annotated[Whole, Field(ge=1, le=26)] | None = None
    width: Annotated[Inches, BeforeValidator(lambda v: _WIDTHS.get(str(v), v))] | None = None
    height: Inches | None = None
    script: str | None = None
    studies: Names = []
    files: Names = []

    @model_validator(mode="after")
    def _panels_or_script(self) -> Self:
        if self.panels and self.script:
            raise ValueError("has both 'panels' and a 'script'. Remove one of the two.")
        if not self.panels and not (self.studies and (self.script or len(self.studies) == 1)):
            raise ValueError("needs 'panels', or a 'script' and the 'studies' that it draws.")
        return self

    @property
    def used(self) -> list[str]:
        return list(
            dict.fromkeys([*self.studies, *(s for panel in self.panels for s in panel.study)])
        )


class NumberKeys(Schema):
    study: Text
    quantity: Text
    method: Text | None = None
    variable: Text | None = None
    at: Number | None = None
    where: dict[str, Number] = Field({}, alias="with")
    digits: Annotated[Whole, Field(ge=1, le=12)] = 4
