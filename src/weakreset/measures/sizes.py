"""How much a plan records, and the limits on that."""

from weakreset.data.plan import Plan
from weakreset.errors import WeakresetError
from weakreset.measures import estimators_at

MAX_HELD = 2 * 10**8  # numbers that one process holds
_MAX_SHOWN = 2 * 10**7  # if each of them becomes a row of the table


def width(plan: Plan) -> int:
    """Roughly how many numbers one realisation stores, at all points."""
    return sum(e.width for point in plan.points for e in estimators_at(plan, point))


def table_rows(plan: Plan, realisations: int) -> int:
    """How many rows one method adds to the table, if they can run into millions."""
    return sum(e.table_rows(realisations) for p in plan.points for e in estimators_at(plan, p))


def check_memory(plan: Plan, realisations: int, remedy: str) -> None:
    """Refuse to hold so many realisations at once. `remedy` is the key that sets their number."""
    limit = _MAX_SHOWN if table_rows(plan, 2) > table_rows(plan, 1) else MAX_HELD
    if realisations * width(plan) > limit:
        raise WeakresetError(
            f"needs more memory than the limit of {limit:.0e} recorded numbers. Make it at most "
            f"{limit // width(plan)}, or record less.",
            (remedy,),
        )
