"""Arguments and options that several commands share."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

import phasedb

if TYPE_CHECKING:
    from phasedb.api.database import Database


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    markdown = "markdown"
    latex = "latex"


class TieLines(StrEnum):
    midpoint = "midpoint"
    fixed_solute = "fixed-solute"


FormatOption = Annotated[Format, typer.Option("--format", help="How rows are printed.")]
Datasets = Annotated[
    list[str] | None, typer.Argument(metavar="[DATASET]...", help="Names, patterns such as 'mtbe-*', or DOIs.")
]
Components = Annotated[
    list[str], typer.Argument(metavar="COMPONENT...", help="Names, synonyms, CAS numbers or InChIKeys.")
]
ComponentOption = Annotated[
    list[str] | None,
    typer.Option("-c", "--component", metavar="COMPONENT", help="A component; repeat it, in order."),
]
All = Annotated[bool, typer.Option("--all", help="Take everything in the database.")]
Model = Annotated[str, typer.Option("--model", "-m", metavar="MODEL", help="See `phasedb list models`.")]
Models = Annotated[
    list[str] | None, typer.Option("--model", "-m", metavar="MODEL", help="See `phasedb list models`; repeatable.")
]
Params = Annotated[
    list[str] | None,
    typer.Option("--params", metavar="NAME", help="A parameter set; of several, the first goes first."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="A parameter, such as b12=-29.2 or b12=-58cal/mol; repeatable."
    ),
]
Temperature = Annotated[
    str | None, typer.Option("-T", "--temperature", metavar="T", help="With its unit: 60C, 333.15K.")
]
Pressure = Annotated[
    str | None, typer.Option("-P", "--pressure", metavar="P", help="With its unit: 1atm, 101.3kPa.")
]
TieLinesOption = Annotated[TieLines, typer.Option("--tie-lines", help="How a measured tie line is compared.")]
WorkerCount = Annotated[
    int | None,
    typer.Option("--workers", min=1, metavar="N", help="Local processes; by default all cores for big work."),
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="A Dask distributed scheduler.")
]


def open_database(context: typer.Context) -> Database:
    """It is closed when the command ends."""
    return context.with_resource(phasedb.connect(context.obj))


def key_values(settings: list[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for key, _, value in (map(str.strip, setting.rpartition("=")) for setting in settings or ()):
        if not key or not value:
            raise typer.BadParameter(f"write KEY=VALUE, not {key or value!r}")
        if found.setdefault(key, value) != value:
            raise typer.BadParameter(f"{key} is given twice, as {found[key]} and as {value}. Give it once")
    return found


def temperature(text: str | None) -> float | None:
    from phasedb import units

    return None if text is None else units.temperature(text)


def pressure(text: str | None) -> float | None:
    from phasedb import units

    return None if text is None else units.pressure(text)


def exactly_one(**given: object) -> None:
    """Keywords are the alternatives as the message names them."""
    if sum(map(bool, given.values())) != 1:
        raise typer.BadParameter(f"give exactly one of: {', '.join(given)}")
