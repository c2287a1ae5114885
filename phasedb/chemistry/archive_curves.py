"""Vapour pressures fitted to the ThermoML Archive, where they beat the handbooks' or there is none.

`python -m benchmarks.pure.vapor_pressures` makes seed/vapor-pressures.tsv.
"""

from functools import cache

from phasedb.chemistry.psat import Curve
from phasedb.models.inputs import PsatCorrelation
from phasedb.records import Source
from phasedb.rewording import DERIVED_TERMS
from phasedb.shipped import shipped

FILE = shipped("seed") / "vapor-pressures.tsv"


@cache
def _rows() -> dict[str, list[str]]:
    lines = (line.split("\t") for line in FILE.read_text(encoding="utf-8").splitlines() if line[0] != "#")
    return {inchikey: cells for inchikey, *cells in lines}


def archive_curve(inchikey: str | None) -> Curve | None:
    if not (row := _rows().get(inchikey or "")):
        return None
    _, form, coefficients, t_min, t_max, prior, dois = row
    articles = ", ".join(f"doi:{doi}" for doi in dois.split())
    citation = f"Fitted by phasedb to {prior} and to measurements in the ThermoML Archive: {articles}"
    correlation = PsatCorrelation(form, tuple(map(float, coefficients.split())), float(t_min), float(t_max))
    return Curve(correlation, Source(citation, licence=DERIVED_TERMS))
