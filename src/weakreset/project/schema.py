"""The keys of a project's config.yaml."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from weakreset.files import PACKAGE
from weakreset.model.schema import FORMAT, Format
from weakreset.model.validation import Number, Schema
from weakreset.project.keys import FigureKeys, Names, NumberKeys
from weakreset.study.definition import DEFAULT_SEED
from weakreset.study.schema import Count, Seed

_DIGITS = ("Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine")


def _file_name(name: Any) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", str(name)):
        raise ValueError("is not usable as a file name. Use letters, digits, _, . and -.")
    return str(name)


def _macro_name(name: str) -> str:
    """TeX takes only letters, and \\newcommand refuses a name that is taken or starts with
    'end'."""
    taken = (PACKAGE / "project/latex_names.txt").read_text("utf-8").partition("\n")[2].split()
    if re.fullmatch(r"[A-Za-z]+", name) and name not in taken and not name.startswith("end"):
        return name
    spelled = re.sub(r"[0-9]", lambda digit: f" {_DIGITS[int(digit[0])]} ", name)
    letters = "".join(word[0].upper() + word[1:] for word in re.findall(r"[A-Za-z]+", spelled))
    better = letters if letters and letters not in taken else f"My{letters or 'Number'}"
    problem = (
        "is a command that LaTeX has already"
        if name.isascii() and name.isalpha()
        else "is not a name that TeX can take, since it may hold only the letters A to Z"
    )
    raise ValueError(f"{problem}. Call it {better}, for example.")


FileName = Annotated[Any, AfterValidator(_file_name)]


class CheckScript(Schema):
    script: str
    studies: Names | None = None  # by default it is given all


def _long_form(scripts: Any) -> list[Any]:
    entries = scripts if isinstance(scripts, list) else [scripts]
    return [entry if isinstance(entry, dict) else {"script": entry} for entry in entries]


class ChecksSchema(Schema):
    all: bool = False  # which `checks: true` stands for
    studies: Names = []
    scripts: Annotated[list[CheckScript], BeforeValidator(_long_form)] = []


def checks_in_long_form(checks: Any) -> Any:
    if isinstance(checks, list):
        return {"studies": checks}
    return checks if isinstance(checks, dict) else {"all": checks}


class ConfigSchema(Schema):
    format: Format = FORMAT
    paper: bool = False
    seed: Seed = DEFAULT_SEED
    preset: FileName = None
    name: FileName = None
    scale: Annotated[Number, Field(gt=0, le=1e6)] = 1
    shard_size: Count | None = None
    presets: dict[FileName, dict[str, Any]] = {}
    studies: Annotated[dict[FileName, Any], Field(min_length=1)]
    files: Names = []
    figures: dict[FileName, FigureKeys] = {}
    checks: Annotated[ChecksSchema, BeforeValidator(checks_in_long_form)] = Field(
        default_factory=ChecksSchema
    )
    numbers: dict[Annotated[str, AfterValidator(_macro_name)], NumberKeys] = {}
