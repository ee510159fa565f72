"""What the keys `data` and `fit` of a study ask, and which methods answer."""

from collections.abc import Callable
from pathlib import Path

from weakreset.data.fit import FITTED, Dataset, FitOutline
from weakreset.data.notes import absence
from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import Unavailable, WeakresetError, at
from weakreset.fit.observation import Observation
from weakreset.fit.question import Question
from weakreset.fit.reading import read_data
from weakreset.measures.settings import BaseSettings
from weakreset.model.system import System
from weakreset.study.schema import StudySchema

DataSource = (
    Callable[[str], Path] | Dataset
)  # finds the file by its name, unless that has been read
_BY_DEFAULT = ("exact", "lna")
_LARGE = 1000


def question_of(
    schema: StudySchema, system: System, measure: BaseSettings, source: DataSource
) -> Question | None:
    if (keys := schema.data) is None:
        if schema.fit:
            example = "data: {file: a.csv, time: year, observe: {count: n}}"
            raise WeakresetError(f"needs data. Add them, as in '{example}'.", ("fit",))
        return None
    if keys.passage and not measure.thresholds():
        message = (
            "needs to know the passage. Add it, as in 'measure: {kind: first_passage, below: 0}'."
        )
        raise WeakresetError(message, ("data", "passage"))
    observations = []
    for name, text in keys.observe.items():
        with at("data", "observe", name):
            if (
                name in system.observables
                and text.isidentifier()
                and text not in system.observables
            ):
                raise WeakresetError(f"should have the column first, as in {{{text}: {name}}}.")
            observations.append(Observation(name, text, system))
    with at("data"):
        if not isinstance(source, Dataset):
            source = read_data(
                source(keys.file), keys, observations, Dynamics(system, system.values())
            )
    thresholds = measure.thresholds() if keys.passage else {}
    watched = next(iter(measure.observed(system).values())) if keys.passage else None
    question = Question(
        system, source, schema.fit, observations, bool(keys.begin), thresholds, watched
    )
    if (rows := question.counts.sum()) <= len(schema.fit):
        message = f"has {len(schema.fit)} parameters, and only {rows} values count. Fit fewer."
        raise WeakresetError(message, ("fit",))
    return question


def outline_of_fit(schema: StudySchema, question: Question) -> FitOutline:
    """A study with a measure may name a method for that alone."""
    assert schema.data
    for method in (m for m in schema.methods or () if m not in FITTED and not schema.measure):
        message = f"cannot include {method}, which fits no data. Choose from: {', '.join(FITTED)}."
        raise WeakresetError(message, ("methods",))
    named = [method for method in FITTED if method in (schema.methods or ())]
    reasons = {method: question.obstacle(method) for method in FITTED}
    for method in (m for m in named if reasons[m] and not schema.measure):
        raise cannot_fit(method, reasons[method] or "")
    is_named = any(not reasons[method] for method in named)
    is_count = question.system.variables[0].integer and not question.is_passage
    if not (is_named or reasons["exact"]) and is_count and question.data.values.max() > _LARGE:
        reasons["exact"] = f"it is slow for counts above {_LARGE}, and runs if 'methods' names it"
    tried = named if is_named else _BY_DEFAULT
    if not (methods := [method for method in tried if not reasons[method]]):
        raise no_fit({method: reasons[method] or "" for method in tried})
    relevant = [m for m in tried if reasons[m] and (is_named or m == "exact")]
    notes = [absence(f"fit by {method}", reasons[method] or "") for method in relevant]
    identity = {
        "model": question.system.schema.plain(exclude={"format"}),
        "data": schema.data.plain(exclude={"file"}) | {"sha256": question.data.checksum},
        "columns": (columns := [*schema.data.observe] or [schema.data.passage or ""]),
        "bounds": list(schema.fit.items()),
        "passage": [str(question.watched), question.thresholds],
        "methods": [methods, is_named],
    }
    about = methods, is_named, question.is_passage, notes, identity
    return FitOutline(question.data, columns, list(schema.fit), *about)


def cannot_fit(method: str, reason: str) -> Unavailable:
    remedy = "Or leave 'methods' out, to get one that works"
    return Unavailable(f"cannot include {method}: {reason.rstrip('.')}. {remedy}.", ("methods",))


def no_fit(reasons: dict[str, str]) -> Unavailable:
    listed = " ".join(f"Not by {m}: {reason.rstrip('.')}." for m, reason in reasons.items())
    return Unavailable(f"cannot be fitted. {listed}", ("data",))
