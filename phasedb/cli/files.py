"""Commands that read and write files."""

from __future__ import annotations

from collections import Counter
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from phasedb.cli import options
from phasedb.cli.options import Format, open_database
from phasedb.cli.output import note, notes, print_pieces, print_rows, progress_bar
from phasedb.importing.account import COLUMNS, account
from phasedb.kinds import KINDS

if TYPE_CHECKING:
    from phasedb.importing.storing import FileReport

LONGEST_TABLE = 60  # rows; a longer account is left to --format and the views

commands = typer.Typer()


class Style(StrEnum):
    phasedb = "phasedb"
    aspen = "aspen"
    dwsim = "dwsim"


def _print_account(reports: list[FileReport], format: Format) -> None:
    rows = list(islice(account(reports), LONGEST_TABLE + 1 if format is Format.table else None))
    for report in reports:
        for line in report.reading:
            note(f"{report.file}: {line}")
    if format is not Format.table or len(rows) <= LONGEST_TABLE:
        print_rows((COLUMNS, rows), format, compact=True)
    warnings = [f"warning: {report.file}: {warning}" for report in reports for warning in report.warnings]
    notes(warnings, "see the view v_import_warnings")
    for report in reports:
        if report.error:
            note(f"error: {report.error}")
    statuses = Counter(report.status for report in reports)
    if len(reports) > 1:
        datasets = [dataset for report in reports for dataset in report.datasets]
        files = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
        note(f"Files: {files}. New: {len(datasets):,} datasets with {sum(d.n_points for d in datasets):,} points")
    elif statuses["unchanged"]:
        note("Nothing was added: all this was imported before. --replace puts it back in force after a correction")
    if skipped := sum(report.skipped_blocks for report in reports):
        note(f"{skipped:,} blocks were skipped; the view v_import_blocks has the reasons")
    if statuses["read"]:
        note("Dry run: nothing was stored")
    elif stale := sum(report.stale_jobs for report in reports):
        note(f"{stale:,} jobs are now stale; `phasedb refresh` redoes them")


def _aliases(texts: list[str]) -> dict[str, str]:
    aliases: dict[str, str] = {}
    for text in texts:
        name, _, target = map(str.strip, text.partition("="))
        if not name or not target:
            raise typer.BadParameter(f"--map takes NAME=COMPONENT, such as 'Toluol=toluene', not {text!r}")
        if aliases.setdefault(name, target) != target:
            raise typer.BadParameter(f"--map gives {name!r} two meanings")
    return aliases


@commands.command("import")
def import_files(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Tables, ThermoML, folders or archives.")],
    components: options.ComponentOption = None,
    name: Annotated[str | None, typer.Option(help="The dataset's name; else the file's.")] = None,
    temperature: options.Temperature = None,
    pressure: options.Pressure = None,
    columns: Annotated[str | None, typer.Option(help="In place of the header, such as 'T/K,x1,-,y1'.")] = None,
    kind: Annotated[str | None, typer.Option(help=f"One of {', '.join(KINDS)}.")] = None,
    source: Annotated[str | None, typer.Option(help="The citation; else the file's name.")] = None,
    sheet: Annotated[str | None, typer.Option(help="One sheet of a workbook, by name or from 1.")] = None,
    encoding: Annotated[
        str | None, typer.Option(help="Where it is detected wrongly: cp1251, shift_jis...")
    ] = None,
    decimal: Annotated[str | None, typer.Option(help="point or comma, where the file leaves it open.")] = None,
    equation: Annotated[
        str | None,
        typer.Option(help="Of vapour-pressure constants, such as dippr101 or 'ln(p/kPa) = A - B/(T/K + C)'."),
    ] = None,
    map_names: Annotated[
        list[str] | None, typer.Option("--map", metavar="NAME=COMPONENT", help="What a name in the file means.")
    ] = None,
    skip_unknown: Annotated[
        bool, typer.Option("--skip-unknown", help="Leave out the rows of components that cannot be identified.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show how it is understood; store nothing.")] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Store it as the new version of what is there.")
    ] = False,
    workers: options.WorkerCount = None,
    format: options.FormatOption = Format.table,
) -> None:
    """Import measurements, reference data or a trained model (.npz). Each file is stored whole or not at all.

    Example: phasedb import run7.xlsx -c ethanol -c water -P 1atm
    """
    with progress_bar("import") as progress:
        reports = open_database(context).import_files(
            paths,
            components=components or (),
            name=name,
            T=options.temperature(temperature),
            P=options.pressure(pressure),
            columns=columns,
            kind=kind,
            source=source,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            equation=equation,
            map_names=_aliases(map_names or []),
            skip_unknown=skip_unknown,
            replace=replace,
            dry_run=dry_run,
            strict=False,
            workers=workers,
            progress=progress,
        )
    _print_account(reports, format)
    if any(report.error for report in reports):
        raise typer.Exit(1)


@commands.command()
def export(
    context: typer.Context,
    datasets: options.Datasets = None,
    to: Annotated[Path | None, typer.Option(metavar="FILE", help=".csv, .xlsx, or .xml for ThermoML.")] = None,
    params: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Export this parameter set as CSV, or this trained model as .npz."),
    ] = None,
    style: Annotated[Style, typer.Option(help="The convention for a parameter set.")] = Style.phasedb,
) -> None:
    """Write datasets or a parameter set to a file.

    Example: phasedb export toluene-octane-333K --to toluene-octane.xml
    """
    from phasedb.api.base import write_file

    options.exactly_one(**{"DATASET": datasets, "--params": params})
    if params and to and to.suffix.lower() == ".npz":
        note(f"Wrote {open_database(context).export_model(params, to)}")
    elif params:
        if to and to.suffix.lower() in (".xlsx", ".xml"):
            raise typer.BadParameter("a parameter set is written as .csv")
        text = open_database(context).export_parameters(params, style.value)
        if to is None:
            print_pieces([text])
        else:
            note(f"Wrote {write_file(to, text.encode())}")
    elif to is None:
        raise typer.BadParameter("give --to FILE")
    else:
        note(f"Wrote {open_database(context).export(datasets or (), to)}")
