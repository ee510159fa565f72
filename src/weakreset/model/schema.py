"""The keys of a model file, and the field types that every schema shares."""

import re
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from weakreset.errors import WeakresetError, excerpt, suggestion
from weakreset.model.clocks import CLOCKS
from weakreset.model.document import Document
from weakreset.model.expressions import NAME, evaluate, parse, tokens

FORMAT = 1
MAX_VARIABLES = 50
MAX_EVENTS = 200


def _explained(function: Any) -> BeforeValidator:
    """Let pydantic add the key to the errors that `function` raises."""

    def validate(value: Any) -> Any:
        try:
            return function(value)
        except WeakresetError as error:
            raise ValueError(error.message) from None

    return BeforeValidator(validate)


def _expression(value: Any) -> str:
    if (
        isinstance(value, bool)
        or not isinstance(value, str | int | float)
        or not str(value).strip()
    ):
        raise ValueError("should be a number or an expression, such as 0.5 or 2*D.")
    return re.sub(r"(?<![\w.]) | (?![\w.])", "", " ".join(tokens(str(value))))


def _number(value: Any) -> float:
    return evaluate(parse(_expression(value), {}), {})


def _whole(value: Any) -> int:
    if re.fullmatch(r"[0-9]{1,100}", str(value)):
        return int(value)  # exactly, however long: this may be a seed
    if not (number := _number(value)).is_integer():
        raise ValueError(f"is {number:g}, but should be a whole number.")
    return int(number)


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


def listed(value: Any) -> Any:
    """A single value where a list is expected stands for a list of one."""
    return value if isinstance(value, list | dict) else [value]


Expression = Annotated[str, _explained(_expression)]
Number = Annotated[float, _explained(_number)]
Whole = Annotated[int, _explained(_whole)]
Name = Annotated[str, AfterValidator(_name)]
Format = Annotated[Whole, AfterValidator(_format)]
Lattice = Annotated[list[Expression], BeforeValidator(listed), Field(min_length=1, max_length=2)]


class Schema(BaseModel):
    """A mapping that refuses unknown keys. A key left empty takes its default."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        data = {} if data is None else data
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in data:
            if key not in known:
                raise _UnknownKey(key, f"is not a known key. {suggestion(key, known)}")
        return {key: value for key, value in data.items() if value is not None}

    def plain(self, **options: Any) -> dict[str, Any]:
        """The values that differ from their defaults, in one spelling."""
        return self.model_dump(by_alias=True, exclude_defaults=True, **options)


class _UnknownKey(ValueError):
    pass


S = TypeVar("S", bound=Schema)

_PHRASES = {
    "missing": "is missing. Add it.",
    "dict_type": "should be a mapping, written as 'key: value'.",
    "model_type": "should be a mapping, written as 'key: value'.",
    "list_type": "should be a list, written as [a, b].",
}


def validated(schema: type[S], document: Document) -> S:
    """The document as a `schema`, or one error that names the first thing wrong with it."""
    try:
        return schema.model_validate(document.data)
    except ValidationError as errors:
        error = errors.errors()[0]
    # Brackets mark pydantic's own steps, and our tags of union members.
    key = tuple(str(part) for part in error["loc"] if not str(part).startswith("["))
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, _UnknownKey):
        key, message = (*key, cause.args[0]), cause.args[1]
    elif error["type"] == "literal_error":
        word, choices = str(error["input"]), re.findall(r"'(\w+)'", error["ctx"]["expected"])
        message = f"cannot be {excerpt(word)}. {suggestion(word, choices)}"
    else:
        usual = re.sub(r"^\w+ should", "should", error["msg"]).replace(" after validation", "")
        message = str(cause or _PHRASES.get(error["type"], f"{usual}."))
    raise WeakresetError(message, key, document.place(key))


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
