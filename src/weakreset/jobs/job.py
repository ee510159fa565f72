"""What every job is, and what runs it."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from functools import cached_property
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from weakreset.data.notes import Note
from weakreset.data.provenance import TABULAR, versions
from weakreset.files import digest
from weakreset.fingerprints import closure, fingerprint
from weakreset.scripts.script import Script

T = TypeVar("T")

_OFFERED_TO_SCRIPTS = ("weakreset.checks", "weakreset.marks", "weakreset.style")


class Runner(Protocol):
    cores: int | None  # None if all calls are made in this process

    def result(self, job: "Job[T]") -> T: ...

    def submit(self, function: Callable[..., T], *arguments: Any, work: float = 0) -> Future[T]:
        """Make a call, perhaps in another process. `work` is its part of the job's work."""

    def report(self, status: str) -> None:
        """Say what a long job is doing."""

    def warn(self, note: Note) -> None:
        """Say at once what the user should not have to wait for."""


class Job(ABC, Generic[T]):
    """A step of the workflow, whose result is a T."""

    STAGE: ClassVar[str]
    OUTPUTS: ClassVar[tuple[str, ...]]  # its paths, with {key} in them
    LIBRARIES: ClassVar[tuple[str, ...]] = TABULAR  # those whose versions decide its result

    @property
    @abstractmethod
    def label(self) -> str:
        """What it works on, for messages, and for the names of its files and its log."""

    @property
    @abstractmethod
    def identity(self) -> Any:
        """Plain data that decides its result, together with its code and its libraries."""

    @abstractmethod
    def start(self, runner: Runner) -> Callable[[], T]:
        """Submit whatever can run in parallel. The function that is returned finishes the job."""

    @abstractmethod
    def save(self, result: T) -> None: ...

    def load(self) -> T:
        raise NotImplementedError(f"Nothing reads the result of a {self.STAGE} job.")

    @property
    def is_kept(self) -> bool:
        """Whether its result stays in memory once it has been used."""
        return True

    @property
    def needs(self) -> "list[Job[Any]]":
        return []

    @property
    def modules(self) -> list[str]:
        """Those that it loads by name. What they and its own module import is found from there."""
        return []

    @property
    def scripts(self) -> list[Script]:
        """The user's scripts that it runs."""
        return []

    def work(self, runner: Runner) -> float:
        """Roughly how many updates of a number it takes, once its study is planned."""
        return 0.0

    def messages(self, result: T) -> Iterable[str]:
        """What the workflow prints when it is done."""
        return ()

    @cached_property
    def code(self) -> str:
        return self.current_code()

    def current_code(self) -> str:
        if not (theirs := self.current_scripts()):
            return fingerprint(type(self).__module__, *self.modules)
        ours = fingerprint(type(self).__module__, *self.modules, *_OFFERED_TO_SCRIPTS)
        return digest(ours, *theirs)

    @cached_property
    def script_codes(self) -> list[str]:
        return self.current_scripts()

    def current_scripts(self) -> list[str]:
        return [script.fingerprint() for script in self.scripts]

    @cached_property
    def versions(self) -> list[str]:
        return self.current_versions()

    def current_versions(self) -> list[str]:
        return versions({*self.LIBRARIES}.union(*(script.libraries() for script in self.scripts)))

    @cached_property
    def imports(self) -> frozenset[str]:
        """All the modules of this package that it may load."""
        return closure(type(self).__module__, *self.modules)

    @cached_property
    def key(self) -> str:
        name = "_".join(re.findall(r"[\w.+-]+", self.label.replace(" = ", "-")))
        hashed = digest(self.identity, self.code, self.versions)
        return f"{name.encode()[:120].decode(errors='ignore')}.{hashed}"

    @property
    def outputs(self) -> list[str]:
        return [path.format(key=self.key) for path in self.OUTPUTS]

    @property
    def inputs(self) -> list[str]:
        return [path for job in self.needs for path in job.outputs]

    @cached_property
    def stored(self) -> T:
        return self.load()

    def __getstate__(self) -> dict[str, Any]:
        """A job travels with the fingerprints that its code had when the run began."""
        fixed = {
            name: getattr(self, name) for name in ("code", "script_codes", "versions", "imports")
        }
        return {name: v for name, v in vars(self).items() if name != "stored"} | fixed
