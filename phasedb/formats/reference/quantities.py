"""Pure-component constants in the units that tables give them in."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from phasedb import units
from phasedb.formats.reference.table import ReferenceRow
from phasedb.units import Unit


def _spelling(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("−", "-").replace("mole", "mol")
    text, roots = re.subn(r"0[.,]5|1[/⁄]2|sqrt|√", "", text)
    return re.sub(r"-1|[\W_]", "", text) + "½" * bool(roots)


def _lookup(factors: dict[str, str]) -> Callable[[str], Unit | None]:
    table = {_spelling(name): Unit(name, Decimal(factor)) for name, factor in factors.items()}
    return lambda text: table.get(_spelling(text))


class Dimension(NamedTuple):
    lookup: Callable[[str], Unit | None]
    examples: str
    low: float  # in SI; no compound lies outside, so a value that does has another unit than the stated one
    high: float


_VOLUME = _lookup(
    {"m3/mol": "1", "cm3/mol": "1e-6", "mL/mol": "1e-6", "cc/mol": "1e-6", "L/kmol": "1e-6"}
    | dict.fromkeys(("L/mol", "dm3/mol", "m3/kmol"), "1e-3")
)
_TEMPERATURE = Dimension(units.temperature_unit, "K, C or F", 0.1, 2e4)
_MOLAR_VOLUME = Dimension(_VOLUME, "cm3/mol, L/mol or m3/mol", 3e-6, 2)
_NONE = _lookup({"": "1"})
_ROOT_OF_CAL_PER_CM3 = str(Decimal("4.184e6").sqrt())
_COHESION = _lookup(
    {
        "Pa^0.5": "1",
        "(J/m3)^0.5": "1",
        "MPa^0.5": "1e3",
        "(J/cm3)^0.5": "1e3",
        "(cal/cm3)^0.5": _ROOT_OF_CAL_PER_CM3,
    }
)
_MASS = _lookup({"kg/mol": "1", "g/mol": "1e-3", "kg/kmol": "1e-3", "Da": "1e-3"})
_DIPOLE = _lookup({"C m": "1", "D": "3.33564e-30", "debye": "3.33564e-30"})
_LENGTH = _lookup({"m": "1", "nm": "1e-9", "pm": "1e-12"} | dict.fromkeys(("Å", "A", "angstrom"), "1e-10"))

DIMENSIONS = {
    "molar_mass_kg_mol": Dimension(_MASS, "g/mol or kg/mol", 1e-3, 1e4),
    "tc_k": _TEMPERATURE,
    "pc_pa": Dimension(units.pressure_unit, "kPa, MPa, bar, atm or Pa", 2e4, 2e9),
    "vc_m3_mol": _MOLAR_VOLUME._replace(high=0.015),
    "omega": Dimension(_NONE, "", -0.6, 4),
    "tb_k": _TEMPERATURE,
    "z_rackett": Dimension(_NONE, "", 0.05, 0.6),
    "dipole_c_m": Dimension(_DIPOLE, "D or C m", 0, 2e-28),
    "gyration_radius_m": Dimension(_LENGTH, "angstrom, nm or m", 0, 1e-8),
    "eta": Dimension(_NONE, "", 0, 10),
    "uniquac_r": Dimension(_NONE, "", 0.01, 1e5),
    "uniquac_q": Dimension(_NONE, "", 0.01, 1e5),
    "v25_m3_mol": _MOLAR_VOLUME,
    "vb_m3_mol": _MOLAR_VOLUME,
    "delta25_sqrt_pa": Dimension(_COHESION, "MPa^0.5, (J/cm3)^0.5 or (cal/cm3)^0.5", 500, 2e5),
    "t_min": _TEMPERATURE._replace(low=0),
    "t_max": _TEMPERATURE,
    "energy": Dimension(units.energy_unit, "J/mol or cal/mol", -1e6, 1e6),
    "molar_volume": _MOLAR_VOLUME._replace(low=-1e-3, high=1e-3),
}


def quantity(row: ReferenceRow, key: str, name: str = "", unit: str | None = None) -> float | None:
    """A cell in SI; None where it is empty. `name`, a key of DIMENSIONS, and `unit` default to the column's."""
    value, dimension = row.value(key), DIMENSIONS[name or key]
    unit = row.column(key).unit if unit is None else unit
    if value is None:
        return None
    found = dimension.lookup(unit)
    if found is None:
        problem = f"the unit {unit!r} does not fit" if unit else "the unit is missing"
        place = "in the column unit" if key == "value" else "after a slash in the heading"
        remedy = f"Give {dimension.examples} {place}" if dimension.examples else "This number has none"
        raise row.error(f"{problem}. {remedy}", key)
    in_si = found.to_si(value)
    if not dimension.low <= in_si <= dimension.high:
        raise row.error(f"{f'{value:g} {unit}'.strip()} is not a possible value. Check it and its unit", key)
    return in_si
