"""All that reaches into Snakemake's `workflow` object, and why it has to."""

import json
import logging
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from weakreset.files import HOME, write_bytes
from weakreset.jobs import layout
from weakreset.project.configuration import Configuration
from weakreset.workflow.arguments import overrides

_STEPS = 20  # the most lines of progress


def configuration(workflow: Any, arguments: Sequence[str]) -> Configuration:
    """Snakemake's own `config` has lost the order of its sources, and the spelling of numbers."""
    folders = (Path(), Path(workflow.basedir), HOME)
    base = next(file for folder in folders if (file := folder / "config.yaml").exists())
    given = workflow.overwrite_configfiles or (), workflow.config_settings.config
    return Configuration(base, *overrides(arguments, *given))


def keep_default_target(workflow: Any) -> None:
    """After an include, Snakemake puts back the earlier default target, even if there was none."""

    def set_attribute(self: Any, name: str, value: Any) -> None:
        if name != "default_target" or value is not None:
            object.__setattr__(self, name, value)

    workflow.__class__ = type("Workflow", (type(workflow),), {"__setattr__": set_attribute})


def keep_quiet(workflow: Any) -> None:
    """Snakemake's `--quiet rules` would also hide which job has failed, and not thin the progress.

    Its log file keeps everything, and any flag about its output gets just what it asks for.
    """
    asked = workflow.output_settings
    if not (asked.verbose or asked.printshellcmds or asked.dryrun or asked.quiet):
        for handler in logging.getLogger("snakemake.logging").handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(_is_news)


def _is_news(record: Any) -> bool:
    event = getattr(record, "event", None)
    if event == "progress":
        before, now = (_STEPS * done // record.total for done in (record.done - 1, record.done))
        return bool(now > before)
    is_routine = str(record.msg).startswith(("Select jobs", "Execute "))
    return not is_routine and event not in ("job_info", "job_started", "job_finished")


def check_settings(workflow: Any) -> None:
    """A profiles/default of the user's own takes the place of ours, on which resuming depends."""
    execution, triggers = workflow.execution_settings, workflow.dag_settings.rerun_triggers
    if execution.lock or not execution.ignore_incomplete or len(triggers) > 1:
        print(
            "Warning: a killed run may not resume, and finished jobs may run again. Add the lines "
            f"of {HOME / 'profiles/default/config.yaml'} to your profiles/default/config.yaml.",
            file=sys.stderr,
        )


def freeze_configfiles(workflow: Any) -> None:
    """On a cluster, Snakemake reads each `--configfile` anew for each job. It gets a copy."""
    settings = workflow.config_settings
    if settings.configfiles:
        frozen = Path(layout.CONFIGFILE).absolute()
        write_bytes(frozen, json.dumps(settings.overwrite_config, default=str).encode())
        settings.configfiles = [frozen]


def one_of(names: Iterable[str]) -> str:
    """A constraint on a wildcard. An empty one would match anything."""
    return "|".join(map(re.escape, names)) or "(?!)"
