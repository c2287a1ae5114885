"""The command that fits parameters."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from phasedb.cli import options
from phasedb.cli.fit_report import report, report_bank
from phasedb.cli.options import Format, TieLines, open_database
from phasedb.cli.output import note, print_rows, progress_bar

if TYPE_CHECKING:
    from phasedb.api.fit_results import Fits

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


def _print(fits: Fits, save: str | None, is_bank: bool, format: Format) -> None:
    from phasedb.api.fit_models import SeveralFits, name_for

    columns: tuple[str, ...] = (*COLUMNS, "job_id", "system") if is_bank else COLUMNS
    if isinstance(fits, SeveralFits):
        columns, refusals = ("model", *columns), fits.refusals
        reports = [(own, name_for(save, name), f"\n{name}:") for name, own in fits.by_model.items()]
    else:
        reports, refusals = [(fits, save, "")], {}
    print_rows((columns, [[row[name] for name in columns] for row in fits.parameters().dicts()]), format)
    for own, name, heading in reports:
        if heading:
            note(heading)
        if is_bank:
            report_bank(own)
        else:
            report(own, name)
    for model, reason in refusals.items():
        note(f"error: {model}: {reason}")
    if refusals:
        raise typer.Exit(1)


@commands.command()
def fit(
    context: typer.Context,
    model: Annotated[
        list[str],
        typer.Option("--model", "-m", metavar="MODEL", help="See `phasedb list models`; or antoine; repeatable."),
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
        bool,
        typer.Option("--binaries-first", help="Pairs with binary data follow those alone; the rest, the others."),
    ] = False,
    miscible: Annotated[
        list[str] | None,
        typer.Option(metavar="PAIR", help="Hold a pair miscible: 'water + ethanol' or 12; repeatable."),
    ] = None,
    may_split: Annotated[
        list[str] | None,
        typer.Option(metavar="PAIR", help="Let a pair split though it seems miscible; repeatable."),
    ] = None,
    unconstrained: Annotated[
        bool, typer.Option("--unconstrained", help="Hold no pair miscible but those of --miscible.")
    ] = False,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="DATASET=W", help="Count a dataset or pattern W times; repeatable.")
    ] = None,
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
    binary; with --all --model antoine, a vapour pressure for each component that has none. Pairs that the data or
    UNIFAC show to be miscible stay so. Several models are each fitted, and saved as NAME-MODEL.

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
            miscible=miscible,
            may_split=may_split,
            unconstrained=unconstrained,
            weights=options.key_values(weight),
            folds=folds,
            save=save,
            workers=workers,
            scheduler=scheduler,
            progress=progress if all else None,
        )
    _print(fits, save, all, format)
