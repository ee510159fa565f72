# Reads the configuration into the `pipeline`, which the rules ask about each job.

import os
import sys

from weakreset.errors import plain_errors
from weakreset.jobs import layout
from weakreset.startup import collect_garbage_rarely
from weakreset.workflow import workarounds
from weakreset.workflow.pipeline import Pipeline

collect_garbage_rarely()
# As a parameter of the rules, this path would stand in the report.
os.environ.update(WEAKRESET_PYTHON=sys.executable)

with plain_errors():
    if workflow.remote_exec:
        pipeline = Pipeline.of_latest_run()
    else:
        pipeline = Pipeline(workarounds.configuration(workflow, sys.argv[1:]))
        pipeline.discard_damaged()
workarounds.keep_default_target(workflow)
workarounds.keep_quiet(workflow)


def stored_inputs(wildcards):
    """A path holds a hash of all that its file depends on, so times of change mean nothing."""
    return [ancient(path) for path in pipeline.inputs(wildcards)]


def published_inputs(path):
    def files(wildcards):
        job = pipeline.published[path.format(**wildcards)]
        return [*map(ancient, job.inputs), *pipeline.outdated(job, workflow.dryrun)]

    return files
