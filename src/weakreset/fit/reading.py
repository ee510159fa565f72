"""The data of a fit from their file. A value that the model cannot take is refused by its line."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from weakreset.data.dates import times_in
from weakreset.data.fit import Dataset
from weakreset.data.grids import Array
from weakreset.data.sheets import Sheet, read_sheet
from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import WeakresetError, excerpt, suggestion
from weakreset.fit.observation import Observation
from weakreset.fit.schema import DataSchema

MAX_ROWS = 100_000
_FLAGS = dict.fromkeys(["1", "1.0", "1,0", "true", "yes"], 1.0)
_FLAGS |= dict.fromkeys(["0", "0.0", "0,0", "false", "no", ""], 0.0)


def read_data(
    path: Path, keys: DataSchema, observations: list[Observation], dynamics: Dynamics
) -> Dataset:
    wanted = [name for name in (keys.time, *keys.observe, keys.passage, keys.censored) if name]
    try:
        sheet = read_sheet(path, keys.file, wanted, MAX_ROWS)
    except OSError as error:
        message = f"names {excerpt(keys.file)}: {error.strerror}. Check the path."
        raise WeakresetError(message, ("file",)) from None
    for name in wanted:
        if name not in sheet.header:
            raise sheet.error(f"has no column '{name}'. {suggestion(name, sheet.header)}")
    if not sheet.rows:
        raise sheet.error("has no rows below its header.")
    if keys.passage:
        return _passages(sheet, keys.passage, keys.censored)
    return _series(sheet, keys, observations, dynamics)


def _refuse(sheet: Sheet, column: str, is_bad: Array, cause: str) -> None:
    if is_bad.any():
        line, cell = list(sheet.cells(column).items())[is_bad.argmax()]
        holds = f"holds {excerpt(cell)}" if cell else "is empty"
        raise sheet.error(f"'{column}' {holds}, but {cause}", line)


def _passages(sheet: Sheet, passage: str, censored: str | None) -> Dataset:
    times, flags = sheet.column(passage), np.zeros(len(sheet.rows))
    remedy = "For a run that was cut short, give that time, and mark it in a column 'censored'."
    _refuse(sheet, passage, np.isnan(times), f"each passage needs a time. {remedy}")
    _refuse(sheet, passage, ~(times > 0) | np.isinf(times), "a passage takes a positive time.")
    if censored:
        flags = np.array([_FLAGS.get(c.lower(), np.nan) for c in sheet.cells(censored).values()])
        _refuse(sheet, censored, np.isnan(flags), "should be 1 if it was cut short, and else 0.")
    order = np.lexsort([flags, times])
    return Dataset(times[order], np.zeros(len(times), int), flags[order], passage)


def _series(
    sheet: Sheet, keys: DataSchema, observations: list[Observation], dynamics: Dynamics
) -> Dataset:
    assert keys.time
    times, axis = times_in(sheet, keys.time, keys.unit)
    table = np.array([sheet.column(one.name) for one in observations])
    is_used = ~np.isnan(table).all(axis=0)
    _refuse(sheet, keys.time, is_used & ~np.isfinite(times), "a row with a value needs a time.")
    for observation, y in zip(observations, table, strict=True):
        if np.isnan(y).all():
            raise sheet.error(f"has no value in the column '{observation.name}'.")
        for is_bad, cause in _impossible(observation, y, times, dynamics):
            remedy = "Correct or empty that cell, or change 'observe'."
            _refuse(sheet, observation.name, is_bad & ~np.isnan(y), f"{cause}. {remedy}")
    order = np.flatnonzero(is_used)[np.argsort(times[is_used], kind="stable")]
    if len(same := np.flatnonzero(np.diff(times[order]) == 0)):
        first, second = np.array(list(sheet.rows))[order[same[0] : same[0] + 2]]
        remedy = "Keep one row for each time, and give a second reading a column of its own."
        raise sheet.error(f"'{keys.time}' is the same as on line {first}. {remedy}", second)
    if len(order) < 2:
        raise sheet.error("has values at one time only, and a series needs more.")
    rows, columns = np.nonzero(~np.isnan(table[:, order].T))
    return Dataset(times[order][rows], columns, table[:, order][columns, rows], axis)


def _impossible(
    observation: Observation, y: Array, times: Array, dynamics: Dynamics
) -> Iterator[tuple[Array, str]]:
    """The rows that fail each test, and its wording."""
    system, centre = dynamics.system, observation.centre
    yield np.isinf(y), "that is too large"
    yield _is_code(y), "that looks like a logger's code for a missing value"
    if observation.noise == "lognormal":
        yield y <= 0, "a lognormal is positive"
    if observation.noise == "poisson":
        yield (y < 0) | (y != np.round(y)), "a poisson is a whole number, 0 or more"
    if observation.noise or centre not in system.state:
        return
    i = system.state.index(centre)
    if system.variables[i].integer:
        yield y != np.round(y), f"{centre} is an integer"
    low, high = dynamics.bounds[i]
    yield (y < low) | (y > high), f"{centre} stays between {low:g} and {high:g}"
    x = np.tile(dynamics.written_start[:, None], len(y))
    x[i] = y
    drift = dynamics.drift(x, times)[i]
    variance = dynamics.coefficients.variances(x, dynamics.values, times)[i]
    is_sound = np.isfinite(drift + variance) & (variance >= -1e-9 * np.nanmax(np.abs(variance)))
    yield ~is_sound, f"the model's rates, drift or noise make no sense at that {centre}"


def _is_code(y: Array) -> Array:
    """Values such as −9999, if they lie far from all others."""
    has_nines = np.isin(np.abs(y), [99, 999, 999.9, 9999, 99_999, 999_999])
    if len(others := y[~has_nines & np.isfinite(y)]) < 5:
        return np.zeros(len(y), bool)
    return has_nines & (np.abs(y - np.median(others)) > 10 * np.ptp(others))
