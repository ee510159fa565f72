"""python -m weakreset.stages STAGE KEY OUTPUT..."""

import os
import sys
from importlib import import_module
from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.files import ONE_THREAD, read_json
from weakreset.workflow.layout import KERNELS, request_path


def main(stage: str, key: str, *outputs: str) -> int:
    os.environ.update(ONE_THREAD, WEAKRESET_CACHE=KERNELS)
    request = read_json(Path(request_path(stage, key)))
    try:
        import_module(f"weakreset.stages.{stage}").run(request, *map(Path, outputs))
    except (WeakresetError, OSError) as error:
        print(f"Error in {request['label']}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
