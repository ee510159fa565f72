"""Numbers as TeX macros, so that a manuscript never holds a stale value."""

import math
from typing import Any, NamedTuple

from weakreset.data.fit import INTERVAL
from weakreset.errors import NoSuchRow, WeakresetError
from weakreset.model.document import Document
from weakreset.project.keys import NumberKeys
from weakreset.results.fits import digits_of_estimate
from weakreset.results.result import Result

_HEADING = "% Written by weakreset from the 'numbers' of config.yaml. Any edit here will be lost."


class Macros(NamedTuple):
    lines: list[str]  # of numbers.tex
    warnings: list[str]


def macros(numbers: dict[str, NumberKeys], written: Document, results: dict[str, Result]) -> Macros:
    """A flagged number makes LaTeX warn, and a withheld one stops it."""
    lines, warnings = [_HEADING], []
    for name, keys in numbers.items():
        try:
            row = _row(keys, results[keys.study])
        except NoSuchRow as error:
            remedy = "The keys 'method', 'variable', 'at' (for x) and 'with' pick the row."
            raise WeakresetError(
                f"must be one row, but {error} {remedy}", place=written.place((name,))
            ) from None
        words = row.warning.replace("_", " ")
        if math.isnan(row.y):
            cause, advice = f"The number {name} is withheld: {words}", "See the notes of its study."
            lines.append(
                rf"\newcommand{{\{name}}}{{\PackageError{{weakreset}}{{{cause}}}{{{advice}}}}}"
            )
            warnings.append(cause)
            continue
        text = formatted(row.y, row.error, keys.digits)
        if row.quantity == "estimate" and results[keys.study]._study.fit:
            text = _with_interval(row, results[keys.study])
        lines.append(rf"\newcommand{{\{name}}}{{{text}}}")
        if row.warning:
            warnings.append(f"The number {name} is flagged: {words}")
            lines.append(rf"\PackageWarningNoLine{{weakreset}}{{{warnings[-1]}}}")
    return Macros(lines, warnings)


def _row(keys: NumberKeys, result: Result) -> Any:
    columns = keys.plain(include={"quantity", "method", "variable"})
    columns |= {f"param.{name}": value for name, value in keys.where.items()}
    if keys.at is not None:  # six decimals are enough to name a row, as are six digits
        x = result.rows(**columns).x
        nearest = x[(x - keys.at).abs() <= min(1e-6, 1e-3 * abs(keys.at))]
        columns["x"] = nearest.iloc[0] if nearest.nunique() == 1 else keys.at
    return result._row(columns)


def _with_interval(row: Any, result: Result) -> str:
    """An interval may be far from symmetric, so it is written out."""
    ends = result.rows(quantity=INTERVAL, method=row.method, variable=row.variable).y
    digits = digits_of_estimate(row.y, *ends)
    value, low, high = (formatted(y, math.nan, digits) for y in (row.y, *ends))
    return rf"\ensuremath{{{value}\ [{low}, {high}]}}"


def formatted(value: float, error: float, digits: int) -> str:
    """1.54(2) for 1.543 ± 0.021. An error that starts with a 1 keeps two digits.

    Without an error, the value keeps so many significant `digits`.
    """
    if math.isinf(value):
        return r"\ensuremath{-\infty}" if value < 0 else r"\ensuremath{\infty}"
    sampled = error > 1e-12 * abs(value)
    if sampled:
        last = _exponent(error, 2) - f"{error:.1e}".startswith("1")  # the power of the last digit
    else:
        last = _exponent(value, digits) - digits + 1 if value else 0
    value, error = round(value, -last), round(error, -last) if sampled else 0
    leading = _exponent(max(abs(value), error), 12)
    power = leading if not -4 < leading < 6 else 0
    decimals = max(power - last, 0)
    text = f"{value / 10.0**power + 0.0:.{decimals}f}"
    if sampled:
        text += f"({round(error / 10.0 ** (power - decimals))})"
    text += rf"\times 10^{{{power}}}" if power else ""
    return rf"\ensuremath{{{text}}}" if power or text.startswith("-") else text


def _exponent(value: float, digits: int) -> int:
    """The power of ten of the first digit, once the value is rounded to so many digits."""
    return int(f"{value:.{digits - 1}e}".partition("e")[2])
