"""Commands that take the whole database elsewhere."""

from typing import Annotated

import typer

from phasedb.cli.options import open_database
from phasedb.cli.output import note, progress_bar
from phasedb.cli.passwords import as_given

commands = typer.Typer()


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
