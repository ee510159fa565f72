import re
import sys
from contextlib import contextmanager
from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.files import HOME
from weakreset.jobs import layout
from weakreset.workflow.configuration import Configuration
from weakreset.workflow.pipeline import Pipeline


@contextmanager
def plain_errors():
    try:
        yield
    except WeakresetError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


with plain_errors():
    folders = (Path(), Path(workflow.basedir), HOME)
    pipeline = Pipeline(
        Configuration(
            next(file for folder in folders if (file := folder / "config.yaml").exists()),
            [Path(file) for file in workflow.overwrite_configfiles or ()],
            workflow.config_settings.config,
        )
    )

ENVIRONMENT = str(HOME / "environment.yml")


def inputs(output):
    """A path holds a hash of all that its file depends on, so times of change mean nothing."""
    return lambda wildcards: [ancient(path) for path in pipeline.inputs(output, wildcards)]


def publishing(path):
    def files(wildcards):
        job = pipeline.published[path.format(**wildcards)]
        return [*map(ancient, job.inputs), *pipeline.outdated(job, workflow.dryrun)]

    return files


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"
