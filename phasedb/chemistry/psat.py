"""The choice of one vapour-pressure correlation among those that the libraries hold for a compound."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from phasedb.chemistry import chemsep
from phasedb.chemistry.tables import CasTable, derived, shipped_json, source
from phasedb.models.batched import Array
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import FORMS, VaporPressure
from phasedb.physics import ATMOSPHERE
from phasedb.records import Source

LN_10 = math.log(10)
LN_ATMOSPHERE = math.log(ATMOSPHERE)
CONFIRMED_K = 2.0  # a curve that boils this close to a listed boiling point is confirmed by it
REFUTED_K = 8.0  # and one further than this from all of them is a slip, or another compound's
DRIFT = 0.15  # K more that it may miss by, for each K that it is extrapolated
MAX_ANTOINE_C = 150.0  # K; real liquids have C near -0.15 Tb
AGREEMENT = 0.02  # in ln p
CRITICAL_TOLERANCE = 0.4  # in ln p; listed critical points differ by as much
MAX_OMEGA = 1.0
REFIT_TOLERANCE = 0.003  # in ln p
REFIT_LOWEST_PA = 10.0

Row = Mapping[str, float]
Reader = Callable[[Row], PsatCorrelation]


class Curve(NamedTuple):
    correlation: PsatCorrelation
    source: Source

    def ln_p(self, *T: float) -> list[float]:
        with np.errstate(all="ignore"):
            return VaporPressure.build(self.correlation).ln_p(np.array(T)).tolist()

    def distance(self, T: float) -> float:
        """How far T lies outside its range."""
        _, _, t_min, t_max = self.correlation
        return max((t_min or 0) - T, T - (t_max or math.inf), 0)


def wagner_terms(T: Array, tc: float) -> Array:
    """What the four coefficients of the form wagner25 multiply in ln(p/Pc), (n, 4)."""
    return np.maximum(1 - T[:, None] / tc, 0) ** np.array([1, 1.5, 2.5, 5]) * tc / T[:, None]


def _wagner(row: Row, form: str = "wagner25") -> PsatCorrelation:
    coefficients = tuple(row[name] for name in FORMS[form].coefficients)
    return PsatCorrelation(form, coefficients, row.get("Tmin", row.get("Tm")), row.get("Tmax", row["Tc"]))


def _dippr(row: Row) -> PsatCorrelation:
    return PsatCorrelation("dippr101", tuple(row[f"C{i}"] for i in range(1, 6)), row["Tmin"], row["Tmax"])


def _antoine(row: Row, ln_base: float = 1.0, prefix: str = "") -> PsatCorrelation:
    a, b, c, t_min, t_max = (row[prefix + name] for name in ("A", "B", "C", "Tmin", "Tmax"))
    return PsatCorrelation("antoine", (a * ln_base, b * ln_base, c), t_min, t_max)


def _table(name: str, citation: str, read: Reader) -> tuple[CasTable, Reader]:
    return CasTable(f"chemicals/Vapor Pressure/{name}.tsv", citation), read


POLING = "Poling, Prausnitz and O'Connell (2001), The Properties of Gases and Liquids, 5th edition"
WEBBOOK = CasTable("chemicals/Misc/webbook_constants.tsv", "NIST Chemistry WebBook")
_TO_THE_CRITICAL_POINT = (
    _table("Wagner Collection Poling", POLING, _wagner),
    _table("VDI PPDS Boiling temperatures at different pressures", "VDI Heat Atlas (2010), 2nd edition", _wagner),
    _table(
        "Wagner Original McGarry",
        "McGarry (1983), Ind. Eng. Chem. Process Des. Dev. 22, 313",
        lambda row: _wagner(row, "wagner36"),
    ),
    _table(
        "Table 2-8 Vapor Pressure of Inorganic and Organic Liquids",
        "Green and Perry (2007), Perry's Chemical Engineers' Handbook, 8th edition",
        _dippr,
    ),
)
_ANTOINE = (
    _table("Antoine Collection Poling", POLING, lambda row: _antoine(row, LN_10)),
    _table("Landolt_antoine_V20", "Landolt-Börnstein IV/20, Vapor Pressure of Chemicals", _antoine),
    (WEBBOOK, lambda row: _antoine(row, prefix="Antoine")),
)


def _tabulated(cas: str, tables: Sequence[tuple[CasTable, Reader]]) -> Iterator[Curve]:
    for table, read in tables:
        with suppress(KeyError):
            yield Curve(read(table.row(cas)), table.source)


def _reference_equation(cas: str) -> Iterator[Curve]:
    """Wagner's equation fitted to thermo's polynomial for the fluid's reference equation of state."""
    fits = shipped_json("thermo/Misc/refprop_correlations.json").get(cas, {}).get("VaporPressure")
    if not fits:
        return
    fit = fits["exp_stable_polynomial_parameters"]["HEOS_FIT"]
    T = np.linspace(fit["Tmin"], fit["Tmax"], 100)
    ln_p = np.polyval(fit["coeffs"], np.linspace(-1, 1, len(T)))
    kept = ln_p > math.log(REFIT_LOWEST_PA)
    T, ln_p = T[kept], ln_p[kept]
    terms = wagner_terms(T, T[-1])
    fitted = np.linalg.lstsq(terms, ln_p - ln_p[-1])[0]
    if np.abs(terms @ fitted + ln_p[-1] - ln_p).max() < REFIT_TOLERANCE:
        # Rounded, so that every machine stores the same numbers.
        *coefficients, t_min = (float(f"{value:.7g}") for value in (*fitted, T[-1], math.exp(ln_p[-1]), T[0]))
        citation = "Wagner equation fitted by phasedb to the reference equation of state (REFPROP)"
        correlation = PsatCorrelation("wagner25", tuple(coefficients), t_min, coefficients[4])
        yield Curve(correlation, source(citation, "thermo"))


