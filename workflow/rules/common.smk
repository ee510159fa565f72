import re
import sys
from contextlib import contextmanager
from pathlib import Path

from weakreset.errors import WeakresetError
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
    here = Path("config.yaml")
    pipeline = Pipeline(
        Configuration(
            here if here.exists() else Path(workflow.basedir, here),
            [Path(file) for file in workflow.overwrite_configfiles or ()],
            workflow.config_settings.config,
        )
    )

ENVIRONMENT = str(Path(workflow.basedir, "environment.yml"))


def inputs(output):
    """A path holds a hash of all that its file depends on, so times of change mean nothing."""
    return lambda wildcards: [ancient(path) for path in pipeline.inputs(output, wildcards)]


def publishing(label):
    def files(wildcards):
        job = pipeline.published[label.format(**wildcards)]
        return [*map(ancient, job.inputs), *pipeline.outdated(job.name, workflow.dryrun)]

    return files


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"
