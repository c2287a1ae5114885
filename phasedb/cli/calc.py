"""The scratch pad."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import phasedb
from phasedb.cli import options
from phasedb.cli.options import Format, open_database
from phasedb.cli.output import note, print_rows

if TYPE_CHECKING:
    from phasedb.jobs.mixture import Mixture

commands = typer.Typer()

# What each kind must be given, and the topic by which its sets are picked. A kind without x takes one T or P.
KINDS = {
    "gamma": ("Tx", "gamma"), "bubble-p": ("Tx", "vle"), "bubble-t": ("Px", "vle"), "dew-p": ("Tx", "vle"),
    "dew-t": ("Px", "vle"), "flash": ("TPx", "flash"), "lle": ("Tx", "lle"), "azeotrope": ("", "vle"),
    "tie-line": ("Tx", "lle"), "envelope": ("", "vle"), "binodal": ("T", "lle"), "volume": ("TPx", "density"),
}  # fmt: skip
Calculation = StrEnum("Calculation", list(KINDS))  # type: ignore[misc]


class DewBranch(StrEnum):
    lower_one = "lower"
    upper_one = "upper"


def _in_use(mixture: "Mixture") -> str:
    """Beside --set, it also shows the values that still come from a set."""
    values, own = mixture.parameters, (*mixture.overridden, *mixture.defaults)
    listed = {"from the set": [key for key in values if mixture.overridden and key not in own]}
    parts = [" + ".join(mixture.components), mixture.model, f"parameter set: {mixture.parameter_set or 'none'}"]
    for label, keys in (listed | {"defaults": list(mixture.defaults)}).items():
        if keys:
            parts.append(f"{label}: {', '.join(f'{key} = {values[key]:g}' for key in keys)}")
    return "; ".join(parts)


@commands.command()
def calc(
    context: typer.Context,
    kind: Annotated[Calculation, typer.Argument(metavar="KIND", help=f"{', '.join(KINDS)}.")],
    components: options.Components,
    model: options.Model,
    params: options.Params = None,
    settings: options.Settings = None,
    temperatures: Annotated[
        list[str] | None, typer.Option("-T", "--temperature", metavar="T", help="With its unit: 60C; repeatable.")
    ] = None,
    pressures: Annotated[
        list[str] | None, typer.Option("-P", "--pressure", metavar="P", help="With its unit: 1atm; repeatable.")
    ] = None,
    compositions: Annotated[
        list[str] | None,
        typer.Option(
            "-x",
            metavar="X1,X2",
            help="The liquid, a dew point's vapour or the feed; the last fraction may be left out. "
            "For tie-line, the last component's fraction in liquid I. Repeatable.",
        ),
    ] = None,
    points: Annotated[Path | None, typer.Option(metavar="FILE", help="States in a table, like a dataset.")] = None,
    branch: Annotated[
        DewBranch | None, typer.Option(help="Of two dew points; by default the lower P, or the upper T.")
    ] = None,
    corrections: Annotated[
        bool,
        typer.Option("--corrections", help="Also print psat, phi, phi at saturation and the Poynting factor."),
    ] = False,
    format: options.FormatOption = Format.table,
) -> None:
    """Calculate an equilibrium and print it. No result is stored.

    With one component, bubble-p and bubble-t give its saturation state.

    Example: phasedb calc bubble-t ethanol water --model nrtl -P 1atm -x 0.1 -x 0.5
    """
    from phasedb.api.calculation import mixture_for
    from phasedb.cli.calc_columns import tabulate
    from phasedb.cli.calc_states import read_states
    from phasedb.selection.suitability import Question

    if branch and not kind.startswith("dew"):
        raise typer.BadParameter("--branch is for dew-p and dew-t")
    db = open_database(context)
    table = db.read_points(points, components) if points else None
    given = (temperatures or [], pressures or [], compositions or [])
    needs, topic = KINDS[kind]
    states = read_states(kind.value, needs, len(components), *given, table)._replace(
        branch=branch and branch.value
    )
    liquid = states.x if "x" in needs and topic != "lle" and not kind.startswith("dew") else None
    question = Question.about(topic, states.T, states.P, liquid)
    mixture, objections = mixture_for(db, question, components, model, params, options.key_values(settings))
    rows = tabulate(kind.value, mixture, states, corrections)
    note(_in_use(mixture))
    print_rows(rows, format, compact=True)
    if extrapolated := sum(bool(row.get("extrapolated")) for row in rows.dicts()):
        note(
            f"warning: {extrapolated} of these use a vapour pressure outside its temperature range (extrapolated)"
        )
    if not rows.rows:
        note(f"The model has no {kind.value} here")
    for text in objections:
        note(f"warning: {text}")


@commands.command("convert-wilson")
def convert_wilson(
    lambda12: Annotated[float, typer.Argument(help="Lambda12.")],
    lambda21: Annotated[float, typer.Argument(help="Lambda21.")],
    to_c: Annotated[float, typer.Option(help="The multiplier C to convert to.")],
    from_c: Annotated[float, typer.Option(help="The multiplier that they were made with.")] = 1.0,
    format: options.FormatOption = Format.table,
) -> None:
    """Convert a Wilson pair to another multiplier C, keeping its infinite-dilution coefficients.

    Example: phasedb convert-wilson 0.2942 1.7913 --to-c 1.5
    """
    converted = phasedb.convert_lambdas(lambda12, lambda21, from_c, to_c)
    print_rows((("c", "lambda12", "lambda21"), [(to_c, *map(float, converted))]), format)
