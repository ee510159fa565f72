"""A column of times, which may be dates."""

import re
from datetime import UTC, datetime

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.sheets import Sheet
from weakreset.errors import excerpt

_DAY = 86_400.0
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": _DAY, "weeks": 7 * _DAY}
_SECONDS |= {"months": 365.25 * _DAY / 12, "years": 365.25 * _DAY}
_DATE = re.compile(r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?:[ T](\d.*))?|(\d{4})-(\d\d)")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAMED = re.compile(
    rf"((?P<before>\d\d?)\W+)?(?P<month>{'|'.join(_MONTHS)})[a-z]*\W+((?P<after>\d\d?)\W+)?"
    r"(?P<year>\d{4})(?P<clock> \d.*)?"
)
_ADVICE = "Write dates as 2024-03-01."


def times_in(sheet: Sheet, column: str, unit: str | None) -> tuple[Array, str]:
    """The times, and a name for them. Dates count from the first, in `unit` or else in days."""
    cells = sheet.cells(column)
    dates = {line: _DATE.fullmatch(_in_digits(cell)) for line, cell in cells.items() if cell}
    if not any(dates.values()):
        for line in (line for line in dates if re.search("|".join(_MONTHS), cells[line].lower())):
            raise sheet.error(f"{excerpt(cells[line])} is no whole date. {_ADVICE}", line)
        if unit:
            raise sheet.error(f"has numbers in '{column}', and 'unit' is for dates. Leave it out.")
        return sheet.column(column), column
    for line in (line for line, date in dates.items() if not date):
        raise sheet.error(f"{excerpt(cells[line])} is no date, as the others are. {_ADVICE}", line)
    is_day_first = _is_day_first(sheet, {line: date for line, date in dates.items() if date})
    moments = {line: _moment(sheet, line, d, is_day_first) for line, d in dates.items() if d}
    first, unit = min(moments.values()), unit or "days"
    seconds = [(moments[n] - first).total_seconds() if n in moments else np.nan for n in cells]
    return np.array(seconds) / _SECONDS[unit], f"{unit} since {first.date()}"


def _in_digits(cell: str) -> str:
    """1-Apr-2023, 1 April 2023 and Apr 1, 2023 as 2023-4-1."""
    if not (date := _NAMED.fullmatch(cell.lower())):
        return cell
    month = _MONTHS.index(date["month"]) + 1
    return f"{date['year']}-{month}-{date['before'] or date['after'] or 1}{date['clock'] or ''}"


def _is_day_first(sheet: Sheet, dates: dict[int, re.Match[str]]) -> bool:
    """1.3.2024 is in March. Whether 1/3/2024 is, only a number above 12 in some row can tell."""
    year_last = {line: date for line, date in dates.items() if date[1] and len(date[1]) < 4}
    if any(date[2] == "." or int(date[1]) > 12 for date in year_last.values()):
        return True
    if year_last and all(int(date[3]) <= 12 for date in year_last.values()):
        line, date = next(iter(year_last.items()))
        raise sheet.error(
            f"{excerpt(date[0])} could have the day or the month first. {_ADVICE}", line
        )
    return False


def _moment(sheet: Sheet, line: int, date: re.Match[str], is_day_first: bool) -> datetime:
    year, month, day = (date[1], date[3], date[4]) if date[1] else (date[6], date[7], "1")
    if len(year) < 4:
        year, month, day = (day, month, year) if is_day_first else (day, year, month)
    clock = re.sub(r"^(?=\d:)", "0", date[5] or "00:00")
    try:
        moment = datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}T{clock}")
    except ValueError:
        raise sheet.error(f"{excerpt(date[0])} is no date. {_ADVICE}", line) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
