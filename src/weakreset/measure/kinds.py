"""Which class serves which kind of measure, and the names of a shard's columns."""

from weakreset.measure.common import Fields, Measure
from weakreset.measure.distribution import Distribution
from weakreset.measure.first_passage import FirstPassage
from weakreset.measure.moments import Moments
from weakreset.measure.pair_covariance import PairCovariance
from weakreset.measure.paths import Paths, Snapshot
from weakreset.measure.spectrum import OverFrequency, OverWavenumber
from weakreset.measure.stationary import Stationary
from weakreset.study.plan import Plan

_KINDS: dict[str | None, type[Measure]] = {
    "paths": Paths,
    "snapshot": Snapshot,
    "stationary": Stationary,
    "first_passage": FirstPassage,
    "frequency": OverFrequency,
    "wavenumber": OverWavenumber,
    "pair_covariance": PairCovariance,
    "moments": Moments,
    "distribution": Distribution,
}


def measures(plan: Plan, index: int) -> dict[str, Measure]:
    """The measures at one point, by the start of their columns' names: 'POINT/VARIABLE/'."""
    kind = _KINDS[plan.over if plan.kind == "spectrum" else plan.kind]
    return {f"{index}/{name}/": kind(plan, plan.points[index], name) for name in plan.variables}


def fields_of(records: Fields, prefix: str) -> Fields:
    return {name.removeprefix(prefix): v for name, v in records.items() if name.startswith(prefix)}
