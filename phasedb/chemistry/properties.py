"""A compound's constants and vapour pressure, each from the best table that has it."""

import math
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from phasedb.chemistry import chemsep, psat
from phasedb.chemistry.tables import CasTable, derived
from phasedb.models.pure.rackett import factor_for_volume
from phasedb.physics import T25
from phasedb.records import PRIORITY_ESTIMATE, PRIORITY_LIBRARY, Compound, Constant, Contents, Correlation, Source

DEBYE = 3.33564e-30
OMEGA_REACH_K = 60  # how far a curve is extrapolated to 0.7 Tc, where the acentric factor is defined
_CRITICAL_SPREAD = {"tc_k": 0.03, "pc_pa": 0.2}
_NO_DIPOLE = ("503-17-3",)  # ChemSep gives 4 debye for 2-butyne, which is symmetric


class Found(NamedTuple):
    values: dict[str, float]
    source: Source


def _critical(name: str, citation: str) -> CasTable:
    return CasTable(f"chemicals/Critical Properties/{name}.tsv", citation)


_CRC = "CRC Handbook of Chemistry and Physics"
_YAWS = "Yaws (2014), Thermophysical Properties of Chemicals and Hydrocarbons (measured or estimated)"
# In the order of preference.
_TABLES = (
    CasTable("chemicals/Misc/heos_constants.tsv", "Reference equations of state (REFPROP)"),
    _critical("IUPACOrganicCriticalProps", "IUPAC reviews of vapor-liquid critical properties"),
    _critical("CRCCriticalOrganics", _CRC),
    chemsep.PURE,
    _critical("Mathews1972InorganicCriticalProps", "Mathews (1972), Chem. Rev. 72, 71"),
    _critical("Appendix to PSRK Revision 4", "Horstmann et al. (2005), Fluid Phase Equilib. 227, 157"),
    _critical("PassutDanner1973", "Passut and Danner (1973), Ind. Eng. Chem. Process Des. Dev. 12, 365"),
    CasTable("chemicals/Misc/Physical Constants of Organic Compounds.csv", _CRC),
    CasTable("chemicals/Misc/Physical Constants of Inorganic Compounds.csv", _CRC),
    psat.WEBBOOK,
    _critical("DIPPRPinaMartines", "Piña-Martinez, Privat and Jaubert (2022), AIChE J. 68, e17518"),
    _critical("Yaws Collection", _YAWS),
    CasTable("chemicals/Phase Change/Yaws Boiling Points.tsv", _YAWS),
    CasTable("chemicals/Misc/cccbdb.nist.gov Dipoles.csv", "NIST CCCBDB, experimental dipole moments"),
    CasTable("chemicals/Misc/Poling Dipole.csv", psat.POLING),
    CasTable("chemicals/Misc/Muller Supporting Info Dipoles.csv", "Muller, Mokrushina and Arlt (2012)"),
    CasTable("chemicals/Density/COSTALD Parameters.tsv", "Hankinson and Thomson (1979), AIChE J. 25, 653"),
)
# Each property's column in the tables of chemicals, and its tag in ChemSep's file.
_COLUMNS = {
    "tc_k": ("Tc", "CriticalTemperature"),
    "pc_pa": ("Pc", "CriticalPressure"),
    "vc_m3_mol": ("Vc", "CriticalVolume"),
    "omega": ("omega", "AcentricityFactor"),
    "tb_k": ("Tb", "NormalBoilingPointTemperature"),
    "z_rackett": ("Z_RA", "RacketParameter"),
    "dipole_c_m": ("dipole_moment", "DipoleMoment"),
    "gyration_radius_m": ("RadiusOfGyration",),
    "uniquac_r": ("UniquacR",),
    "uniquac_q": ("UniquacQ",),
}
_TO_SI = {"dipole_moment": DEBYE, "CriticalVolume": 1e-3}
_MAY_BE_ZERO = ("omega", "dipole_c_m", "gyration_radius_m")


def _in_si(row: dict[str, float]) -> dict[str, float]:
    values = {name: row[c] * _TO_SI.get(c, 1) for name, columns in _COLUMNS.items() for c in columns if c in row}
    return {name: value for name, value in values.items() if value > 0 or name in _MAY_BE_ZERO}


def _density(equation: chemsep.ChemSepEquation, T: float, tc: float) -> float:
    """By DIPPR's equation 105 or 106."""
    a, b, c, d, e = equation.coefficients
    if equation.number == 105:
        return a / b ** (1 + (1 - T / c) ** d)
    reduced = T / tc
    return a * (1 - reduced) ** (b + reduced * (c + reduced * (d + reduced * e)))


