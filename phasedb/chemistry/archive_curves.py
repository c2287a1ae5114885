"""Vapour pressures fitted to the ThermoML Archive, where they beat the handbooks' or there is none.

`python -m benchmarks.pure.vapor_pressures` makes seed/vapor-pressures.tsv.
"""

from functools import cache

from phasedb.records import PRIORITY_LIBRARY, Compound, Correlation, Source
from phasedb.rewording import DERIVED_TERMS
from phasedb.shipped import shipped

FILE = shipped("seed") / "vapor-pressures.tsv"


@cache
def _rows() -> dict[str, list[str]]:
    lines = (line.split("\t") for line in FILE.read_text(encoding="utf-8").splitlines() if line[0] != "#")
    return {inchikey: cells for inchikey, *cells in lines}


def archive_curve(compound: Compound) -> Correlation | None:
    if not (row := _rows().get(compound.inchikey or "")):
        return None
    _, form, coefficients, t_min, t_max, prior, dois = row
    articles = ", ".join(f"doi:{doi}" for doi in dois.split())
    citation = f"Fitted by phasedb to {prior} and to measurements in the ThermoML Archive: {articles}"
    source = Source(citation, licence=DERIVED_TERMS)
    numbers = tuple(map(float, coefficients.split()))
    return Correlation(compound, form, numbers, float(t_min), float(t_max), source, PRIORITY_LIBRARY)
