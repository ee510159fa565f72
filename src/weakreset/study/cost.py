"""What is said before it starts of work that would take long, or would fill the memory."""

from weakreset.data.notes import Note, absence
from weakreset.data.plan import Plan
from weakreset.measures.sizes import table_rows

_SECONDS_PER_UPDATE = 5e-9  # on one core. It is nominal, so that the note is the same everywhere
MINUTE = 60 / _SECONDS_PER_UPDATE  # the work in one minute of a `budget`
_LONG = 900.0  # seconds
_UNITS = {"years": 3.15e7, "days": 86400.0, "hours": 3600.0, "minutes": 60.0}
_MANY_ROWS = 4e6


def oversized(plan: Plan, method: str, realisations: int) -> Note | None:
    """The note on an optional method that is left out, because it would add so many rows."""
    if (rows := table_rows(plan, realisations)) <= _MANY_ROWS:
        return None
    reason = f"it would add {rows:.1e} rows to the table. Name it in 'methods' to get them."
    return absence(method, reason)


def cost_warnings(plan: Plan, method: str, realisations: int) -> list[Note]:
    if (seconds := realisations * plan.work(method) * _SECONDS_PER_UPDATE) < _LONG:
        return []
    slowest = max(plan.points, key=lambda point: point.stepping[method].work)
    unit, length = next(item for item in _UNITS.items() if seconds >= 2 * item[1])
    steps = realisations * sum(point.stepping[method].work for point in plan.points)
    shorter = "a smaller 'max_time'" if plan.is_passage else "a shorter run"
    text = (
        f"{method} is projected to take {steps:.0e} steps and events, roughly "
        f"{float(f'{seconds / length:.1g}'):g} {unit} on one core. If that is too long, stop it "
        f"and ask for fewer 'realisations' or {shorter}, or leave {method} out of 'methods'."
    )
    return [Note(text, points=[slowest.swept])]
