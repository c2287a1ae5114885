"""Commands that judge measurements and models."""

from __future__ import annotations

from collections import Counter

import typer

from phasedb.cli import options
from phasedb.cli.compute import note_count, note_problems
from phasedb.cli.options import Format, open_database
from phasedb.cli.output import note, notes, print_rows, progress_bar

commands = typer.Typer()


@commands.command()
def check(
    context: typer.Context,
    datasets: options.Datasets = None,
    all: options.All = False,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    format: options.FormatOption = Format.table,
) -> None:
    """Test datasets for consistency, for outliers and against others of their mixture.

    It prints a row for each test; with --all, a row for each dataset. A test that fails is a result, not an error.

    Example: phasedb check ethanol-water-101kPa
    """
    options.exactly_one(**{"DATASET": datasets, "--all": all})
    db = open_database(context)
    with progress_bar("check") as progress:
        checks = db.check(datasets or None, workers=workers, scheduler=scheduler, progress=progress)
    quality = checks.quality()
    print_rows(quality if all else checks.tests(), format, compact=True)
    note_count(checks)
    counts = Counter(row["status"] for row in quality.dicts())
    note(
        f"Datasets: {counts['passed']:,} passed, {counts['failed']:,} failed a test, "
        f"{counts['not_applicable']:,} to which no test applies"
    )
    if all:
        note("Details are in the views v_checks, v_outliers and v_agreement")
    else:
        outlier = (
            "outlier: {dataset}, point {point}: {quantity} is {measured:.5g}; the others suggest {expected:.5g}"
        )
        notes([outlier.format(**row) for row in checks.outliers().dicts()], "see the view v_outliers")
        differs = "disagreement: {dataset} and {other_dataset} differ by {difference:.3g} in {quantity}"
        pairs = [differs.format(**row) for row in checks.agreement().dicts() if row["status"] == "disagrees"]
        notes(pairs, "see the view v_agreement")
    note_problems(checks, refuse=not all)