def _chemsep(cas: str) -> Iterator[Curve]:
    equation = chemsep.equation(cas, "VaporPressure")
    if equation and equation.number in (10, 101):
        form, count = ("antoine", 3) if equation.number == 10 else ("dippr101", 5)
        correlation = PsatCorrelation(form, equation.coefficients[:count], equation.t_min, equation.t_max)
        yield Curve(correlation, chemsep.PURE.source)


def candidates(cas: str) -> Iterator[Curve]:
    """In the order of preference."""
    yield from _reference_equation(cas)
    yield from _tabulated(cas, _TO_THE_CRITICAL_POINT)
    # ChemSep's curves reach the critical point, but follow measurements less closely than the Antoine tables.
    antoine, wide = list(_tabulated(cas, _ANTOINE)), list(_chemsep(cas))
    yield from wide + antoine if wide and antoine and _agree(wide[0], antoine[0]) else antoine + wide


def _agree(curve: Curve, antoine: Curve) -> bool:
    _, _, t_min, t_max = antoine.correlation
    T = np.linspace(t_min or 0, t_max or 0, 5)[1:]
    return bool(np.allclose(curve.ln_p(*T), antoine.ln_p(*T), rtol=0, atol=AGREEMENT))


def _plausible(curve: Curve, critical: tuple[float, float] | None) -> bool:
    """Whether it rises as a liquid's vapour pressure does, and meets the critical point if it is meant to."""
    form, coefficients, t_min, t_max = curve.correlation
    if t_max is None or (t_min or 0) >= t_max or (form == "antoine" and coefficients[2] > MAX_ANTOINE_C):
        return False
    T = np.linspace(t_min or t_max / 2, t_max, 6)
    ln_p = np.array(curve.ln_p(*T))
    enthalpy_over_rt = np.diff(ln_p) / np.diff(np.log(T))
    if not (np.all(enthalpy_over_rt > 2) and np.all(enthalpy_over_rt < 90) and ln_p[-1] < math.log(3e8)):
        return False
    if not critical or (form == "antoine" and t_max < 0.98 * critical[0]):
        return True
    return abs(curve.ln_p(critical[0])[0] - math.log(critical[1])) < CRITICAL_TOLERANCE


def _miss(curve: Curve, tb: float) -> float:
    """How many kelvin from tb it boils."""
    ln_p, above = curve.ln_p(tb, tb * 1.0001)
    inverse_ratio = 1 + (ln_p - LN_ATMOSPHERE) * 1e-4 / max(above - ln_p, 1e-12)
    return abs(tb / inverse_ratio - tb) if inverse_ratio > 0 else math.inf


def _sublimes(curve: Curve) -> bool:
    """Whether the liquid exists only above 1 atm, so that a listed boiling point is that of the solid."""
    form, _, t_min, _ = curve.correlation
    return form != "antoine" and curve.ln_p(t_min or 1)[0] > LN_ATMOSPHERE


def contradicts(curve: Curve, tb: float) -> bool:
    return not _sublimes(curve) and _miss(curve, tb) > REFUTED_K + DRIFT * curve.distance(tb)


def best_curve(cas: str, boiling_points: Sequence[float], critical: tuple[float, float] | None) -> Curve | None:
    """The first that a boiling point confirms; failing that, the first that nothing refutes."""
    unconfirmed = []
    for curve in (curve for curve in candidates(cas) if _plausible(curve, critical)):
        if not boiling_points or _sublimes(curve) or any(_miss(curve, tb) < CONFIRMED_K for tb in boiling_points):
            return curve
        if not all(contradicts(curve, tb) for tb in boiling_points):
            unconfirmed.append(curve)
    return next(iter(unconfirmed), None)


# Ambrose and Walton (1989): each Wagner coefficient is a quadratic in the acentric factor.
AMBROSE_WALTON = np.array(
    [
        (-5.97616, -5.03365, -0.64771),
        (1.29874, 1.11505, 2.41539),
        (-0.60394, -5.41217, -4.26979),
        (-1.06841, -7.46628, 3.25259),
    ]
)


def estimated_curve(tc: float, pc: float, tb: float) -> Curve | None:
    """The corresponding-states curve through the boiling point, if it takes an ordinary acentric factor."""
    f0, f1, f2 = wagner_terms(np.array([tb]), tc)[0] @ AMBROSE_WALTON
    roots = np.roots([f2, f1, f0 + math.log(pc) - LN_ATMOSPHERE])
    omega = min((root.real for root in roots if not root.imag and 0 < root.real < MAX_OMEGA), default=None)
    if omega is None:
        return None
    coefficients = (*(round(float(k), 6) for k in AMBROSE_WALTON @ (1, omega, omega**2)), tc, pc)
    cited = derived("Estimate, not data: Ambrose and Walton (1989) through Tb and the critical point")
    return Curve(PsatCorrelation("wagner25", coefficients, round(0.45 * tc, 2), tc), cited)
