"""The base of every schema, the field types that they share, and errors that name their place."""

import re
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from weakreset.errors import WeakresetError, excerpt, suggestion
from weakreset.model.document import Document


def _explained(function: Any) -> BeforeValidator:
    """Let pydantic add the key to the errors that `function` raises."""

    def validate(value: Any) -> Any:
        try:
            return function(value)
        except WeakresetError as error:
            raise ValueError(error.message) from None

    return BeforeValidator(validate)


def _expression(value: Any) -> str:
    from weakreset.model.expressions import tokens  # a job that only draws can do without SymPy

    if (
        isinstance(value, bool)
        or not isinstance(value, str | int | float)
        or not str(value).strip()
    ):
        raise ValueError("should be a number or an expression, such as 0.5 or 2*D.")
    return re.sub(r"(?<![\w.]) | (?![\w.])", "", " ".join(tokens(str(value))))


def _condition(value: Any) -> str:
    from weakreset.model.expressions import COMPARISON

    parts = COMPARISON.split(str(value).replace("≥", ">=").replace("≤", "<="))
    if len(parts) != 3 or re.search("=>|=<", str(value)):
        raise ValueError(
            "should be one comparison by >, <, >= or <=, such as x >= 1. For two at once, write "
            "min(x - 1, t - 2) >= 0."
        )
    return _expression(parts[0]) + parts[1] + _expression(parts[2])


def _number(value: Any) -> float:
    from weakreset.model.expressions import evaluate, parse

    return evaluate(parse(_expression(value), {}), {})


def _whole(value: Any) -> int:
    if re.fullmatch(r"[0-9]{1,100}", str(value)):
        return int(value)  # exactly, however long: this may be a seed
    if not (number := _number(value)).is_integer():
        raise ValueError(f"is {number:g}, but should be a whole number.")
    return int(number)


def listed(value: Any) -> Any:
    """A single value where a list is expected stands for a list of one."""
    return value if isinstance(value, list | dict) else [value]


Expression = Annotated[str, _explained(_expression)]
Condition = Annotated[str, _explained(_condition)]
Number = Annotated[float, _explained(_number)]
Whole = Annotated[int, _explained(_whole)]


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
                hint = (
                    " If it belongs to the text before it, quote that." if data[key] is None else ""
                )
                raise _UnknownKey(key, f"is not a known key. {suggestion(key, known)}{hint}")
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
        word, choices = str(error["input"]), re.findall(r"'([\w ]+)'", error["ctx"]["expected"])
        message = f"cannot be {excerpt(word)}. {suggestion(word, choices)}"
    else:
        usual = re.sub(r"^\w+ should", "should", error["msg"]).replace(" after validation", "")
        message = str(cause or _PHRASES.get(error["type"], f"{usual}."))
    raise WeakresetError(message, key, document.place(key))
