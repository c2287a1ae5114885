"""The command that draws."""

from pathlib import Path
from typing import Annotated

import typer

from phasedb.cli import options
from phasedb.cli.options import TieLines, open_database
from phasedb.cli.output import note
from phasedb.kinds import PROPERTY_KINDS

commands = typer.Typer()

KINDS = (
    f"pxy, txy, xy, gamma, ln-gamma, terms, ge, {', '.join(PROPERTY_KINDS)}, solubility, ternary, distribution, "
    "pt, gamma-inf, azeotrope, residuals, parity, values"
)


@commands.command()
def plot(
    context: typer.Context,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")],
    datasets: options.Datasets = None,
    components: options.ComponentOption = None,
    kinds: Annotated[
        list[str] | None,
        typer.Option("--kind", metavar="KIND", help=f"{KINDS}; by default what suits the data. Repeatable."),
    ] = None,
    models: options.Models = None,
    params: options.Params = None,
    settings: options.Settings = None,
    temperatures: Annotated[
        list[str] | None,
        typer.Option(
            "-T", "--temperature", metavar="T", help="An isotherm, or an end of a range: 60C; repeatable."
        ),
    ] = None,
    pressures: Annotated[
        list[str] | None, typer.Option("-P", "--pressure", metavar="P", help="An isobar: 1atm; repeatable.")
    ] = None,
    tie_lines: options.TieLinesOption = TieLines.midpoint,
) -> None:
    """Draw datasets and models. Nothing is stored.

    With components in place of datasets, it draws what is stored for that mixture, or the models alone.
    Name a model twice to draw it with two parameter sets.

    Example: phasedb plot ethanol-water-101kPa --model nrtl --model unifac --out ethanol-water.png
    """
    from phasedb import units

    if not datasets and not components:
        raise typer.BadParameter("give a DATASET, or components with -c")
    open_database(context).plot(
        datasets,
        models or (),
        components=components,
        kind=kinds,
        params=params,
        overrides=options.key_values(settings),
        T=[units.temperature(text) for text in temperatures or ()],
        P=[units.pressure(text) for text in pressures or ()],
        tie_lines=tie_lines.value,
        out=out,
    )
    note(f"Wrote {out}")
