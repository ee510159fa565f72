"""A new project: a small paper that builds as it is, and is there to be changed."""

from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.files import HOME, PACKAGE, write_bytes

_IGNORED = ".snakemake/\n/results/\n__pycache__/\nreport.html\n"


def new_project(folder: Path) -> list[str]:
    """The names of the files that it wrote."""
    template = PACKAGE / "template"
    sources = {
        f.relative_to(template): f
        for f in template.rglob("*")
        if f.is_file() and f.suffix != ".pyc"
    }
    sources |= {
        f.relative_to(HOME): f
        for f in HOME.glob("profiles/*/config.yaml")
        if f.parent.name in ("default", "slurm")
    }
    files = {str(name): source.read_bytes() for name, source in sorted(sources.items())}
    files |= {".gitignore": _IGNORED.encode()}
    if folder.exists() and (not folder.is_dir() or any(f.name != ".git" for f in folder.iterdir())):
        raise WeakresetError(f"{folder} is not an empty folder. Choose a new name.")
    for name, content in files.items():
        write_bytes(folder / name, content)
    return list(files)
