"""Holds the files that a project publishes against those that it reads, and those that are left."""

from collections.abc import Collection
from pathlib import Path

from weakreset import ownership
from weakreset.errors import WeakresetError
from weakreset.jobs.layout import FIGURE_TYPES
from weakreset.project import provenance
from weakreset.project.configuration import Configuration


def check_not_read(configuration: Configuration, published: Collection[str]) -> None:
    for path in published:
        if name := _listed_as(configuration, Path(path)):
            raise WeakresetError(
                f"'files' lists {name}, but {path} is an output of this project, and would be "
                "replaced. Keep the input in another folder, or rename the output."
            )


def leftovers(configuration: Configuration, published: Collection[str]) -> list[Path]:
    """What an earlier configuration published. Runs with overrides share their folder."""
    if configuration.has_overrides:
        return []
    folder = Path(configuration.figures)
    names = [f"{name}.{suffix}" for name in provenance.read(folder) for suffix in FIGURE_TYPES]
    paths = [folder / name for name in (*names, "checks.csv", "numbers.tex") if "/" not in name]
    paths += Path(configuration.folder).glob("tables/*.parquet")
    unused = (p for p in paths if str(p) not in published and not _listed_as(configuration, p))
    return list(filter(ownership.is_ours, unused))


def _listed_as(configuration: Configuration, path: Path) -> str | None:
    listed = configuration.project.listed().items()
    return next((n for n, data in listed if path.resolve().is_relative_to(data.resolve())), None)
