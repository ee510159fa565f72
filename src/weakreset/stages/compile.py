"""Fills the kernel cache once, before the simulation jobs fan out."""

from pathlib import Path

from weakreset.files import write_bytes
from weakreset.simulate.ensemble import precompile
from weakreset.stages.common import Request, plan_of
from weakreset.stages.simulate import program_of


def run(request: Request, output: Path) -> None:
    precompile(program_of(request), plan_of(request))
    write_bytes(output, b"")
