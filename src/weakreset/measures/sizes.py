"""How much a plan records, and the limits on that."""

from weakreset.data.plan import Plan
from weakreset.errors import WeakresetError
from weakreset.measures import estimators_at

MAX_HELD = 2 * 10**8  # the most recorded numbers that one process may hold in memory
_MAX_SHOWN = 2 * 10**7  # the limit instead, if each number becomes a row of the result table


def width(plan: Plan) -> int:
    """Roughly how many numbers one realisation stores, at all points."""
    return sum(e.width for point in plan.points for e in estimators_at(plan, point))


def table_rows(plan: Plan, realisations: int) -> int:
    """The number of rows that one method adds to the table, or 0 if the table is always small."""
    return sum(e.table_rows(realisations) for p in plan.points for e in estimators_at(plan, p))


def check_memory(plan: Plan, realisations: int, remedy: str) -> None:
    """Raise an error if this many realisations would not fit in memory at once.

    `remedy` is the key that sets their number, at which the error is reported.
    """
    limit = _MAX_SHOWN if table_rows(plan, 2) > table_rows(plan, 1) else MAX_HELD
    if realisations * width(plan) > limit:
        raise WeakresetError(
            f"needs more memory than the limit of {limit:.0e} recorded numbers. Make it at most "
            f"{limit // width(plan)}, or record less.",
            (remedy,),
        )
