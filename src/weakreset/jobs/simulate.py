"""Simulates one shard: a range of realisations of one curve and method."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from weakreset.data.grids import in_ranges
from weakreset.data.notes import Note, describe
from weakreset.data.outline import Outline
from weakreset.data.plan import Plan
from weakreset.data.provenance import NUMERICAL
from weakreset.data.storage import BadShard, FailedRun, Records, read_shard, write_shard
from weakreset.errors import WeakresetError
from weakreset.files import digest
from weakreset.jobs import layout
from weakreset.jobs.job import Job, Runner
from weakreset.jobs.plan import PlanStudy
from weakreset.jobs.runners import OnFiles
from weakreset.measures.sizes import check_memory, width
from weakreset.study.cost import oversized

_PIECE = 3e7  # steps, which take some tenths of a second
_PIECE_RECORD = 1e7  # numbers, which a worker must copy to send them
_MAX_PIECES = 1000  # of one shard
_MIN_LANES = 32  # with fewer, a kernel that vectorises over realisations slows down

Shard = Iterable[Records]  # its rows, a few at a time. It can be read again and again


@dataclass(frozen=True)
class Stream:
    """A shard that is read anew each time."""

    read: Callable[[], Iterator[Records]]

    def __iter__(self) -> Iterator[Records]:
        return self.read()


@dataclass(frozen=True)
class Failure:
    """In place of the shard of an optional method, if one of its runs went wrong."""

    message: str

    def __iter__(self) -> Iterator[Records]:
        raise FailedRun(self.message)


@dataclass(eq=False)
class Simulate(Job[Shard]):
    STAGE, OUTPUTS = "simulate", (layout.SHARD,)
    LIBRARIES = NUMERICAL
    study: Outline
    plans: PlanStudy
    curve: int
    method: str
    indices: range

    @property
    def is_kept(self) -> bool:
        """Derived quantities read the runs again for their errors."""
        return bool(self.study.derived)

    @property
    def label(self) -> str:
        swept = describe(self.study.curves[self.curve].swept)
        return ", ".join(filter(None, [self.study.name, swept, self.method]))

    @property
    def identity(self) -> dict[str, Any]:
        """It leaves out the other curves and the range, so that adding to them keeps this shard."""
        curve = self.study.curves[self.curve]
        fitted = {"fit": self.plans.fit.key} if self.plans.fit else {}
        return curve.of_runs | {"method": self.method, "seed": self.study.seed} | fitted

    @property
    def needs(self) -> list[Job[Any]]:
        return [self.plans]

    @property
    def modules(self) -> list[str]:
        return self.plans.modules

    @property
    def outputs(self) -> list[str]:
        return [layout.SHARD.format(key=self.key, first=self.indices.start, stop=self.indices.stop)]

    def plan(self, runner: Runner) -> Plan:
        return runner.result(self.plans).curves[self.curve]

    def left_out(self, runner: Runner) -> Note | None:
        """The note on an optional method whose table would be too large."""
        if self.method not in self.study.optional:
            return None
        return oversized(self.plan(runner), self.method, self.study.realisations)

    def work(self, runner: Runner) -> float:
        return (
            0.0
            if self.left_out(runner)
            else len(self.indices) * self.plan(runner).work(self.method)
        )

    def start(self, runner: Runner) -> Callable[[], Shard]:
        from weakreset.measures.record import record

        plan, program = self.plan(runner), runner.result(self.plans).programs[self.method]
        check_memory(plan, len(self.indices), "shard_size")
        arguments, work = (program, plan, self.study.seed, self.method), plan.work(self.method)
        pieces = self._pieces(plan, runner.cores) if runner.cores else [self.indices]
        calls = [runner.submit(record, *arguments, p, work=work * len(p)) for p in pieces]

        def finish() -> Shard:
            try:
                return [call.result() for call in calls]
            except WeakresetError as error:
                from weakreset.model.document import Document  # only a failure needs the file

                for call in calls:
                    call.cancel()
                if self.method in self.study.optional:
                    return Failure(str(error))
                with Document.from_json(json.loads(self.study.document)).blame():
                    raise

        return finish

    def _pieces(self, plan: Plan, cores: int) -> list[range]:
        """Ranges that are short enough to show progress. Their lengths change no result."""
        runs, fewest = len(self.indices), _MIN_LANES if plan.points[0].sites == 1 else 1
        count = min(runs * plan.work(self.method) / _PIECE, runs / fewest, _MAX_PIECES)
        count = cores * max(1, round(max(count, runs * width(plan) / _PIECE_RECORD) / cores))
        return [self.indices[p.start : p.stop] for p in in_ranges(runs, math.ceil(runs / count))]

    @cached_property
    def origin(self) -> dict[str, Any]:
        """What its file says of itself. A plan made on another CPU might have other bins."""
        points = self.plans.stored.curves[self.curve].points
        return self.identity | {"code": self.code, "bins": digest([p.bins for p in points])}

    def save(self, result: Shard) -> None:
        records: Records = {}
        try:
            (records,), failure = result, {}
        except FailedRun as error:
            failure = {"failure": str(error)}
        write_shard(Path(self.outputs[0]), records, self.indices, self.origin | failure)

    def load(self) -> Shard:
        """A file that is damaged, or belongs elsewhere, is simulated again here and now."""
        path = Path(self.outputs[0]).absolute()  # it may be read while a script runs elsewhere
        shard = Stream(lambda: read_shard(path, self.indices, self.origin))
        try:
            with suppress(FailedRun):
                sum(1 for _ in shard)
        except BadShard as error:
            print(f"{error} It is made again.", flush=True)
            self.save(self.start(OnFiles())())
        return shard
