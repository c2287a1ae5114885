"""The command that fits parameters."""

from __future__ import annotations

from collections import Counter
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from phasedb.cli import options
from phasedb.cli.compute import note_count
from phasedb.cli.options import Format, TieLines, open_database
from phasedb.cli.output import note, print_rows, progress_bar
from phasedb.quantities import BY_COLUMN

if TYPE_CHECKING:
    from phasedb.api.fit_results import Fits

commands = typer.Typer()

COLUMNS = ("parameter", "value", "std_error", "unit")
MOST_CORRELATIONS = 6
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


def _statistic(column: str) -> tuple[str, str]:
    """The one that says most about a quantity, and its label."""
    if (quantity := BY_COLUMN[column]).relative:
        return "aard_pct", f"AARD of {quantity.symbol} in %"
    return ("rmsd", f"RMSD of {column}") if len(quantity.phases) > 1 else ("aad", f"AAD of {column}")


def _deviation(row: dict[str, Any]) -> str:
    failed = f" ({row['n_failed']} of {row['n'] + row['n_failed']} points failed)" if row["n_failed"] else ""
    if row["aad"] is None:
        return f"{row['stage']} none{failed}"
    figure = row[_statistic(row["quantity"])[0]]
    return f"{row['stage']} {figure:.3g}{failed}"


def _report(fits: Fits, save: str | None) -> None:
    (fit,) = fits.overview().dicts()
    state = "converged" if fit["converged"] else "not converged"
    note(f"Job {fit['job_id']}{'' if fits.n_new else ' (there already)'}: {fit['model']} for {fit['system']}")
    note(f"{fit['n_points']} points, {fit['degrees_of_freedom']:g} degrees of freedom, {state}")
    if fit["parameter_set"]:
        note(f"Stored values are from {fit['parameter_set']}; --params names other sets")
    if held := fits.parameters(held=True).dicts():
        note("Held: " + ", ".join(f"{row['parameter']} = {row['value']:g} ({row['origin']})" for row in held))
    if strongest := sorted(fits.correlations().rows, key=lambda row: -abs(row[-1]))[:MOST_CORRELATIONS]:
        note("Correlations: " + ", ".join(f"{a} with {b} {value:.4f}" for _, a, b, value in strongest))
    overall = [row for row in fits.deviations().dicts() if row["dataset"] is None]
    for quantity in dict.fromkeys(row["quantity"] for row in overall):
        figures = ", ".join(_deviation(row) for row in overall if row["quantity"] == quantity)
        note(f"{_statistic(quantity)[1]}: {figures}")
    for *_, text in fits.warnings().rows:
        note(f"warning: {text}")
    saved_as = save
    if fit["model"] == "antoine":
        note(f"ln(p/Pa) = A - B/(T/K + C), from {fit['t_min_k']:g} to {fit['t_max_k']:g} K")
        saved_as = f"the vapour pressure of {fit['system']}"
    if save:
        note(f"Saved as {saved_as}")


def _report_bank(fits: Fits) -> None:
    note_count(fits)
    failed = len(fits.failures().rows)
    note(
        f"Saved: {len(fits) - failed - len(fits.unsaved):,}. Failed: {failed:,}; v_jobs and v_missing_data say why"
    )
    for reason, n in Counter(fits.unsaved.values()).items():
        note(f"Not saved, since {reason}: {n:,}")
    for reason, n in fits.passed_over.items():
        note(f"Passed over, since they {reason}: {n:,}")
    note("The reports are in the views v_fits, v_fit_deviations and v_job_warnings")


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
        _report_bank(fits)
    else:
        _report(fits, save)
