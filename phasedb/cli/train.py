"""The command that trains the learned model."""

import shlex
from collections import defaultdict
from pathlib import Path
from typing import Annotated

import typer

from phasedb.cli import options
from phasedb.cli.options import Format, open_database
from phasedb.cli.output import note, print_rows, progress_bar

commands = typer.Typer()


@commands.command()
def train(
    context: typer.Context,
    save: Annotated[str, typer.Option(metavar="NAME", help="The parameter set to store it as.")],
    datasets: options.Datasets = None,
    parent: Annotated[
        str | None, typer.Option("--from", metavar="NAME", help="Continue from this trained model.")
    ] = None,
    holdout: Annotated[
        float | None,
        typer.Option(metavar="FRACTION", help="The share of pairs kept for testing: 0.1, or 0 with --from."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Of the random numbers in training.")] = 0,
    steps: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Of each network; by default, to suit the data.")
    ] = None,
    members: Annotated[int | None, typer.Option(min=1, metavar="N", help="Networks in the ensemble.")] = None,
    to: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write it as .npz, to pass on.")] = None,
    workers: options.WorkerCount = None,
    format: options.FormatOption = Format.table,
) -> None:
    """Train the model `learned` on these datasets, or on all, and store it under a name.

    It prints the model's deviations. After an interruption, the same command goes on. It needs the extra `train`.

    Example: phasedb train 'lab-*' --from learned-thermoml --save our-model
    """
    db = open_database(context)
    with progress_bar("train") as progress:
        done = db.train(
            datasets or None,
            save=save,
            parent=parent,
            holdout=holdout,
            seed=seed,
            steps=steps,
            members=members,
            to=to,
            workers=workers,
            progress=progress,
        )
    print_rows(done.figures, format, compact=True)
    by_role = defaultdict(list)
    for role, *counts in done.data.rows:
        by_role[role].append(counts)
    for role, rows in by_role.items():
        kinds = ", ".join(f"{kind} {n:,}" for kind, n, _ in rows)
        note(f"Datasets {role} ({kinds}), with {sum(row[2] for row in rows):,} points")
    job = f"Job {done.job_id}" + " was there already" * (not done.is_new)
    note(f"{job}. Use the model with: {shlex.join(['--model', 'learned', '--params', save])}")
    if to:
        note(f"Wrote {to}")
