"""Writes numbers.tex."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from weakreset.files import write_bytes
from weakreset.jobs import layout
from weakreset.jobs.graph import FromResults
from weakreset.jobs.job import Runner
from weakreset.model.document import Document
from weakreset.results.keys import NumberKeys


@dataclass(eq=False)
class WriteNumbers(FromResults[list[str]]):
    STAGE, OUTPUTS = "numbers", (layout.NUMBERS,)
    numbers: dict[str, NumberKeys]
    written: Document  # where they stand, for errors

    @property
    def label(self) -> str:
        return "numbers"

    @property
    def identity(self) -> Any:
        return [self.inputs, {name: keys.plain() for name, keys in self.numbers.items()}]

    def start(self, runner: Runner) -> Callable[[], list[str]]:
        from weakreset.results.numbers import macros

        return lambda: macros(self.numbers, self.written, self.results(runner))

    def messages(self, result: list[str]) -> Iterator[str]:
        return (f"Warning: {text}." for text in re.findall(r"(The number .*)}", "\n".join(result)))

    def save(self, result: list[str]) -> None:
        write_bytes(Path(self.outputs[0]), "\n".join([*result, ""]).encode())
