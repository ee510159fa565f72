"""Columns of numbers from a data file, as spreadsheets and people really save one.

The names of the columns that are wanted find the header, and with it the separator. So a title
above it does no harm.
"""

import csv
import math
import re
import unicodedata
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.errors import WeakresetError, excerpt, suggestion
from weakreset.model.document import decoded

_SEPARATORS = ("\t", ";", ",", "|", " ")
_USUAL_MARK = {",": ".", " ": ".", ";": ","}
_ABOVE = 100  # the most lines before the header
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "-", "--"}
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|NV\b)")  # but not a cell such as #DIV/0!
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")


class Sheet(NamedTuple):
    name: str
    header: list[str]
    rows: dict[int, list[str]]  # by the number of the line
    separator: str

    def error(self, message: str, line: int | None = None) -> WeakresetError:
        return WeakresetError(message, place=f"{self.name}, line {line}:" if line else self.name)

    def cells(self, name: str) -> dict[int, str]:
        if self.header.count(name) > 1:
            raise self.error(f"has two columns '{name}'. Rename one.")
        i = self.header.index(name)
        return {line: row[i] if i < len(row) else "" for line, row in self.rows.items()}

    def column(self, name: str) -> Array:
        """NaN stands for an empty cell."""
        cells = self.cells(name)
        mark = self._decimal_mark(cells)
        return np.array([self._number(cell, mark, line, name) for line, cell in cells.items()])

    def _decimal_mark(self, cells: dict[int, str]) -> str:
        """1,234 and 1.234 could be either. Any other number in the file that shows which decides.

        Failing that, a comma or a space between cells goes with a decimal point, and a semicolon
        with a decimal comma. The other mark is then refused, and after a tab both are.
        """
        marks = {_mark_of(cell) for row in self.rows.values() for cell in row} - {""}
        marks = ({_mark_of(cell) for cell in cells.values()} - {""}) or marks
        if len(marks) == 1:
            return marks.pop()
        usual = "" if marks else _USUAL_MARK.get(self.separator, "")
        for line, cell in cells.items():
            if {*cell} & ({".", ","} - {usual}) and re.fullmatch(r"[-+\d.,e ]+", _tidy(cell)):
                raise WeakresetError(
                    f"{self.name}, line {line}: the mark in {excerpt(cell)} could be for decimals "
                    "or for thousands. Save the file with commas between its cells, decimal "
                    "points, and no mark for thousands."
                )
        return usual or "."

    def _number(self, cell: str, mark: str, line: int, column: str) -> float:
        if (text := _tidy(cell)) in _MISSING:
            return np.nan
        text = re.sub(rf"(?<=\d)(?!\{mark})[ ,.'](?=\d{{3}}(\D|$))", "", text).replace(mark, ".")
        if not _PLAIN.fullmatch(text):
            raise WeakresetError(
                f"{self.name}, line {line}: '{column}' holds {excerpt(cell)}, which is no number. "
                "Correct or empty that cell."
            )
        return float(text)


def read_sheet(path: Path, name: str, wanted: Collection[str], limit: float = math.inf) -> Sheet:
    """Its header is the first line that names the most of the `wanted` columns."""
    content = path.read_bytes()
    if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise WeakresetError(f"{name} is a workbook. Save its sheet as CSV.")
    if not content.strip():
        raise WeakresetError(f"{name} is empty.")
    lines = re.split(r"\r\n|\r|\n", decoded(content))
    if sum(map(bool, lines)) > limit + _ABOVE:
        raise WeakresetError(f"{name} has over the limit of {limit:,} rows. Use a part of them.")
    headers = [
        (len({*wanted} & {*cells}), -number, len(cells) > 1, -rank, cells)
        for rank, separator in enumerate(_SEPARATORS)
        for number, cells in _split(lines[:_ABOVE], separator, is_header=True)
    ]
    count, number, is_split, rank, header = max(headers, default=(0, 0, False, 0, []))
    if not count:
        names = [
            cell for *_, cells in sorted(headers, key=lambda h: -len(h[-1]))[:3] for cell in cells
        ]
        first = next(iter(wanted))
        raise WeakresetError(
            f"{name} has no header with a column '{first}'. "
            + suggestion(first, dict.fromkeys(names))
        )
    separator = _SEPARATORS[-rank] if is_split else "\t"
    rows = {n: cells for n, cells in _split(lines, separator) if n > -number and any(cells)}
    for line, cells in rows.items():
        if any(cells[len(header) :]):
            raise WeakresetError(
                f"{name}, line {line} has more cells than the header. If its commas mark decimals, "
                "separate the columns by semicolons."
            )
    return Sheet(
        name, header, {n: cells for n, cells in rows.items() if cells != header}, separator
    )


def _split(
    lines: list[str], separator: str, is_header: bool = False
) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line, with its number. A header may stand in a comment, as NumPy's does."""
    for number, line in enumerate(lines, 1):
        if _COMMENT.match(line) and not is_header:
            continue
        line = line.removeprefix("#") if is_header else line
        line = " ".join(line.split()) if separator == " " else line
        for cells in csv.reader(
            [line.replace("\0", "")], delimiter=separator, skipinitialspace=True
        ):
            yield number, [unicodedata.normalize("NFKC", cell).strip() for cell in cells]


def _tidy(cell: str) -> str:
    return cell.lower().replace("\N{MINUS SIGN}", "-")


def _mark_of(cell: str) -> str:
    """The decimal mark that a cell shows beyond doubt, if any."""
    if not (match := re.fullmatch(r"[-+]?([\d.,' ]*)([.,])(\d+)(e[-+]?\d+)?", _tidy(cell))):
        return ""
    whole, mark, decimals, exponent = match.groups()
    if mark in whole:  # as in 1,234,567
        return {",": ".", ".": ","}[mark] if len(decimals) == 3 else ""
    may_be_thousands = len(decimals) == 3 and re.fullmatch(r"[1-9]\d{0,2}", whole) and not exponent
    return "" if may_be_thousands else mark
