"""What columns and quantities are called. Headings are HTML, and never hold a user's text."""

import re

from markupsafe import Markup, escape

from phasedb.formats.reference.quantities import CONSTANTS
from phasedb.models.pure.constants import PROPERTIES
from phasedb.quantities import BY_COLUMN

_HEADINGS = {
    "ci_high": "95 % to",
    "ci_low": "95 % from",
    "code_version": "Version",
    "created_at": "Created (UTC)",
    "created_by": "By",
    "degrees_of_freedom": "Deg. of freedom",
    "dev_mol_pct": "Dev. [mol %]",
    "fit_job_id": "Fit job",
    "inchi": "InChI",
    "inchikey": "InChIKey",
    "job_id": "Job",
    "max_abs": "Max.",
    "n": "Points",
    "p_max_kpa": "<i>P</i><sub>max</sub> [kPa]",
    "p_min_kpa": "<i>P</i><sub>min</sub> [kPa]",
    "parameter1": "Parameter",
    "parameter2": "With",
    "std_error": "Std. error",
    "system": "Mixture",
    "t_max_k": "<i>T</i><sub>max</sub> [K]",
    "t_min_k": "<i>T</i><sub>min</sub> [K]",
    "tb_k": "<i>T</i><sub>b</sub> [K]",
    "tc_k": "<i>T</i><sub>c</sub> [K]",
    "vapor": "Vapour model",
}
_WORDS = {"pct": "[%]"} | {word: word.upper() for word in ("aad", "aard", "cas", "rmsd", "smiles")}
_IN_THE_TABLES_UNIT = ("aad", "rmsd", "bias", "max_abs")
_SCALARS = "|".join(quantity.shown_column for quantity in BY_COLUMN.values() if not quantity.phases)
_MEASURED = re.compile(rf"(u_)?(?:([xy])(\d+)(?:_(i|ii))?|({_SCALARS}))")
_SPELT = str.maketrans({"γ": "gamma", "∞": "inf"})  # LaTeX sets neither in text


def with_unit(text: str, unit: str) -> str:
    return f"{text} [{unit}]" if unit else text


def symbol(quantity: str, component: int | str | None = None, liquid: str | None = None) -> str:
    below = f"<sub>{component}</sub>" if component else ""
    return BY_COLUMN[quantity].html + below + (f"<sup>{liquid.upper()}</sup>" if liquid else "")


def heading(column: str, unit: str = "") -> Markup:
    if measured := _MEASURED.fullmatch(column):
        uncertainty, phase, component, liquid, scalar = measured.groups()
        text = symbol(phase or scalar, component, liquid)
        return Markup(
            with_unit(f"<i>u</i>({text})" if uncertainty else text, BY_COLUMN[phase or scalar].shown_unit)
        )
    words = column.removeprefix("n_").replace("_", " ").capitalize().split(" ")
    text = _HEADINGS.get(column) or escape(" ".join(_WORDS.get(word.lower(), word) for word in words))
    return Markup(with_unit(text, unit if column in _IN_THE_TABLES_UNIT else ""))


def plain(html: str) -> str:
    return Markup(html.replace("<sup>", " ")).striptags().translate(_SPELT)


def constant(name: str) -> str:
    """A stored property in words, with its unit. Any other name is left as it is."""
    return with_unit(PROPERTIES[name], CONSTANTS[name].unit_in_key) if name in PROPERTIES else name
