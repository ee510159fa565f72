import re
import sys
from contextlib import contextmanager
from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.files import HOME
from weakreset.jobs import layout
from weakreset.startup import collect_garbage_rarely
from weakreset.workflow.arguments import overrides
from weakreset.workflow.configuration import Configuration
from weakreset.workflow.pipeline import Pipeline

collect_garbage_rarely()


@contextmanager
def plain_errors():
    try:
        yield
    except WeakresetError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


with plain_errors():
    if workflow.remote_exec:
        pipeline = Pipeline.of_latest_run()
    else:
        folders = (Path(), Path(workflow.basedir), HOME)
        base = next(file for folder in folders if (file := folder / "config.yaml").exists())
        given = workflow.overwrite_configfiles or (), workflow.config_settings.config
        pipeline = Pipeline(Configuration(base, *overrides(sys.argv[1:], *given)))


def check_settings():
    """A profiles/default of the user's own takes the place of ours, on which resuming depends."""
    execution, triggers = workflow.execution_settings, workflow.dag_settings.rerun_triggers
    if execution.lock or not execution.ignore_incomplete or len(triggers) > 1:
        print(
            "Warning: a killed run may not resume, and finished jobs may run again. Add the lines "
            f"of {HOME / 'profiles/default/config.yaml'} to your profiles/default/config.yaml.",
            file=sys.stderr,
        )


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
