"""What columns and quantities are called. Headings are HTML, and never hold a user's text."""

import re
from typing import NamedTuple

from markupsafe import Markup, escape

from phasedb.models.pure.constants import PROPERTIES


class Quantity(NamedTuple):
    words: str
    symbol: str
    unit: str
    relative: bool  # whether a deviation in per cent means something


QUANTITIES = {
    "p_kpa": Quantity("pressure", "<i>P</i>", "kPa", True),
    "t_k": Quantity("temperature", "<i>T</i>", "K", False),
    "y": Quantity("vapour mole fraction", "<i>y</i>", "", False),
    "x": Quantity("liquid mole fraction", "<i>x</i>", "", False),
    "x_lle": Quantity("mole fractions of two liquids", "<i>x</i>", "", False),
    "he_j_mol": Quantity("excess enthalpy", "<i>h</i><sup>E</sup>", "J/mol", True),
    "gamma_inf": Quantity("activity coefficient at infinite dilution", "<i>γ</i><sup>∞</sup>", "", True),
}

KINDS = {
    "vle": "VLE",
    "lle": "LLE",
    "psat": "vapour pressure",
    "he": "excess enthalpy",
    "gamma_inf": "infinite dilution",
    "azeotrope": "azeotrope",
}

_HEADINGS = {
    "aad": "AAD",
    "aard_pct": "AARD [%]",
    "cas": "CAS",
    "ci_high": "95 % to",
    "ci_low": "95 % from",
    "code_version": "Version",
    "coverage_pct": "Coverage [%]",
    "created_at": "Created (UTC)",
    "created_by": "By",
    "degrees_of_freedom": "Deg. of freedom",
    "dev_mol_pct": "Dev. [mol %]",
    "failed_pct": "Failed [%]",
    "fit_job_id": "Fit job",
    "inchi": "InChI",
    "inchikey": "InChIKey",
    "job_id": "Job",
    "max_abs": "Max.",
    "mean_aad": "Mean AAD",
    "mean_aard_pct": "Mean AARD [%]",
    "median_aad": "Median AAD",
    "median_aard_pct": "Median AARD [%]",
    "n": "Points",
    "p_max_kpa": "<i>P</i><sub>max</sub> [kPa]",
    "p_min_kpa": "<i>P</i><sub>min</sub> [kPa]",
    "parameter1": "Parameter",
    "parameter2": "With",
    "rmsd": "RMSD",
    "smiles": "SMILES",
    "std_error": "Std. error",
    "system": "Mixture",
    "t_max_k": "<i>T</i><sub>max</sub> [K]",
    "t_min_k": "<i>T</i><sub>min</sub> [K]",
    "tb_k": "<i>T</i><sub>b</sub> [K]",
    "tc_k": "<i>T</i><sub>c</sub> [K]",
    "vapor": "Vapour model",
}
_IN_THE_TABLES_UNIT = ("aad", "rmsd", "bias", "max_abs")
_MEASURED = re.compile(r"(u_)?(?:([xy])(\d+)(?:_(i|ii))?|(p_kpa|t_k|he_j_mol|gamma_inf))")
_CONSTANT_UNITS = {
    "_kg_mol": "kg/mol",
    "_m3_mol": "m3/mol",
    "_sqrt_pa": "Pa^0.5",
    "_c_m": "C m",
    "_pa": "Pa",
    "_k": "K",
    "_m": "m",
}
_SPELT = str.maketrans({"γ": "gamma", "∞": "inf"})  # LaTeX sets neither in text


def with_unit(text: str, unit: str) -> str:
    return f"{text} [{unit}]" if unit else text


def symbol(quantity: str, component: int | str | None = None, liquid: str | None = None) -> str:
    below = f"<sub>{component}</sub>" if component else ""
    return QUANTITIES[quantity].symbol + below + (f"<sup>{liquid.upper()}</sup>" if liquid else "")


def heading(column: str, unit: str = "") -> Markup:
    if measured := _MEASURED.fullmatch(column):
        uncertainty, phase, component, liquid, scalar = measured.groups()
        text = symbol(phase or scalar, component, liquid)
        return Markup(with_unit(f"<i>u</i>({text})" if uncertainty else text, QUANTITIES[phase or scalar].unit))
    text = _HEADINGS.get(column) or escape(column.removeprefix("n_").replace("_", " ").capitalize())
    return Markup(with_unit(text, unit if column in _IN_THE_TABLES_UNIT else ""))


def plain(html: str) -> str:
    return Markup(html.replace("<sup>", " ")).striptags().translate(_SPELT)


def constant(name: str) -> str:
    """A stored property in words, with its unit. Any other name is left as it is."""
    if name not in PROPERTIES:
        return name
    return with_unit(PROPERTIES[name], next((u for end, u in _CONSTANT_UNITS.items() if name.endswith(end)), ""))
