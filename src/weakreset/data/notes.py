"""What is said about a result. A note stays a record until it is shown, once for all its points."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

Swept = dict[str, float]
Verdict = Literal["remark", "absent", "flagged", "withheld"]


@dataclass(frozen=True)
class Note:
    text: str
    methods: Sequence[str] = ()  # those that it is about, or none if it is about the study
    points: Sequence[Swept] = ()  # where it holds, or none if that is everywhere
    verdict: Verdict = "remark"
    word: str = ""  # in the column `warning` of rows that are flagged or withheld

    def __str__(self) -> str:
        first, *others = dict.fromkeys(map(describe, self.points or [{}]))
        subject = {
            "remark": ", ".join(self.methods),
            "absent": f"no {', '.join(self.methods)}",
            "flagged": f"{self._they_are} flagged '{self.word}'",
            "withheld": f"{self._they_are} withheld as '{self.word}'",
        }[self.verdict]
        heading = ": ".join(filter(None, [first, subject]))
        if others:
            heading += f" (also at {counted(len(others), 'more point')})"
        return f"{heading}: {self.text}" if heading else self.text

    @property
    def _they_are(self) -> str:
        *others, last = self.methods or [""]
        return f"{', '.join(others)} and {last} are" if others else f"{last} is"

    @classmethod
    def from_json(cls, stored: str | dict[str, Any]) -> "Note":
        return cls(stored) if isinstance(stored, str) else cls(**stored)


def absence(method: str, reason: str, points: Sequence[Swept] = ()) -> Note:
    return Note(reason, [method], points, "absent")


def worded(notes: Iterable[Note]) -> list[str]:
    """Notes that differ only in their points are said once. So are those that differ in methods."""
    by_text: dict[str, Note] = {}
    for note in notes:
        first = by_text.setdefault(key := str(replace(note, points=())), replace(note, points=()))
        by_text[key] = replace(first, points=[*first.points, *note.points])
    by_place: dict[str, Note] = {}
    for note in by_text.values():
        key = repr([note.text, note.points, note.verdict, note.word, bool(note.methods)])
        first = by_place.setdefault(key, note)
        by_place[key] = replace(first, methods=list(dict.fromkeys([*first.methods, *note.methods])))
    return list(map(str, by_place.values()))


def describe(swept: Swept) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in swept.items())


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
