"""Commands that make, upgrade or copy a whole database."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

import phasedb
from phasedb.cli import spare_columns
from phasedb.cli.options import Format, FormatOption, open_database
from phasedb.cli.output import note, print_rows, progress_bar
from phasedb.cli.passwords import as_given

commands = typer.Typer()


@commands.command()
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where phase.db and report.html go.")] = Path("demo"),
    format: FormatOption = Format.table,
) -> None:
    """Build a database, run jobs and write a report, from nothing.

    Example: phasedb demo --out demo
    """
    with progress_bar("demo") as progress:
        rows = phasedb.demo(out, progress=progress)
    print_rows(rows, format, spare=spare_columns.DEVIATIONS)
    note(f"Open {out / 'report.html'}. The database is {out / 'phase.db'}")


@commands.command()
def init(
    context: typer.Context, empty: Annotated[bool, typer.Option("--empty", help="Make the tables alone.")] = False
) -> None:
    """Create a database with the standard compounds, tables and measurements.

    A database that exists is left as it is.

    Example: phasedb --db lab.db init
    """
    with phasedb.init(context.obj, empty=empty) as db:
        tables = ("components", "parameter_sets", "v_datasets")
        (counts,) = db.sql("SELECT " + ", ".join(f"(SELECT count(*) FROM {table})" for table in tables)).rows
        note("{} is ready, with {} components, {} parameter sets and {} datasets".format(db, *counts))


@commands.command()
def upgrade(
    context: typer.Context,
    standard_data: Annotated[
        bool | None,
        typer.Option(
            "--standard-data/--no-standard-data",
            help="Add the standard data that it lacks, or do not look. By default they are offered.",
        ),
    ] = None,
) -> None:
    """Bring a database to this release's format, and offer new standard data.

    A SQLite file is backed up before its format changes. Your own rows stay in force.

    Example: phasedb --db lab.db upgrade --standard-data
    """
    from phasedb.db.standard_data import COMMAND

    def run(wish: Literal["offer", "add", "skip"]) -> str:
        with progress_bar("upgrade") as progress:
            done = phasedb.upgrade(context.obj, progress=progress, standard_data=wish)
        note(done)
        return done

    if standard_data is not None:
        run("add" if standard_data else "skip")
    elif COMMAND in run("offer") and _at_a_terminal() and typer.confirm("Add them now?", err=True):
        run("add")


def _at_a_terminal() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stderr.isatty()


@commands.command()
def backup(
    context: typer.Context,
    file: Annotated[str, typer.Argument(metavar="FILE", help="The SQLite file to write.")],
    replace: Annotated[bool, typer.Option("--replace", help="Write over FILE if it exists.")] = False,
) -> None:
    """Write the database to a SQLite file, while others go on working.

    Example: phasedb backup lab-monday.db
    """
    with progress_bar("backup") as progress:
        written = open_database(context).backup(file, replace=replace, progress=progress)
    note(f"Wrote {written}")


@commands.command()
def copy(
    context: typer.Context,
    target: Annotated[
        str, typer.Argument(metavar="URL|PATH", help="An empty PostgreSQL database, or a new SQLite file.")
    ],
) -> None:
    """Copy the whole database, with its jobs and provenance, to PostgreSQL or SQLite.

    Example: phasedb --db lab.db copy postgresql://lab_owner@server/lab
    """
    with progress_bar("copy") as progress:
        done = open_database(context).copy(as_given(target), progress=progress)
    note(done)
