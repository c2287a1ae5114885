"""Commands that look at the database."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from phasedb.cli.options import ComponentOption, Format, FormatOption, open_database
from phasedb.cli.output import MOST_NOTES, note, print_rows

commands = typer.Typer()


class Listing(StrEnum):
    components = "components"
    datasets = "datasets"
    parameters = "parameters"
    jobs = "jobs"
    models = "models"


@commands.command("list")
def list_rows(
    context: typer.Context,
    what: Annotated[Listing, typer.Argument(help="What to list.")],
    components: ComponentOption = None,
    format: FormatOption = Format.table,
) -> None:
    """List components, datasets, parameter sets, jobs or models.

    Example: phasedb list datasets -c mtbe
    """
    from phasedb.api.list_and_show import list_models

    models = what is Listing.models  # these need no database
    rows = list_models() if models else open_database(context).list(what.value, components or ())
    print_rows(rows, format, compact=True)
    if what is Listing.parameters and (stale := [row["parameter_set"] for row in rows.dicts() if row["stale"]]):
        more = f" and {len(stale) - MOST_NOTES:,} more" * (len(stale) > MOST_NOTES)
        note(f"warning: stale, until `phasedb refresh` fits them again: {', '.join(stale[:MOST_NOTES])}{more}")


@commands.command()
def show(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="A dataset, parameter set, model or component.")],
    format: FormatOption = Format.table,
) -> None:
    """Show a dataset's points, a set's values, a model's parameters or a component's data.

    Example: phasedb show toluene
    """
    print_rows(open_database(context).show(name), format, compact=True)


@commands.command()
def sql(
    context: typer.Context,
    query: Annotated[str, typer.Argument(help="One SELECT.")],
    to: Annotated[Path | None, typer.Option(metavar="FILE", help="Write .csv, .json, .xlsx, .md or .tex.")] = None,
    format: FormatOption = Format.table,
) -> None:
    """Run a read-only query.

    Example: phasedb sql "select * from v_deviations" --to deviations.xlsx
    """
    from phasedb.api.base import write_rows

    rows = open_database(context).sql(query)
    if to:
        note(f"Wrote {len(rows.rows):,} rows to {write_rows(to, rows)}")
    else:
        print_rows(rows, format)
