"""What goes into the deposit of a project. results/deposit.py holds the format."""

from pathlib import Path
from typing import Any

from weakreset.files import HOME
from weakreset.scripts import files_of
from weakreset.workflow.configuration import Configuration
from weakreset.workflow.paths import with_files

_OF_THE_RUN = ("presets", "preset", "name", "shard_size")  # keys that change no result any more


def contents(configuration: Configuration) -> tuple[dict[str, Any], dict[str, str]]:
    """The configuration with no path of this machine, and the source of each file that it names."""
    files: dict[str, str] = {}
    homes = {HOME.resolve(): "", configuration.root: ""}  # the folder in the deposit, for each here

    def deposited(path: str) -> str:
        home = next(
            (home for home in sorted(homes, reverse=True) if Path(path).is_relative_to(home)), None
        )
        home = home or Path(path).parent
        folder = homes.setdefault(home, f"elsewhere{sum(map(bool, homes.values())) + 1}")
        for file in files_of(Path(path)) if path.endswith(".py") else [Path(path)]:
            files[Path(folder, file.relative_to(home)).as_posix()] = str(file)
        return Path(folder, Path(path).relative_to(home)).as_posix()

    data = with_files(configuration.project.document, deposited).data
    studies = {
        name: {k: v for k, v in keys.items() if k != "shard_size"}
        for name, keys in data["studies"].items()
    }
    return {k: v for k, v in data.items() if k not in _OF_THE_RUN} | {"studies": studies}, files
