"""Commands that show stored results to others."""

from pathlib import Path
from typing import Annotated

import typer

import phasedb
from phasedb.cli.options import All, ComponentOption, Datasets, Models, open_database
from phasedb.cli.output import note

commands = typer.Typer()


@commands.command()
def report(
    context: typer.Context,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="FILE", help="A .html, .xlsx, .md, .tex or .bib file.")
    ],
    datasets: Datasets = None,
    all: All = False,
    components: ComponentOption = None,
    models: Models = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The report's title.")] = None,
) -> None:
    """Write a report of the stored jobs of datasets, of a mixture or of the whole database.

    Components may stand in the place of datasets. With neither, or with --all, it covers everything.

    Example: phasedb report -c ethanol -c water --out report.html
    """
    if all and (datasets or components):
        raise typer.BadParameter("give --all, or datasets or components, not both")
    written = open_database(context).report(
        out, datasets, components=components or (), model=models or (), title=title
    )
    note(f"Wrote {written}")


@commands.command()
def serve(
    context: typer.Context,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")] = 8000,
    host: Annotated[
        str,
        typer.Option(metavar="ADDRESS", help="Where to listen; 0.0.0.0 lets other machines in, with no login."),
    ] = "127.0.0.1",
) -> None:
    """Serve a read-only web view of the database, until Ctrl-C.

    Example: phasedb serve --port 8080
    """
    with phasedb.connect(context.obj, read_only=True) as db:
        db.serve(host, port, ready=lambda url: note(f"Serving {db} read-only at {url} (Ctrl-C ends it)"))
