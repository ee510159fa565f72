"""YAML as people save it, with every key remembering where it was written."""

import json
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from charset_normalizer import from_bytes
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import CollectionNode, MappingNode, Node, ScalarNode

from weakreset.errors import Key, WeakresetError, excerpt

MAX_BYTES = 256 * 1024
MAX_VALUES = 50_000  # counted with aliases expanded
MAX_NESTING = 32

_SPELLINGS = {"realizations": "realisations"}
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252"]
_UNUSUAL = re.compile(r"[^\t-~]")  # characters beyond those of plain YAML
_MATHEMATICS = re.compile(r"(?<!\\)\$.*?(?<!\\)\$", re.DOTALL)
_ESCAPES = str.maketrans(
    {
        character: "\\" + letter
        for character, letter in zip(
            "\a\b\x1b\f\n\r\t\v\u2028\x85\u2029", "abefnrtvLNP", strict=True
        )
    }
)


@dataclass(frozen=True)
class Document:
    """Nested dictionaries and lists, and for each key a phrase such as 'a.yaml, line 3: b.c'.

    Scalars read from YAML stay text, so `NO` is a name and `1e-3` is left to the schema.
    """

    data: Any
    places: dict[Key, str] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Document":
        try:
            with path.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise WeakresetError(f"{path}: {error.strerror}. Check the path.") from None
        return cls.decode(content, str(path))

    @classmethod
    def decode(cls, content: bytes, source: str) -> "Document":
        if len(content) > MAX_BYTES:
            raise WeakresetError(
                f"{source} is over the limit of {MAX_BYTES // 1024} kB. Is it the right file?"
            )
        return cls.parse(decoded(content), source)

    @classmethod
    def parse(cls, text: str, source: str) -> "Document":
        reader = _Reader(source)
        root = reader.compose(text)
        return cls(None if root is None else reader.value(root, ()), reader.places)

    @classmethod
    def of(cls, data: Any, source: str = "") -> "Document":
        """A copy of data that came from Python or the command line."""
        return cls(_plain(data, 0), {(): f"{source}:"} if source else {})

    def __getitem__(self, key: str) -> "Document":
        places = {path[1:]: place for path, place in self.places.items() if path[:1] == (key,)}
        return Document(self.data[key], {(): self.place((key,)), **places})

    def under(self, *key: str) -> "Document":
        """This document as the only value of a larger one."""
        data = self.data
        for name in reversed(key):
            data = {name: data}
        return Document(data, {key + path: place for path, place in self.places.items()})

    def updated(self, other: "Document") -> "Document":
        """Merge mappings key by key; a null removes a key, and anything else replaces what was
        here."""
        return Document(_merge(self.data, other.data), self.places | other.places)

    def place(self, key: Key) -> str:
        for length in range(len(key), -1, -1):
            if (known := self.places.get(key[:length])) is not None:
                separator = " " if known.endswith(":") else "."
                return known + separator + ".".join(key[length:]) if key[length:] else known
        return ".".join(key)

    @contextmanager
    def blame(self) -> Iterator[None]:
        """Give errors raised inside the block their place in this document."""
        try:
            yield
        except WeakresetError as error:
            if error.place:
                raise
            raise type(error)(error.message, error.key, self.place(error.key)) from None

    def as_json(self) -> dict[str, Any]:
        return {"data": self.data, "places": list(self.places.items())}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Document":
        return cls(stored["data"], {tuple(key): place for key, place in stored["places"]})


def decoded(content: bytes) -> str:
    """The library ranks readings as prose, and would take UTF-8 with formulas for Windows' text."""
    readings = from_bytes(content, cp_isolation=_ENCODINGS, threshold=math.inf)
    text = min(map(str, readings), key=lambda text: len(_UNUSUAL.findall(text)), default="\0")
    return text.replace("\N{NO-BREAK SPACE}", " ")


def _with_tex(text: str) -> str:
    r"""Double quotes make a tab of the \t in "$\tau$". Between dollars, nobody means that."""
    return _MATHEMATICS.sub(lambda match: match[0].translate(_ESCAPES), text)


def _name(key: Any) -> str:
    name = unicodedata.normalize("NFKC", str(key)).strip()
    return _SPELLINGS.get(name, name)


def _plain(data: Any, depth: int) -> Any:
    if depth > MAX_NESTING:
        raise WeakresetError(f"The data is nested more than {MAX_NESTING} deep. Flatten it.")
    if hasattr(data, "tolist"):  # NumPy arrays and scalars
        data = data.tolist()
    if isinstance(data, Mapping):
        return {_name(key): _plain(value, depth + 1) for key, value in data.items()}
    if isinstance(data, list | tuple | range):
        return [_plain(value, depth + 1) for value in data]
    return str(data) if isinstance(data, Path) else data


