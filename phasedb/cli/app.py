"""The commands, in the order in which --help lists them."""

from typing import Annotated

import typer

from phasedb import __version__
from phasedb.cli import browse, calc, compute, files, fit, judge, plot, report, setup, train
from phasedb.cli.passwords import as_given
from phasedb.cli.repeats import StrictCommand, WatchfulGroup

app = typer.Typer(
    help="A database for phase-equilibrium measurements, models and their provenance.",
    cls=WatchfulGroup,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    db: Annotated[
        str | None,
        typer.Option(
            metavar="PATH|URL", help="A SQLite file or a postgresql:// URL; else PHASEDB_URL; else ./phase.db."
        ),
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    context.obj = db and as_given(db)


for group in (setup, files, browse, calc, compute, fit, train, judge, plot, report):
    for command in group.commands.registered_commands:
        command.cls = StrictCommand
    app.add_typer(group.commands)
