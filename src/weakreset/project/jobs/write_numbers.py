"""Writes numbers.tex."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from weakreset.files import write_bytes
from weakreset.jobs import layout
from weakreset.jobs.graph import FromResults
from weakreset.jobs.job import Runner
from weakreset.model.document import Document
from weakreset.project.keys import NumberKeys

if TYPE_CHECKING:
    from weakreset.project.numbers import Macros


@dataclass(eq=False)
class WriteNumbers(FromResults["Macros"]):
    STAGE, OUTPUTS = "numbers", (layout.NUMBERS,)
    numbers: dict[str, NumberKeys]
    written: Document  # where they stand, for errors

    @property
    def label(self) -> str:
        return "numbers"

    @property
    def identity(self) -> Any:
        return [self.inputs, {name: keys.plain() for name, keys in self.numbers.items()}]

    def start(self, runner: Runner) -> Callable[[], "Macros"]:
        from weakreset.project.numbers import macros

        return lambda: macros(self.numbers, self.written, self.results(runner))

    def messages(self, result: "Macros") -> Iterator[str]:
        return (f"Warning: {text}." for text in result.warnings)

    def save(self, result: "Macros") -> None:
        write_bytes(Path(self.outputs[0]), "\n".join([*result.lines, ""]).encode())