def measured_cohesion(cas: str) -> dict[str, float]:
    """ChemSep's liquid volumes and solubility parameter, for a compound that is liquid at 25 C."""
    row, density = chemsep.PURE.row(cas), chemsep.equation(cas, "LiquidDensity")
    delta, tb = row.get("SolubilityParameter"), row.get("NormalBoilingPointTemperature", 0)
    if not (density and density.number in (105, 106) and delta and density.t_min <= T25 < tb < density.t_max):
        return {}
    # The file's "liquid volume at the normal boiling point" is often that at 25 C, so both come from its density.
    v25, vb = (1e-3 / _density(density, T, row.get("CriticalTemperature") or math.inf) for T in (T25, tb))
    return {"v25_m3_mol": v25, "vb_m3_mol": vb, "delta25_sqrt_pa": delta}


def _critical_point(found: Sequence[Found]) -> Found | None:
    """All from one table, so that the values fit together, and not from one that is far from the rest."""
    tb = next((values["tb_k"] for values, _ in found if "tb_k" in values), 0)
    points = [
        Found({name: values[name] for name in ("tc_k", "pc_pa", "vc_m3_mol", "omega") if name in values}, source)
        for values, source in found
        if "pc_pa" in values and values.get("tc_k", 0) > tb
    ]

    def is_usual(point: Found) -> bool:
        middle = {name: median(values[name] for values, _ in points) for name in _CRITICAL_SPREAD}
        return all(abs(point.values[name] / middle[name] - 1) < limit for name, limit in _CRITICAL_SPREAD.items())

    return next(filter(is_usual, points), points[0]) if points else None


def _measured_boiling_point(found: Sequence[Found]) -> float | None:
    """The median of those from tables that hold no estimates, unless they disagree."""
    values = [values["tb_k"] for values, source in found if "tb_k" in values and _YAWS not in source.citation]
    return median(values) if values and max(values) - min(values) < psat.REFUTED_K else None


def add_properties(contents: Contents, compound: Compound, cas: str, fitted: psat.Curve | None) -> None:
    """To the contents of one compound, which hold its groups already. `fitted` goes before the tables' curves."""
    found = [Found(_in_si(row), table.source) for table in _TABLES if (row := table.row(cas))]
    critical = _critical_point(found)
    point = (critical.values["tc_k"], critical.values["pc_pa"]) if critical else None
    curve = fitted or psat.best_curve(cas, [values["tb_k"] for values, _ in found if "tb_k" in values], point)
    priority = PRIORITY_LIBRARY
    if curve is None and point and (tb := _measured_boiling_point(found)):
        curve, priority = psat.estimated_curve(*point, tb), PRIORITY_ESTIMATE
    if curve:
        contents.correlations.append(Correlation(compound, *curve.correlation, curve.source, priority))
    preferred = [critical] if critical else []
    if curve and point and curve.distance(0.7 * point[0]) < OMEGA_REACH_K:
        omega = (math.log(point[1]) - curve.ln_p(0.7 * point[0])[0]) / psat.LN_10 - 1
        preferred.append(Found({"omega": round(omega, 4)}, derived("Acentric factor from the vapour pressure")))
    cohesion = measured_cohesion(cas)
    if cohesion and point:
        z = factor_for_volume(cohesion["v25_m3_mol"], *point)
        preferred.append(Found({"z_rackett": round(z, 5)}, derived("Rackett's Z from ChemSep's density at 25 C")))
    # The published parameters of the regular solution go with the estimates of Fedors and Le Bas.
    if not {"fedors", "le-bas"} <= {assignment.scheme for assignment in contents.assignments}:
        found.append(Found(cohesion, chemsep.PURE.source))
    best: dict[str, Constant] = {}
    for values, source in (*preferred, *found):
        for name, value in values.items():
            if name not in best and not _is_slip(compound, name, value, curve):
                best[name] = Constant(compound, name, float(f"{value:.9g}"), source, PRIORITY_LIBRARY)
    contents.constants += [best[name] for name in sorted(best)]


def _is_slip(compound: Compound, name: str, value: float, curve: psat.Curve | None) -> bool:
    """Imported vapour pressures are checked against the boiling point, so that must be right itself."""
    if name == "tb_k" and curve:
        return psat.contradicts(curve, value)
    return name == "dipole_c_m" and value > 0 and compound.cas in _NO_DIPOLE
