"""Coverage and accuracy of UNIFAC beside thermo's, on the binary VLE of a database that holds the archive.

    python -m benchmarks.versus_thermo DATABASE [--csv FILE]

Both calculate the bubble pressure at the measured T, with an ideal vapour, of every distinct point at or below
500 kPa, isobars included. Each takes its own vapour pressures and groups. A series is one pair of compounds in
one article, and gives one AARD. It is covered if all its points have an answer.
Exits with 1 if phasedb covers fewer points than thermo, or has a higher median on what each covers.
"""

import argparse
import sys
from functools import cache

import numpy as np
import pandas as pd
from chemicals import search_chemical
from thermo import VaporPressure, unifac

import phasedb
from phasedb.db.catalog import Catalog
from phasedb.db.components import find_component
from phasedb.db.engine import Store
from phasedb.jobs.opening import resolve_mixture
from phasedb.selection.specification import Choice

VERSIONS = {"unifac": (0, "UNIFAC"), "unifac-dortmund": (1, "MODIFIED_UNIFAC")}
POINTS = """
SELECT d.doi, a.inchikey AS first, b.inchikey AS second, d.system, p.t_k, p.p_kpa, p.x1
FROM v_datasets d
JOIN v_dataset_components a ON a.dataset_id = d.dataset_id AND a.position = 1
JOIN v_dataset_components b ON b.dataset_id = d.dataset_id AND b.position = 2
JOIN v_points p ON p.dataset = d.dataset
WHERE d.kind = 'vle' AND d.n_components = 2 AND d.file LIKE '%.xml'
    AND p.t_k > 0 AND p.p_kpa <= 500 AND p.x1 > 0 AND p.x1 < 1 AND a.inchikey <> b.inchikey"""


def read_points(db: phasedb.Database) -> pd.DataFrame:
    points = db.query(POINTS)
    turned = points["first"] > points["second"]
    points.loc[turned, ["first", "second"]] = points.loc[turned, ["second", "first"]].to_numpy()
    points["x1"] = np.where(turned, 1 - points.x1, points.x1).round(14)
    return points.drop_duplicates(["doi", "first", "second", "t_k", "p_kpa", "x1"])


def by_phasedb(catalog: Catalog, model: str, pair: list[str], T: np.ndarray, x: np.ndarray) -> np.ndarray:
    """As `Database.mixture`, but the group tables are read once."""
    ids = [find_component(catalog.connection, inchikey).id for inchikey in pair]
    try:
        return resolve_mixture(catalog, ids, Choice(model)).bubble_p(T, x).p
    except phasedb.PhaseDBError:
        return np.full_like(T, np.nan)


@cache
def thermo_curve(inchikey: str) -> VaporPressure | None:
    try:
        cas = search_chemical(f"InChIKey={inchikey}").CASs
    except ValueError:
        return None
    curve = VaporPressure(CASRN=cas)
    return curve if curve.method else None


def by_thermo(model: str, pair: list[str], T: np.ndarray, x: np.ndarray) -> np.ndarray:
    version, scheme = VERSIONS[model]
    unifac.load_group_assignments_DDBST()
    groups = [getattr(unifac, f"DDBST_{scheme}_assignments").get(inchikey) for inchikey in pair]
    curves = [thermo_curve(inchikey) for inchikey in pair] if all(groups) else [None]
    unanswered = np.full_like(T, np.nan)
    if not all(curves):
        return unanswered
    subgroups, table = (unifac.DOUFSG, unifac.DOUFIP2016) if version else (unifac.UFSG, unifac.UFIP)
    main = {subgroups[number].main_group_id for own in groups for number in own}
    # thermo would take a missing interaction as zero.
    if any(n not in table.get(m, ()) for m in main for n in main - {m}):
        return unanswered
    liquid = unifac.UNIFAC.from_subgroups(298.15, [0.5, 0.5], groups, subgroups, table, version)
    gamma = np.array([liquid.to_T_xs(t, own).gammas() for t, own in zip(T.tolist(), x.tolist(), strict=True)])
    psat = np.array([[curve(t) for curve in curves] for t in T.tolist()], dtype=float)
    return (x * gamma * psat).sum(axis=1)


def score(db: phasedb.Database, catalog: Catalog) -> pd.DataFrame:
    """A row for each series and model, with the AARD of each program."""
    rows = []
    for pair, points in read_points(db).groupby(["first", "second"]):
        T, x = points.t_k.to_numpy(), np.column_stack([points.x1, 1 - points.x1])
        for model in VERSIONS:
            answers = by_phasedb(catalog, model, list(pair), T, x), by_thermo(model, list(pair), T, x)
            errors = 100 * np.abs(np.array(answers) / (1000 * points.p_kpa.to_numpy()) - 1)
            for doi, at in points.groupby("doi").indices.items():
                rows.append((model, doi, points.system.iloc[at[0]], len(at), *errors[:, at].mean(axis=1)))
    return pd.DataFrame(rows, columns=["model", "doi", "system", "n", "phasedb", "thermo"])


def report(scores: pd.DataFrame) -> bool:
    passed = True
    print(f"{'model':16} {'series covered by':18} {'series':>7} {'points':>7} {'phasedb':>8} {'thermo':>7}")
    for model, own in scores.groupby("model"):
        ours, theirs = own[own.phasedb.notna()], own[own.thermo.notna()]
        sets = {"phasedb": ours, "thermo": theirs, "both": own.dropna(), "phasedb alone": ours[ours.thermo.isna()]}
        for label, part in sets.items():
            # A series without an answer ranks last.
            medians = part[["phasedb", "thermo"]].fillna(np.inf).median().replace(np.inf, np.nan)
            extent = f"{len(part):7,} {part.n.sum():7,}"
            print(f"{model:16} {label:18} {extent} {medians.phasedb:8.2f} {medians.thermo:7.2f}")
        passed &= ours.n.sum() >= theirs.n.sum() and ours.phasedb.median() <= theirs.thermo.median()
    print(f"Median AARD in %. There are {len(own):,} series with {own.n.sum():,} points.")
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("database")
    parser.add_argument("--csv", help="write the AARD of every series to this file")
    arguments = parser.parse_args()
    with phasedb.connect(arguments.database, read_only=True) as db, Store(arguments.database).read() as connection:
        scores = score(db, Catalog(connection))
    if arguments.csv:
        scores.to_csv(arguments.csv, index=False)
    return 0 if report(scores) else 1


if __name__ == "__main__":
    sys.exit(main())
