"""The `weakreset` command. Each subcommand imports what it needs, so that help comes at once."""

import gc
import json
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from weakreset.errors import plain_errors
from weakreset.files import HOME
from weakreset.ownership import check_replaceable, check_writable
from weakreset.startup import tune_process

app = typer.Typer(
    help="Simulation and theory for systems with frequent weak resetting.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(is_wanted: bool) -> None:
    if is_wanted:
        from importlib.metadata import version

        print("weakreset", version("weakreset"))
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    study: Annotated[Path, typer.Argument(help="A study file, in YAML.", readable=False)],
    out: Annotated[Path, typer.Option(help="The folder for the table and the figure.")] = Path(),
    cores: Annotated[int | None, typer.Option(min=1, help="[default: all]")] = None,
) -> None:
    """Simulate, solve or fit a study, print its numbers, and say how the methods differ."""
    early: list[str] = []

    def warn(warning: str) -> None:
        if warning not in early:
            early.append(warning)
            print(f"Warning: {warning}", file=sys.stderr, flush=True)

    tune_process()
    with plain_errors():
        from weakreset.api.execution import execute, planned
        from weakreset.api.progress import progress_bar
        from weakreset.api.study import load_study
        from weakreset.data.notes import worded
        from weakreset.results.result import files_of

        definition = load_study(study)._definition
        plans = planned(definition)
        *files, fields = files_of(definition.outline, out)
        has_sites = any(point.sites > 1 for plan in plans for point in plan.points)
        check_replaceable(
            [*files, fields] if has_sites and definition.outline.single_runs else files
        )
        for warning in worded(note for plan in plans for note in plan.notes):
            warn(warning)
        with progress_bar(definition.name) as (progress, report):
            result = execute(definition, cores or _cores(), progress, report, warn)
        notes = (f"Note: {note}" for note in result.notes if note not in early)
        print(result.summary, *notes, sep="\n", flush=True)  # to be read while the figure is drawn
        print("Wrote", ", ".join(map(str, result.save(out))))
    gc.freeze()  # or the interpreter would search every library's objects once more as it ends


@app.command()
def derive(
    model: Annotated[str, typer.Argument(help="A model or study file, or a bundled model.")],
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX in place of text.")] = False,
) -> None:
    """Print a model's SDE, fixed points and linear-noise matrices."""
    with plain_errors():
        from weakreset.derive.derivation import derivation
        from weakreset.derive.model import load_model

        print(derivation(load_model(model), latex=latex))


@app.command()
def new(folder: Annotated[Path, typer.Argument(help="A new or empty folder.")]) -> None:
    """Start a paper of your own, from a small one that works."""
    with plain_errors():
        from weakreset.api.new import new_project

        print(f"Wrote into {folder}:", ", ".join(new_project(folder)))
        print("Build it in that folder with: snakemake --cores 8")


@app.command()
def replot(
    deposit: Annotated[Path, typer.Argument(help="A deposit.zip.", readable=False)],
    out: Annotated[Path, typer.Option(help="The folder for the figures.")],
    trust: Annotated[
        bool, typer.Option("--trust", help="Also run the deposit's scripts, which are code.")
    ] = False,
) -> None:
    """Draw the figures of a deposit again, without simulating."""
    tune_process()
    with plain_errors():
        from weakreset.api.replot import replot

        for line in replot(deposit, out, trust=trust):
            print(line, flush=True)


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def workflow(context: typer.Context) -> None:
    """Run the Snakemake workflow in this folder.

    It takes ./config.yaml if there is one, and else the paper's. All arguments go to Snakemake,
    as in: weakreset workflow fig4 --cores 8 --config seed=7
    """
    with plain_errors():
        check_writable(Path())
    own = Path("Snakefile")
    includes_ours = own.is_file() and b"weakreset.snakefile" in own.read_bytes()
    from weakreset.workflow.arguments import FILES, split

    _, files, arguments = split(context.args)
    os.environ[FILES] = json.dumps([str(Path(file).absolute()) for file in files])
    for i, argument in enumerate(arguments):
        if argument.endswith("profiles/slurm") and not Path(argument.split("=")[-1]).exists():
            arguments[i] = argument.replace("profiles/slurm", str(HOME / "profiles/slurm"))
    if not any(a.startswith(("-c", "--cores", "-j", "--jobs", "--profile")) for a in arguments):
        arguments = [f"--cores={_cores()}", *arguments]
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(own if includes_ours else HOME / own),
    ]
    os.execv(sys.executable, [*command, *arguments])


def _cores() -> int:
    """Those that this process may use, which on a cluster are fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
