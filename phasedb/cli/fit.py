"""The command that fits parameters."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from phasedb.cli import options
from phasedb.cli.fit_report import report, report_bank
from phasedb.cli.options import Format, TieLines, open_database
from phasedb.cli.output import print_rows, progress_bar

if TYPE_CHECKING:
    pass

commands = typer.Typer()

COLUMNS = ("parameter", "value", "std_error", "unit")
OBJECTIVES = "pressure, pressure-y, temperature-y, k-values, tie-lines or likelihood; by default, by kind of data."


class Optimiser(StrEnum):
    least_squares = "least-squares"
    nelder_mead = "nelder-mead"


def _bounds(given: list[str] | None) -> dict[str, tuple[str | None, str | None]]:
    bounds = {}
    for key, text in options.key_values(given).items():
        low, colon, high = text.partition(":")
        if not colon:
            raise typer.BadParameter(f"write KEY=LOW:HIGH, not {key}={text}")
        bounds[key] = low or None, high or None
    return bounds


@commands.command()
def fit(
    context: typer.Context,
    model: Annotated[
        str, typer.Option("--model", "-m", metavar="MODEL", help="See `phasedb list models`; or antoine.")
    ],
    datasets: options.Datasets = None,
    all: options.All = False,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY", help="A parameter to fit: b12, b (all of them), CH2:CH2O; repeatable."),
    ] = None,
    settings: options.Settings = None,
    bounds: Annotated[
        list[str] | None, typer.Option(metavar="KEY=LOW:HIGH", help="Such as alpha12=0.2:0.47; repeatable.")
    ] = None,
    params: options.Params = None,
    objective: Annotated[str | None, typer.Option(metavar="O", help=OBJECTIVES)] = None,
    method: Annotated[Optimiser, typer.Option(help="How the minimum is found.")] = Optimiser.least_squares,
    tie_lines: options.TieLinesOption = TieLines.midpoint,
    binaries_first: Annotated[
        bool, typer.Option("--binaries-first", help="Fit pairs to the binaries alone, and D or beta to the rest.")
    ] = False,
    folds: Annotated[int, typer.Option(min=0, metavar="N", help="Of the cross-validation; 0 for none.")] = 5,
    save: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Keep the result as a parameter set; with --all, the sets' prefix."),
    ] = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    format: options.FormatOption = Format.table,
) -> None:
    """Fit a model's parameters, or Antoine constants, to datasets. No start values are needed.

    It prints the fitted values, and the rest of the report on standard error. With --all it saves a set for each
    binary; with --all --model antoine, a vapour pressure for each component that has none.

    Example: phasedb fit ethanol-water-101kPa --model nrtl --save ethanol-water
    """
    options.exactly_one(**{"DATASET": datasets, "--all": all})
    with progress_bar("fit") as progress:
        fits = open_database(context).fit(
            datasets or None,
            model,
            vary=vary,
            params=params,
            overrides=options.key_values(settings),
            bounds=_bounds(bounds),
            objective=objective,
            method=method.value,
            tie_lines=tie_lines.value,
            binaries_first=binaries_first,
            folds=folds,
            save=save,
            workers=workers,
            scheduler=scheduler,
            progress=progress if all else None,
        )
    columns = (*COLUMNS, "job_id", "system") if all else COLUMNS
    print_rows((columns, [[row[name] for name in columns] for row in fits.parameters().dicts()]), format)
    if all:
        report_bank(fits)
    else:
        report(fits, save)
