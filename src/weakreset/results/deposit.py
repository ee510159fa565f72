"""The deposit: one ZIP file from which a project's figures can be drawn again.

docs/reproducibility.md gives the format. A deposit comes from someone else, so reading one trusts
neither its names nor its sizes.
"""

import hashlib
import io
import json
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from ruamel.yaml import YAML

from weakreset.errors import WeakresetError
from weakreset.files import atomic

FORMAT = 1
MANIFEST, CONFIG, TABLE = "manifest.json", "config.yaml", "tables/{study}.parquet"
MAX_BYTES, MAX_FILES = 2 * 2**30, 10_000
_MAX_INFLATION = 100  # ours is not compressed, but somebody may have packed it again


def write_deposit(
    path: Path, config: dict[str, Any], files: dict[str, bytes], libraries: list[str]
) -> None:
    yaml, text = YAML(typ="safe", pure=True), io.BytesIO()
    yaml.representer.sort_base_mapping_type_on_output = False  # the order of variables counts
    yaml.dump(_unquoted(config), text)
    files = dict(sorted((files | {CONFIG: text.getvalue()}).items()))
    checksums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    manifest = {"format": FORMAT, "libraries": libraries, "sha256": checksums}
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


def read_deposit(path: Path) -> dict[str, bytes]:
    """The files, if all are listed in the manifest and have its checksums."""

    def refusal(problem: str) -> WeakresetError:
        return WeakresetError(f"{path} {problem}. Get the deposit again from its authors.")

    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            limit = min(MAX_BYTES, _MAX_INFLATION * path.stat().st_size)
            if len(members) > MAX_FILES or sum(member.file_size for member in members) > limit:
                raise refusal(f"would unpack to over {limit} bytes or {MAX_FILES} files")
            for member in members:
                parts = PurePosixPath(name := member.filename).parts
                if not parts or "/" in parts[0] or ".." in parts or "\\" in name:
                    raise refusal(f"has a file outside its own folder, {name!r}")
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise refusal(f"has {name!r} packed by an unusual method")
            files = {m.filename: archive.open(m).read(m.file_size + 1) for m in members}
        manifest = json.loads(files.pop(MANIFEST))
        version, checksums = manifest["format"], dict(manifest["sha256"])
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        TypeError,
        ValueError,
        RuntimeError,
    ):
        raise refusal("is damaged, or is no deposit of weakreset") from None
    if version != FORMAT:
        raise WeakresetError(
            f"{path} has the format {version!r}, and this release reads {FORMAT}. "
            "Upgrade weakreset."
        )
    for name in sorted({CONFIG, *files, *checksums}):
        if name not in files or hashlib.sha256(files[name]).hexdigest() != checksums.get(name):
            raise refusal(f"fails its checksum for {name!r}, which was changed, added or lost")
    return files
