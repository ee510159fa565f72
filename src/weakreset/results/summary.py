"""In words: how far each approximation is from the real process, and whether noise explains it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from weakreset.data.methods import FORMULA, METHODS
from weakreset.data.notes import describe
from weakreset.data.outline import Formula, Outline
from weakreset.data.quantity import OPTIMA, Form, Quantity
from weakreset.data.series import AS_MEASURED
from weakreset.data.table import Table, select
from weakreset.measures import quantities_in
from weakreset.model.document import flow_style
from weakreset.results.answer import answer
from weakreset.results.comparison import Comparison
from weakreset.results.fits import summary_of_fit
from weakreset.results.gaps import Rows, measured, total_variation

_CHANCE = 0.001  # of calling a gap real when it is only noise
_MAX_SECTIONS = 18
_NOTHING = "There is nothing to compare: that takes numbers from jump or exact, and one more."


def summarise(table: Table, study: Outline) -> str:
    of_measure = [_of_measure(table, study)] if study.kind else []
    return "\n".join([*summary_of_fit(table.rows, study), *of_measure])


def _of_measure(table: Table, study: Outline) -> str:
    if study.single_runs:
        return "Single runs cannot be compared. Measure 'moments' to see how the methods differ."
    rows = table.rows
    numbers, comparison = answer(rows, study), _comparison(rows, study)
    verdict = [] if numbers and comparison == _NOTHING else [comparison]
    return "\n".join([*numbers, *_optima(rows, study), *verdict, *_chosen(table, study)])


def _chosen(table: Table, study: Outline) -> Iterator[str]:
    """The keys that the study left out, as lines that can be pasted into it."""
    keys = dict(table.chosen)
    if not keys:
        return
    several = len(study.simulated) * sum(len(c.identity["swept"]) for c in study.curves) > 1
    yield "What was chosen, for the most demanding runs" if several else "What was chosen"
    runs = keys.pop("realisations", None)
    own = (
        {"kind": study.kind}
        | study.settings
        | {key: repr(v).removesuffix(".0") for key, v in keys.items()}
    )
    yield f"  measure: {flow_style(own)}"
    if runs:
        remark = "  # in place of precision" if study.precision else ""
        yield f"  realisations: {runs}{remark}"


def _optima(rows: Rows, study: Outline) -> Iterator[str]:
    def number(row: Any) -> str:
        if np.isnan(row.y):
            return "no value"
        return f"{row.y:.5g}" if np.isnan(row.error) else f"{row.y:.4g} ± {row.error:.2g}"

    places, values = (select(rows, quantity=name) for name in OPTIMA)
    if study.optimum and len(places):
        yield (
            f"The {'minimum' if study.optimum.sign > 0 else 'maximum'} of {study.optimum.quantity}"
        )
    for (_, place), (_, value) in zip(places.iterrows(), values.iterrows(), strict=True):
        swept = describe({name: place[f"param.{name}"] for name in study.curves[0].swept})
        variable = place.variable if len(study.variables) > 1 else ""
        is_shown = not math.isnan(place.y)
        doubt = "flagged" if place.warning and is_shown else ""
        details = ", ".join(filter(None, [variable, swept, doubt]))
        where = f" ({details})" if details else ""
        found = f"finds {number(value)} at {study.along} = {number(place)}"
        yield f"    {place.method:<13} {found if is_shown else 'is withheld'}{where}"


def _comparison(rows: Rows, study: Outline) -> str:
    if len(study.methods) + len(study.formulas) < 2:
        return _NOTHING
    rows = measured(rows.dropna(subset="y")).drop(columns=AS_MEASURED, errors="ignore")
    sections = [section for section in _sections(rows, study) if section[1:]]
    if not sections:
        return _NOTHING
    lines = ["How far each method is from the real process"]
    for heading, *findings in sections[:_MAX_SECTIONS]:
        lines += [f"  {heading}", *(f"    {finding}" for finding in findings)]
    if more := len(sections[_MAX_SECTIONS:]):
        lines.append(f"  The table holds {more} more such comparisons.")
    if any("total variation" in line for line in lines):
        lines.append(
            "The total variation distance is the share of probability that lies elsewhere."
        )
    return "\n".join(lines)


def _sections(rows: Rows, study: Outline) -> Iterator[list[str]]:
    quantities = quantities_in(study).values()
    for curve in study.curves:
        of_curve = rows
        for name, value in curve.swept.items():
            of_curve = of_curve[of_curve[f"param.{name}"] == value]
        where = f" at {describe(curve.swept)}" if curve.swept else ""
        for variable in study.variables:
            parts = dict(
                list(select(of_curve, variable=variable).groupby("quantity", observed=True))
            )
            for quantity in (q for q in quantities if q.name in parts):
                by_method = dict(list(parts[quantity.name].groupby("method", observed=True)))
                subject = f"{quantity.name} of {variable}{where}"
                if quantity.compared and quantity.name not in OPTIMA:
                    real, findings = _findings(by_method, quantity, study)
                    yield [f"{subject}, against {real}:", *findings]
                for formula in (f for f in study.formulas if f[:2] == (quantity.name, variable)):
                    yield [
                        f"{subject}, against the {formula.label}:",
                        *_against(formula, by_method, quantity, study),
                    ]


def _findings(
    by_method: dict[str, Rows], quantity: Quantity, study: Outline
) -> tuple[str, list[str]]:
    """The method that stands for the real process, and a line on each other one."""
    candidates = [method for method in ("exact", "jump") if method in by_method]
    if not candidates:
        return "jump", []
    real = min(candidates, key=lambda method: (by_method[method].warning != "").all())
    truth = yardstick = by_method[real]
    if real == "exact" and "jump" in by_method:  # a theory's gap counts if error bars would show it
        bars = Comparison.of(truth, by_method["jump"], study).sound.pairs
        yardstick = bars.assign(error=bars.error_ref)[truth.columns]
    findings = []
    for method in METHODS:
        if method == real or method not in by_method:
            continue
        against = Comparison.of(own := by_method[method], truth, study)
        noisy = against if method in study.simulated else Comparison.of(own, yardstick, study)
        if len(against.pairs):
            findings.append(f"{method:<13} {_finding(method, real, against, noisy, quantity)}")
    return real, findings


def _against(
    formula: Formula, by_method: dict[str, Rows], quantity: Quantity, study: Outline
) -> Iterator[str]:
    """A line on each method of the process that a formula describes."""
    own = select(by_method[FORMULA], formula=formula.label) if FORMULA in by_method else None
    for name, method in METHODS.items():
        if own is None or name not in by_method or formula.describes not in (name, method.theory):
            continue
        if len((against := Comparison.of(by_method[name], own, study)).pairs):
            yield f"{name:<13} {_finding(name, FORMULA, against, against, quantity)}"


def _finding(
    method: str, real: str, against: Comparison, noisy: Comparison, quantity: Quantity
) -> str:
    pairs, sound, is_density = against.pairs, against.sound.pairs, quantity.form is Form.DENSITY
    if sound.empty or (len(sound) < len(pairs) and is_density):
        row = pairs.drop(sound.index).iloc[0]
        who, words = (real, row.warning_ref) if row.warning_ref else (method, row.warning)
        return f"is not compared, since {who} is flagged '{words}'"
    if not np.isfinite([*sound.y, *sound.y_ref]).all():
        return "cannot be compared, since a value is infinite"
    text = _distance(sound) if is_density else _size(sound, against.study.along)
    if len(sound) < len(pairs):
        text += ", where neither is flagged"
    if (measurable := _with_errors(noisy.sound, is_density)).pairs.empty:
        return text
    # Bonferroni's limit holds however the points correlate.
    if measurable.excess(_CHANCE / len(measurable.pairs)).max() <= 0:
        return f"{text}: within the noise"
    if method == "jump" and real == "exact":
        return f"{text}: beyond the noise. They should agree: try a longer run, or a smaller 'dt'"
    return f"{text}: beyond the noise"


def _distance(pair: Rows) -> str:
    parameters = [name for name in pair if name.startswith("param.")]
    parts = [part for _, part in pair.groupby(parameters)] if parameters else [pair]
    distance = max(map(total_variation, parts))
    size = f"up to {distance:.2g}" if len(parts) > 1 else f"{distance:.2g}"
    return f"has a total variation distance of {size}"


def _size(pair: Rows, along: str | None) -> str:
    gaps, sizes = pair.y - pair.y_ref, pair.y_ref.abs()
    sizes = sizes.where(sizes > np.maximum(3 * pair.error_ref.fillna(0), 1e-9 * pair.y.abs()))
    if len(pair) > 1 and not (along and (pair.x == pair[f"param.{along}"]).all()):
        if sizes.isna().all():
            return f"is off by {gaps.abs().mean():.2g} on average"
        return f"is off by {_percent(gaps.abs().sum() / pair.y_ref.abs().sum())} on average"
    relative = gaps / sizes
    worst = pair.loc[(gaps if relative.isna().all() else relative).abs().idxmax()]
    text = f"gives {worst.y:.4g} for {worst.y_ref:.4g}"
    if abs(gap := relative[worst.name]) >= 1e-6:
        text += f" ({_percent(abs(gap))} too {'high' if gap > 0 else 'low'})"
    return f"{text} at {along} = {worst.x:.4g}, its worst" if len(pair) > 1 else text


def _with_errors(comparison: Comparison, is_density: bool) -> Comparison:
    pairs = comparison.pairs
    usable = comparison.errors > 1e-12 * np.maximum(pairs.y.abs(), pairs.y_ref.abs())
    if is_density:  # a bin needs counts for an error
        usable &= ~(pairs.y < 5 * pairs.error) & ~(pairs.y_ref < 5 * pairs.error_ref)
    return comparison.among(usable)


def _percent(share: float) -> str:
    digits = max(0, 1 - math.floor(math.log10(100 * share))) if share >= 1e-5 else 0
    return f"{100 * share:.{digits}f}%"
