"""Plants one bug at a time in a copy of the source, and shows which checks catch it.

The studies have their full size: a smoke run is too small to see the subtler bugs.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bugs import BUGS, failures


def main() -> None:
    missed = []
    for name, bug in BUGS.items():
        with TemporaryDirectory() as folder:
            failed = failures(bug, Path(folder))
        print(name, *(failed or ["NOT CAUGHT"]), sep="\n  ", flush=True)
        missed += [] if failed else [name]
    if missed:
        raise SystemExit(f"The checks missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
