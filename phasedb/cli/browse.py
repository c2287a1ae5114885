"""Commands that look at the database."""

import signal
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from phasedb.cli import spare_columns
from phasedb.cli.options import ComponentOption, Format, FormatOption, open_database
from phasedb.cli.output import MOST_NOTES, note, print_abridged, print_pieces, print_rows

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
    print_rows(rows, format, compact=True, spare=spare_columns.LISTS[what])
    if what is Listing.parameters and (stale := [row["parameter_set"] for row in rows.dicts() if row["stale"]]):
        is_trained = any(row["stale"] and row["model"] == "learned" for row in rows.dicts())
        more = f" and {len(stale) - MOST_NOTES:,} more" * (len(stale) > MOST_NOTES)
        until = "`phasedb refresh` fits them again" + ", or `phasedb train` trains them" * is_trained
        note(f"warning: stale, until {until}: {', '.join(stale[:MOST_NOTES])}{more}")


@commands.command()
def show(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="A dataset, parameter set, model or component.")],
    format: FormatOption = Format.table,
) -> None:
    """Show a dataset's points, a set's values or training, a model's parameters or a component's data.

    Example: phasedb show toluene
    """
    print_abridged(open_database(context).show(name), format, spare_columns.SHOW)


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
    from phasedb.api import query_results

    db = open_database(context)
    if to:
        # Whoever ends an endless query with `kill` or `timeout` is not left with the unfinished file.
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        context.call_on_close(lambda: signal.signal(signal.SIGTERM, before))
        note(f"Wrote {query_results.write_rows(db, query, to):,} rows to {to}")
    elif format is Format.table:
        rows, whole = query_results.first_rows(db, query)
        print_rows(rows, format)
        if not whole:
            note(f"warning: a table ends after these {len(rows.rows):,} rows. --format csv or json gives them all")
    else:
        query_results.send_rows(db, query, format.value, print_pieces)
