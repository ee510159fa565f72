"""The deposit: one ZIP file from which a project's figures can be drawn again.

docs/reproducibility.md gives the format. A deposit comes from someone else, so reading one trusts
neither its names nor its sizes.
"""

import hashlib
import io
import json
import posixpath
import re
import sys
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from ruamel.yaml import YAML

from weakreset.errors import WeakresetError
from weakreset.files import atomic
from weakreset.model.document import Document
from weakreset.scripts.running import nesting

FORMAT = 2
MANIFEST, CONFIG, TABLE = "manifest.json", "config.yaml", "tables/{study}.parquet"
MAX_BYTES, MAX_FILES = 2 * 2**30, 10_000
_MAX_INFLATION = 100  # ours is not compressed, but somebody may have packed it again
_SHADOWED = "shadowed/"  # the folder for a data file that has the name of one of ours
_LITTER = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")


class Contents(NamedTuple):
    config: Document
    files: dict[str, bytes]  # by their paths in the archive
    project: str  # the folder in it that holds the configuration

    def made(self, name: str) -> bytes | None:
        return self.files.get(self.project + name)

    def as_scripts_see_it(self) -> dict[str, bytes]:
        return self.files | {
            self.project + name.removeprefix(self.project + _SHADOWED): content
            for name, content in self.files.items()
            if name.startswith(self.project + _SHADOWED)
        }


def write_deposit(
    path: Path,
    config: dict[str, Any],
    made: dict[str, bytes],
    theirs: dict[str, bytes],
    libraries: list[str],
) -> None:
    """`made` are our results, and `theirs` the scripts and data, by their names in the project."""
    yaml, text = YAML(typ="safe", pure=True), io.BytesIO()
    yaml.representer.sort_base_mapping_type_on_output = False  # the order of variables counts
    yaml.width = sys.maxsize  # it would fold a line at a backslash, and so add a space
    yaml.dump(_unquoted(config), text)
    files, project = made | {CONFIG: text.getvalue()}, nesting(theirs)
    taken = {*files, MANIFEST}
    files |= {(_SHADOWED if name in taken else "") + name: data for name, data in theirs.items()}
    files = dict(sorted((posixpath.normpath(project + name), data) for name, data in files.items()))
    checksums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    manifest = {"format": FORMAT, "project": project, "libraries": libraries, "sha256": checksums}
    if len(files) >= MAX_FILES or sum(map(len, files.values())) > MAX_BYTES:
        raise WeakresetError(
            f"it would hold over {MAX_BYTES} bytes or {MAX_FILES} files, which replot refuses. "
            "List less under 'files'."
        )
    # Without compression or dates, the bytes depend on nothing but the files.
    with atomic(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        for name, content in ({MANIFEST: json.dumps(manifest, indent=1).encode()} | files).items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content)


def _unquoted(data: Any) -> Any:
    """Numbers that were read as text, as numbers again, wherever that keeps their spelling."""
    if isinstance(data, dict):
        return {key: _unquoted(value) for key, value in data.items()}
    if isinstance(data, list):
        return list(map(_unquoted, data))
    number = isinstance(data, str) and re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?|true|false", data)
    with suppress(ValueError):
        if number and json.dumps(json.loads(data)) == data:
            return json.loads(data)
    return data


def read_deposit(path: Path) -> Contents:
    """The files, if all are listed in the manifest and have its checksums."""
    try:
        found = _unpacked(path)
        manifest = json.loads(found.pop(MANIFEST))
        version, checksums = manifest["format"], dict(manifest["sha256"])
        project = "" + manifest.get("project", "")
        names = {unicodedata.normalize("NFC", name): name for name in checksums}
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        TypeError,
        ValueError,
        RuntimeError,
    ):
        raise _refusal(path, "is damaged, or is no deposit of weakreset") from None
    if version not in (1, FORMAT):
        raise WeakresetError(
            f"{path} has the format {version!r}, and this release reads up to {FORMAT}. "
            "Upgrade weakreset."
        )
    files = {
        names.get(n, n): data for n, data in found.items() if n in names or not _LITTER.search(n)
    }
    for name in sorted({project + CONFIG, *files, *checksums}):
        if name not in files or hashlib.sha256(files[name]).hexdigest() != checksums.get(name):
            problem = f"fails its checksum for {name!r}, which was changed, added or lost"
            raise _refusal(path, problem)
    config = Document.decode(files[project + CONFIG], f"{path}/{project}{CONFIG}")
    return Contents(config if version == FORMAT else _migrated(config, files), files, project)


def _refusal(path: Path, problem: str) -> WeakresetError:
    return WeakresetError(f"{path} {problem}. Get the deposit again from its authors.")


def _unpacked(path: Path) -> dict[str, bytes]:
    """The files by their paths from the manifest, which lies in a folder if it was zipped again."""
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        limit = min(MAX_BYTES, _MAX_INFLATION * path.stat().st_size)
        if len(members) > MAX_FILES or sum(member.file_size for member in members) > limit:
            raise _refusal(path, f"would unpack to over {limit} bytes or {MAX_FILES} files")
        files = {}
        for member in members:
            parts = PurePosixPath(name := _name_of(member)).parts
            if not parts or "/" in parts[0] or ".." in parts or "\\" in name:
                raise _refusal(path, f"has a file outside its own folder, {name!r}")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise _refusal(path, f"has {name!r} packed by an unusual method")
            files[name] = archive.open(member).read(member.file_size + 1)
    manifest = min((name for name in files if posixpath.basename(name) == MANIFEST), key=len)
    return {name.removeprefix(manifest.removesuffix(MANIFEST)): v for name, v in files.items()}


def _name_of(member: zipfile.ZipInfo) -> str:
    """A Mac writes UTF-8 without the flag that says so, and takes accents apart."""
    is_flagged = member.flag_bits & 0x800
    name = (
        member.filename if is_flagged else member.filename.encode("cp437").decode(errors="replace")
    )
    return unicodedata.normalize("NFC", name)


def _migrated(config: Document, files: Iterable[str]) -> Document:
    """In version 1 a script saw every file, and `hits: all` on a lattice meant `each`."""
    with suppress(AttributeError, KeyError, TypeError):  # then the schema names what is wrong
        config.data["files"] = list(files)
        for study in config.data["studies"].values():
            if study.get("lattice") or study["model"].get("lattice"):
                for event in (study["model"].get("events") or {}).values():
                    event.update({"hits": "each"} if event.get("hits") == "all" else {})
    return config
