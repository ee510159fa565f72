"""python -m weakreset.stages STAGE KEY OUTPUT..."""

import os
import sys
from importlib import import_module
from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.files import CODE_OF_JOB, fingerprint, read_json
from weakreset.startup import tune_process
from weakreset.workflow.layout import KERNELS, request_path


def main(stage: str, key: str, *outputs: str) -> int:
    tune_process()
    os.environ["WEAKRESET_CACHE"] = KERNELS
    request = read_json(Path(request_path(stage, key)))
    try:
        _check_code(stage, request)
        import_module(f"weakreset.stages.{stage}").run(request, *map(Path, outputs))
        _check_code(stage, request)
    except (WeakresetError, OSError) as error:
        print(f"Error in {request['label']}: {error}", file=sys.stderr)
        return 2
    return 0


def _check_code(stage: str, request: dict[str, str]) -> None:
    """An output's path names the code as it was when the run began, so no other may make it."""
    fingerprint.cache_clear()
    if stage in CODE_OF_JOB and fingerprint(CODE_OF_JOB[stage]) != request["code"]:
        raise WeakresetError("the source has changed since the run began. Start it again.")


if __name__ == "__main__":
    status = main(*sys.argv[1:])
    sys.stdout.flush()
    os._exit(status)  # taking the libraries apart would last as long as many a job
