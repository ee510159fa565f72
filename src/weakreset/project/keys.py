"""The keys of a project's figures and numbers. docs/projects.md describes them."""

from collections.abc import Mapping
from itertools import chain
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from weakreset.errors import Key
from weakreset.model.document import Document
from weakreset.model.validation import Expression, Number, Schema, Whole, listed
from weakreset.scripts.script import Script

_WIDTHS = {"column": 3.4, "page": 7.0}  # REVTeX's, in inches

Text = Annotated[
    str, BeforeValidator(lambda value: str(value) if isinstance(value, int | float) else value)
]
Names = Annotated[list[Text], BeforeValidator(listed)]
Limits = Annotated[list[Number | None], Field(min_length=2, max_length=2)]
Inches = Annotated[Number, Field(ge=0.5, le=30)]
Scale = Literal["linear", "log"]
Mark = Literal["points", "line", "dashes", "dots", "histogram"]
Corner = Literal["upper right", "upper left", "lower right", "lower left"]
_LOOK = ("label", "color", "mark")
_KEYS_OF = {  # those that go with each source of rows
    "study": ("quantity", "variable", "methods", "with", "x", "y", "contours", *_LOOK),
    "formula": _LOOK,
    "file": ("x", "y", "error", *_LOOK),
    "layers": (),
}
Legend = Literal[
    "best", "none", "above", "upper left", "upper right", "upper center", "lower left",
    "lower right", "lower center", "center left", "center right",
]  # fmt: skip


class MethodLook(Schema):
    label: Text | None = None
    color: Text | None = None
    mark: Mark | None = None


def _by_name(methods: Any) -> Any:
    return methods if isinstance(methods, dict) else {str(name): {} for name in listed(methods)}


class LayerKeys(Schema):
    study: Names = []
    formula: Expression | None = None
    file: str | None = None
    quantity: Text | None = None
    variable: Text | None = None
    methods: (
        Annotated[dict[str, MethodLook], BeforeValidator(_by_name), Field(min_length=1)] | None
    ) = None
    where: dict[str, Annotated[list[Number], BeforeValidator(listed)]] = Field({}, alias="with")
    x: Text | None = None
    y: Text | None = None
    error: Text | None = None
    label: Text | None = None
    color: Text | None = None
    mark: Mark | Literal["map"] | None = None
    contours: Annotated[list[Number], BeforeValidator(listed)] = []

    @model_validator(mode="before")
    @classmethod
    def _curves_is_with(cls, data: Any) -> Any:
        """A study calls its swept values `curves`, so a panel may choose them by that word too."""
        if isinstance(data, dict):
            return {"with" if key == "curves" else key: value for key, value in data.items()}
        return data

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = [key for key in _KEYS_OF if getattr(self, key, None)]
        if len(sources) != 1:
            raise ValueError("needs one of 'study', 'formula' and 'file', or else 'layers'.")
        given = (key for key in self.plain() if key in {*chain(*_KEYS_OF.values())})
        for key in given:
            if key not in _KEYS_OF[sources[0]]:
                raise ValueError(f"has '{key}', which does not go with '{sources[0]}'. Remove it.")
        if self.file and not (self.x and self.y):
            raise ValueError("needs 'x' and 'y', to name the columns of its file.")
        if (self.mark == "map" and not self.study) or (self.contours and self.mark != "map"):
            raise ValueError("needs both a 'study' and 'mark: map' to draw a map.")
        return self


class PanelKeys(LayerKeys):
    """Without `layers`, it is its own one layer."""

    layers: Annotated[list[LayerKeys], Field(max_length=50)] = []
    inset: "PanelKeys | None" = None
    at: Corner = "upper right"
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

    def own_layers(self) -> dict[Key, LayerKeys]:
        """By their keys under this panel."""
        return {("layers", str(i)): layer for i, layer in enumerate(self.layers)} or {(): self}


class FigureKeys(Schema):
    caption: Text = ""
    group: Text | None = None
    panels: Annotated[
        list[PanelKeys],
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

    def all_panels(self) -> dict[Key, PanelKeys]:
        """With their insets, by their keys under this figure."""
        found = {("panels", str(i)): panel for i, panel in enumerate(self.panels)}
        waiting: list[tuple[Key, PanelKeys]] = list(found.items())
        for key, panel in waiting:
            if panel.inset:
                waiting.append(((*key, "inset"), panel.inset))
        return dict(waiting)

    def all_layers(self) -> dict[Key, LayerKeys]:
        return {
            (*key, *inner): layer
            for key, panel in self.all_panels().items()
            for inner, layer in panel.own_layers().items()
        }

    @property
    def used(self) -> list[str]:
        drawn = (name for layer in self.all_layers().values() for name in layer.study)
        return list(dict.fromkeys([*self.studies, *drawn]))

    @property
    def sheets(self) -> list[str]:
        """The data files of its layers."""
        return [layer.file for layer in self.all_layers().values() if layer.file]


class FigureInputs(NamedTuple):
    """All that draws a figure, but for the results of its studies."""

    name: str
    keys: FigureKeys
    written: Document  # where the keys stand, for errors
    script: Script | None = None
    sheets: Mapping[str, Path] = {}  # the data files of its layers, by their names


class NumberKeys(Schema):
    study: Text
    quantity: Text
    method: Text | None = None
    variable: Text | None = None
    at: Number | None = None
    where: dict[str, Number] = Field({}, alias="with")
    digits: Annotated[Whole, Field(ge=1, le=12)] = 4