def flow_style(data: Any) -> str:
    """Plain data as one line of YAML, with quotes only where its text needs them."""
    if isinstance(data, dict):
        return "{" + ", ".join(f"{key}: {flow_style(value)}" for key, value in data.items()) + "}"
    if isinstance(data, list):
        return "[" + ", ".join(map(flow_style, data)) + "]"
    return (
        data
        if re.fullmatch(r"[\w.(-][\w.()*/^+-]*", str(data)) and isinstance(data, str)
        else json.dumps(data)
    )


def _merge(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict):
        merged = old | {key: _merge(old.get(key), value) for key, value in new.items()}
        return {key: v for key, v in merged.items() if v is not None or old.get(key) is None}
    return new


class _Reader:
    """Turns YAML nodes into plain data. It constructs no objects, whatever the tags say."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.places: dict[Key, str] = {(): f"{source}:"}
        self.values = 0

    def compose(self, text: str) -> Node | None:
        try:
            return YAML(typ="safe", pure=True).compose(text)
        except MarkedYAMLError as error:
            line = (error.problem_mark or error.context_mark).line + 1
            remedy = (
                "Indent with spaces, close every bracket, and quote any text that holds ':' or "
                "braces, or starts with a symbol."
            )
            if "escape" in str(error.problem):
                remedy = r"Double quotes read a backslash. Use single quotes, as in '$\lambda$'."
            message = f"is not valid YAML: {error.problem}. {remedy}"
            raise WeakresetError(message, place=f"{self.source}, line {line}:") from None
        except (YAMLError, RecursionError, AssertionError):
            raise WeakresetError(
                f"is not YAML text nested at most {MAX_NESTING} deep. Is it the right file?",
                place=self.source,
            ) from None

    def place(self, node: Node, key: Key) -> str:
        return f"{self.source}, line {node.start_mark.line + 1}: {'.'.join(key)}".strip()

    def refuse(self, node: Node, key: Key, message: str) -> WeakresetError:
        return WeakresetError(message, key, self.place(node, key[:6]))

    def value(self, node: Node, key: Key) -> Any:
        self.values += 1
        if self.values > MAX_VALUES or len(key) > MAX_NESTING:
            raise self.refuse(
                node,
                key,
                f"passes the limit of {MAX_VALUES} values or {MAX_NESTING} levels, with aliases "
                "expanded. Use fewer aliases, and none that refers to itself.",
            )
        if not re.fullmatch(r"tag:yaml.org,2002:\w+", str(node.tag)):
            raise self.refuse(node, key, "has a YAML tag. Remove it: only plain values are read.")
        if isinstance(node, ScalarNode) and node.style == '"':
            return _with_tex(node.value)
        if isinstance(node, ScalarNode):
            return None if node.style is None and node.value in ("", "~", "null") else node.value
        if isinstance(node, CollectionNode) and node.flow_style:
            self.check_commas(node, key)
        if isinstance(node, MappingNode):
            return self.mapping(node, key)
        return [self.entry(item, item, (*key, str(i))) for i, item in enumerate(node.value)]

    def entry(self, written: Node, node: Node, key: Key) -> Any:
        self.places[key] = self.place(written, key)
        return self.value(node, key)

    def mapping(self, node: MappingNode, key: Key) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for written, value in node.value:
            if not isinstance(written, ScalarNode):
                raise self.refuse(written, key, "has a key that is not a name. Write 'name: ...'.")
            name = _name(written.value)
            if name == "<<" and isinstance(value, MappingNode):
                inherited |= self.value(value, key)
            elif name in own:
                raise self.refuse(written, (*key, name), "is given twice. Remove one of them.")
            else:
                own[name] = self.entry(written, value, (*key, name))
        return inherited | own

    def check_commas(self, node: Node, key: Key) -> None:
        """Inside {} or [], YAML ends a value at any comma, which is rarely what was meant."""
        is_mapping = isinstance(node, MappingNode)
        items = [item for pair in node.value for item in pair] if is_mapping else node.value
        plain = [item for item in items if isinstance(item, ScalarNode) and item.style is None]
        pairs = list(pairwise(plain))
        spaced = any(b.start_mark.index > a.end_mark.index + 1 for a, b in pairs)
        for first, second in pairs:
            where = (*key, items[items.index(first) - 1].value) if is_mapping else key
            if first.value.count("(") > first.value.count(")") and ")" not in first.value[-1:]:
                raise self.refuse(
                    first,
                    where,
                    f"is cut at the comma after {excerpt(first.value)}. "
                    'Put the expression in quotes, as in "uniform(0, 1)".',
                )
            touching = second.start_mark.index == first.end_mark.index + 1
            joined = f"{first.value},{second.value}"
            if spaced and touching and re.fullmatch(r"[-−+]?\d+,\d+(e[-+]?\d+)?", joined):
                raise self.refuse(
                    first,
                    where,
                    f"seems to have a decimal comma in {joined}. Write "
                    f"{joined.replace(',', '.')}, or put a space after a comma that separates.",
                )
