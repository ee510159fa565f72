"""A probe is a small study with answers that owe nothing to weakreset. This module judges one.

A finding is a number more than five standard errors and 0.5% from its answer under two seeds, a
traceback, a row that is missing, a refusal, or a stall. Every probe names only methods that the
manual promises for its model, and has neighbours that work, so none of these has an excuse.
"""

import signal
import traceback
import warnings
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np
from ruamel.yaml import YAML

import weakreset

ERRORS, MARGIN = 5, 0.005
AMPLIFIED = 10  # standard errors, by which what is under test must move an answer
_BUDGET = 0.05  # minutes. Many probes have a moment that does not exist, and would use up any
_PATIENCE = 120  # seconds for one method of one probe, which takes a few


class Row(NamedTuple):
    quantity: str
    variable: str | None = None
    x: float | None = None


class Answer(NamedTuple):
    value: float
    error: float = 0.0
    scale: float = 0.0  # a value that is smaller is judged against this


class Verdict(Enum):
    AGREES = "judged"
    FINDING = "finding"
    FLAGGED = "flagged"
    WITHHELD = "withheld"
    DECLINED = "left out, with the reason"
    TIMED_OUT = "timed out"
    WEAK = "not amplified"


class Outcome(NamedTuple):
    verdict: Verdict
    detail: str = ""


@dataclass
class Probe:
    """`answers` gives a number or an `Answer` for each `Row`, or for a density its CDF."""

    name: str
    text: str
    answers: Callable[[], dict]
    methods: str
    may_decline: dict[str, str] = field(default_factory=dict)  # by method, a phrase of the reason
    margin: float = MARGIN
    is_amplified: Callable[[], bool] = lambda: True

    @property
    def keys(self):
        return YAML(typ="safe", pure=True).load(self.text)


def judged(probe):
    """The outcome of each method."""
    answers = probe.answers()
    outcomes = {method: _confirmed(probe, method, answers) for method in probe.methods.split()}
    if all(one.verdict is Verdict.AGREES for one in outcomes.values()) and not probe.is_amplified():
        return dict.fromkeys(outcomes, Outcome(Verdict.WEAK))
    return outcomes


def worst(outcomes):
    verdicts = {outcome.verdict for outcome in outcomes}
    return min(verdicts - {Verdict.AGREES} or verdicts, key=list(Verdict).index)


def _confirmed(probe, method, answers):
    outcome = _outcome(probe, method, answers, seed=1)
    if outcome.verdict is Verdict.FINDING and "±" in outcome.detail:
        return _outcome(probe, method, answers, seed=2)
    return outcome


def _outcome(probe, method, answers, seed):
    keys = {"budget": _BUDGET} | probe.keys | {"methods": method, "seed": seed}
    if method == "weighted_ensemble":
        keys |= {"realisations": 16, "precision": None}
    try:
        with _patiently():
            result = weakreset.load_study(keys).run()
    except TimeoutError:
        return Outcome(Verdict.TIMED_OUT)
    except (weakreset.WeakresetError, UserWarning) as error:
        return _missing(probe, method, str(error))
    except Exception:
        return Outcome(Verdict.FINDING, traceback.format_exc(limit=-2))
    outcomes = []
    for row, answer in answers.items():
        found = _rows(result.table, row)
        if found.empty:
            outcomes.append(_missing(probe, method, f"no {row.quantity}: {result.notes}"))
        elif found.warning.any():
            verdict = Verdict.WITHHELD if found.y.isna().any() else Verdict.FLAGGED
            outcomes.append(Outcome(verdict, f"{row.quantity}: {found.warning.max()}"))
        elif callable(answer):
            outcomes.append(_of_histogram(found, answer, probe.margin))
        else:
            answer = answer if isinstance(answer, Answer) else Answer(answer)
            outcomes.append(_of_number(found.iloc[0], answer, probe.margin))
    return next(outcome for outcome in outcomes if outcome.verdict is worst(outcomes))


@contextmanager
def _patiently():
    """A run that is projected to take long raises its warning, and one that does so is stopped."""

    def give_up(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, _PATIENCE)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("error", ".*is projected to take")
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def _missing(probe, method, message):
    excused = method in probe.may_decline and probe.may_decline[method] in message
    return Outcome(Verdict.DECLINED if excused else Verdict.FINDING, message)


def _rows(table, row):
    rows = table[(table.quantity == row.quantity) & (table.y.notna() | (table.warning != ""))]
    if row.variable:
        rows = rows[rows.variable == row.variable]
    return rows if row.x is None else rows[np.isclose(rows.x, row.x, rtol=1e-9, atol=0)]


def _of_number(row, answer, margin):
    error = np.hypot(np.nan_to_num(row.error), answer.error)
    size = max(abs(answer.value), answer.scale)
    if np.isinf(size):
        agrees = row.y == answer.value
    else:
        agrees = abs(row.y - answer.value) <= ERRORS * error + margin * size + 1e-12
    if not agrees:
        found = f"{row.y:.6g} ± {error:.2g}" if error else f"{row.y:.6g}"
        detail = f"{row.quantity} of {row.variable} is {found} for {answer.value:.6g}"
        return Outcome(Verdict.FINDING, detail)
    return Outcome(Verdict.AGREES if AMPLIFIED * error <= size else Verdict.WEAK, row.quantity)


def _of_histogram(rows, cumulative, margin):
    """The law is continuous, so the default bins must also resolve it."""
    shares = cumulative(rows.x + rows.x_width / 2) - cumulative(rows.x - rows.x_width / 2)
    if shares.max() > 0.5:
        return Outcome(Verdict.FINDING, f"one bin holds {shares.max():.0%} of a continuous law")
    gaps = np.abs(rows.y * rows.x_width - shares) - ERRORS * rows.error * rows.x_width
    if gaps.max() > margin * shares.max():
        row, share = rows.iloc[gaps.argmax()], np.asarray(shares)[gaps.argmax()]
        detail = f"density at {row.x:g} is {row.y:.5g} ± {row.error:.2g}"
        return Outcome(Verdict.FINDING, f"{detail} for {share / row.x_width:.5g}")
    return Outcome(Verdict.AGREES)
