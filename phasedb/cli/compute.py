"""Commands that score models and account for the results."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Annotated

import typer

from phasedb.cli import options, spare_columns
from phasedb.cli.options import Format, TieLines, open_database
from phasedb.cli.output import note, notes, print_abridged, print_rows, progress_bar

if TYPE_CHECKING:
    from phasedb.api.job_results import Jobs

commands = typer.Typer()


def note_count(jobs: Jobs) -> None:
    note(f"Jobs: {jobs.n_new:,} new, {len(jobs) - jobs.n_new:,} there already")


def _named(dataset: str | None, model: str | None) -> str:
    return ", ".join(filter(None, (dataset, model)))


def note_problems(jobs: Jobs, refuse: bool) -> None:
    """With `refuse`, a failed job ends the command with status 1."""
    notes(
        [f"warning: {_named(d, m)}: {text}" for _, d, m, text in jobs.warnings().rows],
        "see the view v_job_warnings",
    )
    failures = jobs.failures().rows
    level = "error" if refuse else "warning"
    notes([f"{level}: {_named(d, m)}: {text}" for _, d, m, text in failures], "see the view v_jobs")
    if failures and refuse:
        raise typer.Exit(1)


@commands.command()
def compute(
    context: typer.Context,
    datasets: options.Datasets = None,
    all: options.All = False,
    stale: Annotated[bool, typer.Option("--stale", help="Redo the jobs whose inputs have changed.")] = False,
    models: options.Models = None,
    params: options.Params = None,
    settings: options.Settings = None,
    tie_lines: options.TieLinesOption = TieLines.midpoint,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    format: options.FormatOption = Format.table,
) -> None:
    """Predict datasets with models, and store the predictions and deviations.

    It prints the deviations; with --all, a count for each model. What was computed before is not computed again.

    Example: phasedb compute toluene-octane-333K --model regular-solution --params shimoyama-2007
    """
    options.exactly_one(**{"DATASET": datasets, "--all": all, "--stale": stale})
    if stale and (params or settings or tie_lines is not TieLines.midpoint):
        raise typer.BadParameter("--stale repeats each job's own --params, --set and --tie-lines")
    if not stale and not models:
        raise typer.BadParameter("give --model")
    db = open_database(context)
    with progress_bar("compute") as progress:
        if stale:
            jobs = db.compute_stale(models or (), workers=workers, scheduler=scheduler, progress=progress)
        else:
            jobs = db.compute(
                datasets or None,
                models or (),
                params=params,
                overrides=options.key_values(settings),
                tie_lines=tie_lines.value,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
    print_rows(jobs.summary() if all else jobs.deviations(), format, compact=True, spare=spare_columns.DEVIATIONS)
    note_count(jobs)
    if stale:
        note("`phasedb refresh` redoes stale fits and checks too")
    if all:
        note(
            "Scores are in the views v_scoreboard and v_deviations; why jobs failed, in v_jobs and v_missing_data"
        )
        if jobs._wanting_standard_data():
            from phasedb.db.standard_data import ADVICE

            note(f"Some jobs lack an input. {ADVICE}")
    else:
        note_problems(jobs, refuse=not stale)


@commands.command()
def refresh(
    context: typer.Context,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    format: options.FormatOption = Format.table,
) -> None:
    """Redo every stale job: vapour-pressure fits, fits, checks and predictions, in that order.

    A refitted set becomes a new version under the same name. Old versions and their jobs remain.
    A stale trained model is only named: `phasedb train` renews it.

    Example: phasedb refresh
    """
    with progress_bar("refresh") as progress:
        jobs = open_database(context).refresh(workers=workers, scheduler=scheduler, progress=progress)
    print_rows(jobs.summary(), format)
    note_count(jobs)
    notes([f"New version of {name}" for name in jobs.saved], "see the view v_set_versions")
    note_problems(jobs, refuse=False)


@commands.command()
def retire(
    context: typer.Context,
    parameter_set: Annotated[str, typer.Argument(metavar="SET", help="The parameter set.")],
    why: Annotated[str | None, typer.Option(metavar="TEXT", help="The reason.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Let it be picked again.")] = False,
) -> None:
    """Keep a parameter set from being picked. It still serves when it is named.

    Example: phasedb retire chemsep-wilson --why "we use our own pairs"
    """
    options.exactly_one(**{"--why": why, "--undo": undo})
    stale = open_database(context).retire(parameter_set, why, undo=undo)
    note(f"{'Back in use' if undo else 'Retired'}. Jobs that are now stale: {stale:,}")


@commands.command()
def exclude(
    context: typer.Context,
    dataset: Annotated[str, typer.Argument(help="The dataset.")],
    points: Annotated[
        list[int] | None, typer.Option("--point", metavar="N", help="One point; repeatable.")
    ] = None,
    why: Annotated[str | None, typer.Option(metavar="TEXT", help="The reason.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Withdraw the exclusion.")] = False,
) -> None:
    """Keep points or a dataset out of later jobs, without deleting them.

    Example: phasedb exclude toluene-octane-333K --point 4 --why "a leak"
    """
    options.exactly_one(**{"--why": why, "--undo": undo})
    db = open_database(context)
    stale = db.exclude(dataset, why, points or ()) if why else db.include(dataset, points or ())
    note(f"{'Excluded' if why else 'Taken back in'}. Jobs that are now stale: {stale:,}")


@commands.command()
def trace(
    context: typer.Context,
    job: Annotated[int, typer.Argument(min=0, max=2**31 - 1, help="Its job_id.")],
    format: options.FormatOption = Format.table,
) -> None:
    """Show every row and citation that a job used.

    Example: phasedb trace 1
    """
    print_abridged(open_database(context).trace(job), format, spare_columns.TRACE)


@commands.command()
def verify(
    context: typer.Context,
    jobs: Annotated[
        list[int] | None, typer.Argument(metavar="[JOB]...", min=0, max=2**31 - 1, help="Job ids.")
    ] = None,
    all: options.All = False,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    format: options.FormatOption = Format.table,
) -> None:
    """Compute jobs again from their recorded inputs, and compare. Exits with 1 if any differs.

    Example: phasedb verify --all
    """
    options.exactly_one(**{"JOB": jobs, "--all": all})
    with progress_bar("verify") as progress:
        verdicts = open_database(context).verify(
            jobs or None, workers=workers, scheduler=scheduler, progress=progress
        )
    print_rows(verdicts, format, compact=True)
    counts = Counter(verdict["status"] for verdict in verdicts.dicts())
    corrected = f", {counts['corrected']:,} made by an earlier release and since corrected" * bool(
        counts["corrected"]
    )
    note(f"Jobs: {counts['ok']:,} verified, {counts['differs']:,} not{corrected}")
    if counts["differs"]:
        raise typer.Exit(1)
