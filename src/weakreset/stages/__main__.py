"""python -m weakreset.stages STAGE KEY OUTPUT..."""

import os
import sys
from importlib import import_module
from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.files import read_json
from weakreset.startup import tune_process
from weakreset.workflow.layout import KERNELS, request_path


def main(stage: str, key: str, *outputs: str) -> int:
    tune_process()
    os.environ["WEAKRESET_CACHE"] = KERNELS
    request = read_json(Path(request_path(stage, key)))
    try:
        import_module(f"weakreset.stages.{stage}").run(request, *map(Path, outputs))
    except (WeakresetError, OSError) as error:
        print(f"Error in {request['label']}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    status = main(*sys.argv[1:])
    sys.stdout.flush()
    os._exit(status)  # taking the libraries apart would last as long as many a job
