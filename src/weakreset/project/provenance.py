"""provenance.txt: which code and which libraries made each figure of a folder.

It is kept out of the pictures, so that a change which alters no number alters none of them.
"""

from collections.abc import Collection
from pathlib import Path

from weakreset import ownership
from weakreset.data.provenance import libraries
from weakreset.files import digest, write_bytes
from weakreset.jobs.graph import with_needs
from weakreset.project.jobs.draw import Draw

FILE = "provenance.txt"
_HEADING = (
    "# For each figure, the fingerprint of each stage's code, and the versions of the libraries."
)


def code_of(figure: Draw) -> str:
    codes: dict[str, set[str]] = {}
    for job in with_needs(figure):
        codes.setdefault(job.STAGE, set()).add(job.code)
    return ", ".join(f"{stage} {digest(sorted(codes[stage]))[:8]}" for stage in sorted(codes))


def entry_of(figure: Draw) -> str:
    return f"{code_of(figure)}; {', '.join(libraries())}"


def read(folder: Path) -> dict[str, str]:
    text = (folder / FILE).read_text("utf-8", "replace") if (folder / FILE).exists() else ""
    return dict(line.split(": ", 1) for line in text.splitlines() if ": " in line)


def update(folder: Path, figures: list[Draw], gone: Collection[str] = ()) -> None:
    """Write the entries of these figures, and keep those of the others that are not `gone`."""
    entries = {name: entry for name, entry in read(folder).items() if name not in gone}
    entries |= {figure.label: entry_of(figure) for figure in figures}
    if entries != read(folder):
        lines = (f"{name}: {entries[name]}" for name in sorted(entries))
        with ownership.replacing([folder / FILE]):
            write_bytes(folder / FILE, "\n".join([_HEADING, *lines, ""]).encode())
