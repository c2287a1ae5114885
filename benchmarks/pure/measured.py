"""The measured pure-component values that the estimates are fitted to and judged by."""

from collections import defaultdict
from contextlib import closing, suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from phasedb.chemistry import chemsep, properties, psat, structure
from phasedb.chemistry.catalogue import catalogue
from phasedb.chemistry.structure.traits import Traits, traits
from phasedb.db.components import member_ids, read_components
from phasedb.db.engine import Store
from phasedb.db.points import read_points
from phasedb.errors import PhaseDBError
from phasedb.formats.archive import members
from phasedb.formats.thermoml.document import parse
from phasedb.formats.thermoml.header import Substances
from phasedb.physics import T25
from phasedb.records import Compound

# The tables that hold no estimates, or few.
_CRITICAL = ("heos_constants", "IUPACOrganicCriticalProps", "CRCCriticalOrganics", "webbook_constants")
_BOILING = (*_CRITICAL, "ChemSep8.32", "Physical Constants of Organic Compounds")
_EXPANSION = 1.005  # from 20 C, at which the CRC Handbook gives most densities, to 25 C
_DENSITIES = """*[local-name() = 'PureOrMixtureData'][count(*[local-name() = 'Component']) = 1]
    [count(*[local-name() = 'Property']) = 1][.//*[local-name() = 'ePropPhase'] = 'Liquid']
    [.//*[local-name() = 'ePropName'] = 'Mass density, kg/m3']"""


class Substance(NamedTuple):
    compound: Compound
    traits: Traits
    values: dict[str, float]
    curve: psat.Curve | None = None


class Pressures(NamedTuple):
    """Of one compound."""

    doi: np.ndarray
    t: np.ndarray
    ln_p: np.ndarray

    def take(self, kept: np.ndarray) -> "Pressures":
        return Pressures(*(column[kept] for column in self))


def in_libraries() -> list[Substance]:
    """One for each skeleton."""
    found: dict[str, Substance] = {}
    for cas, entry in catalogue().by_cas.items():
        rows = {Path(table.path).stem: row for table in properties._TABLES if (row := table.row(cas))}
        if entry.skeleton in found or "/i" in entry.inchi or not (rows or any(psat.candidates(cas))):
            continue
        in_si = {name: properties._in_si(row) for name, row in rows.items()}
        values = {}
        for name in ("tb_k", "tc_k", "pc_pa", "vc_m3_mol"):
            tables = _BOILING if name == "tb_k" else _CRITICAL
            if listed := [in_si[table][name] for table in tables if name in in_si.get(table, ())]:
                values[name] = median(listed)
        curve = psat.best_curve(cas, [values["tb_k"]] if "tb_k" in values else [], None)
        handbook = rows.get(_BOILING[-1], {})
        is_liquid = "rho" in handbook and handbook.get("Tm", 0 if "RI" in handbook else T25) < T25
        compound = Compound(entry.common_name, cas, entry.inchikey, "InChI=1S/" + entry.inchi, entry.smiles)
        if (values or curve or is_liquid) and (own := traits(compound)) and not own.is_ionic:
            if cas in chemsep.compounds() and (volume := properties.measured_cohesion(cas).get("v25_m3_mol")):
                values["v25_m3_mol"] = volume
            elif is_liquid and values.get("tb_k", T25) >= T25 and handbook["rho"] > 500:
                values["v25_m3_mol"] = _EXPANSION * own.mass / 1000 / handbook["rho"]
            found[entry.skeleton] = Substance(compound, own, values, curve)
    return list(found.values())


def ionic_liquids(archives: list[Path]) -> list[Substance]:
    """With the median of their densities at 25 C and ordinary pressure, which the importer skips."""
    densities: dict[str, list[float]] = defaultdict(list)
    for member in (member for archive in archives for member in members(archive)):
        if member.data and b"Mass density, kg/m3" in member.data and b"/q" in member.data:
            root = parse(member.data, member.name, [])
            substances = Substances(root)
            for block in root.xpath(_DENSITIES):
                with suppress(ValueError):
                    inchi = substances[substances.named_in(block.find("{*}Component"))[0]].compound.inchi
                    densities[inchi or ""] += _at_25(block)
    found = []
    for inchi, values in sorted(densities.items()):
        with suppress(PhaseDBError):
            compound = structure.identified(Compound(inchi, inchi=inchi))
            if values and (own := traits(compound)) and own.is_ionic:
                found.append(Substance(compound, own, {"v25_m3_mol": own.mass / 1000 / median(values)}))
    return found


def _at_25(block) -> list[float]:
    def kind(element) -> str:
        return element.findtext(".//{*}eTemperature") or element.findtext(".//{*}ePressure")

    fixed = {
        kind(each): float(each.findtext("{*}nConstraintValue")) for each in block.iterchildren("{*}Constraint")
    }
    varied = {each.findtext("{*}nVarNumber"): kind(each) for each in block.iterchildren("{*}Variable")}
    found = []
    for row in block.iterchildren("{*}NumValues"):
        values = row.iterchildren("{*}VariableValue")
        state = fixed | {varied[v.findtext("{*}nVarNumber")]: float(v.findtext("{*}nVarValue")) for v in values}
        if abs(state.get("Temperature, K", 0) - T25) < 5.5 and state.get("Pressure, kPa", 0) < 1000:
            found += [float(each.text) for each in row.iter("{*}nPropValue")]
    return found


def vapor_pressures(database: str) -> dict[Compound, Pressures]:
    """Those of psat datasets, and the pure ends of VLE datasets. An article's repeats count once."""
    query = """SELECT d.id, d.kind, m.members, v.doi FROM v_datasets v JOIN datasets d ON d.id = v.dataset_id
        JOIN mixtures m ON m.id = d.mixture_id
        WHERE d.kind IN ('psat', 'vle') AND d.partial_pressure_of IS NULL AND v.doi IS NOT NULL AND NOT v.excluded
        AND v.file NOT LIKE 'seed/%'"""
    rows = defaultdict(set)
    with closing(Store(database, read_only=True)) as store, store.read() as connection:
        datasets = connection.exec_driver_sql(query).all()
        measured = read_points(connection, [row.id for row in datasets])
        for dataset, kind, mixture, doi in datasets:
            points = measured[dataset]
            for position, component in enumerate(member_ids(mixture)):
                is_pure = kind == "psat" or np.where(np.isnan(points.x), points.y, points.x)[:, position] >= 1
                kept = is_pure & (points.t > 0) & (points.p > 0)
                rows[component] |= {
                    (doi, *row) for row in zip(points.t[kept], np.log(points.p[kept]), strict=True)
                }
        components = read_components(connection, rows)
    return {
        components[i].compound(): Pressures(*map(np.array, zip(*sorted(own), strict=True)))
        for i, own in sorted(rows.items())
        if own
    }
