"""Fits vapour pressures to the ThermoML Archive, and keeps those that beat the handbooks' or fill a gap.

    python -m benchmarks.pure.vapor_pressures DATABASE [--write]

The database has the archive imported. All is first done without a quarter of the articles, and tried on those; the
design was chosen on the other three. --write then uses every article, and stores seed/vapor-pressures.tsv.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple
from zlib import crc32

import numpy as np

from benchmarks.pure import measured
from benchmarks.pure.measured import Pressures
from benchmarks.pure.pooling import ln_p_of, pooled
from phasedb.chemistry import archive_curves, structure
from phasedb.chemistry.description import from_libraries, known_in
from phasedb.chemistry.estimates import Known
from phasedb.chemistry.estimates.regression import shipped_regression
from phasedb.chemistry.estimates.values import values_from
from phasedb.db.catalog import Catalog
from phasedb.db.components import member_ids
from phasedb.db.engine import Store
from phasedb.db.points import read_points
from phasedb.models.gamma_phi import GammaPhi
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.models.registry import Model, parse_model
from phasedb.physics import LOW_PRESSURE
from phasedb.records import Compound
from phasedb.selection.resolver import Resolver
from phasedb.selection.specification import Choice
from phasedb.solvers.activity.bubble import bubble_p

FOLDS = 5
LARGEST_MISS = 0.3  # in ln p; one article that is far from both curves is not to decide between them
LEAST_CHANGE = 0.003  # in ln p, for which a handbook's curve is given up


class Candidate(NamedTuple):
    compound: Compound
    outputs: np.ndarray
    known: Known
    handbook: str
    data: Pressures


class Winner(NamedTuple):
    curve: PsatCorrelation
    dois: list[str]


def quarter(doi: str) -> int:
    return crc32(doi.encode()) % 4


def candidates(pressures: dict[Compound, Pressures]) -> Iterator[Candidate]:
    """Organic molecules, but for those that have a reference equation of state."""
    for compound, data in pressures.items():
        if (traits := structure.traits_of(compound)) and not traits.is_ionic and compound.inchikey:
            contents = from_libraries(compound)
            known = known_in(contents)
            handbook = contents.correlations[0].source.citation if known.curve else ""
            if "REFPROP" not in handbook:
                yield Candidate(compound, shipped_regression().outputs(traits).mean(0), known, handbook, data)


def misses(curve: PsatCorrelation, data: Pressures) -> list[float]:
    """The mean one in ln p of each article."""
    gaps = np.abs(ln_p_of(curve, data.t) - data.ln_p)
    return [gaps[data.doi == doi].mean() for doi in np.unique(data.doi)]


def winner(candidate: Candidate, data: Pressures) -> Winner | None:
    """A handbook's curve stays if it is as close to articles that the fit has not seen, where there are two."""
    _, outputs, known, _, _ = candidate
    if not len(data.t) or not (found := pooled(outputs, known, data)):
        return None
    if known.curve and np.abs(ln_p_of(found[0], data.t) - ln_p_of(known.curve, data.t)).mean() < LEAST_CHANGE:
        return None
    fold = np.unique(data.doi, return_inverse=True)[1] % FOLDS
    if known.curve and fold.any():
        errors = []
        for k in np.unique(fold):
            trial, unseen = pooled(outputs, known, data.take(fold != k)), data.take(fold == k)
            errors += zip(
                misses(trial[0] if trial else known.curve, unseen), misses(known.curve, unseen), strict=True
            )
        fitted, handbook = np.minimum(errors, LARGEST_MISS).mean(0)
        if not fitted < handbook:
            return None
    return Winner(*found)


def former(candidate: Candidate) -> PsatCorrelation:
    return candidate.known.curve or values_from(candidate.outputs, candidate.known).curve


def show(rows: dict[str, list[tuple[float, float]]]) -> None:
    print(f"{'':44} {'n':>5}  median, mean (each at most 100) and 90th percentile in %: before | after")
    for label, pairs in sorted(rows.items()):
        both = np.minimum(100 * np.transpose(pairs), 100)
        figures = (f"{np.median(e):6.2f} {e.mean():6.2f} {np.quantile(e, 0.9):6.2f}" for e in both)
        print(f"{label:44} {len(pairs):5} ", " | ".join(figures))


def pure_errors(every: list[Candidate], winners: dict[str, Winner], held_out: int) -> dict[str, list]:
    rows = defaultdict(list)
    for each in every:
        data, won = each.data, winners.get(each.compound.inchikey)
        unseen = data.take((np.vectorize(quarter)(data.doi) == held_out) & (data.ln_p < np.log(LOW_PRESSURE)))
        pairs = list(
            zip(misses(former(each), unseen), misses(won.curve if won else former(each), unseen), strict=True)
        )
        rows[f"pure, {'handbook' if each.handbook else 'estimate'} {'replaced' if won else 'kept'}"] += pairs
        rows["pure, all"] += pairs
    return {label: pairs for label, pairs in rows.items() if pairs}


def dortmund_errors(database: str, every: list[Candidate], winners: dict[str, Winner]) -> dict[str, list]:
    """The AARD in bubble pressure of the held-out articles' binary datasets, without their pure ends."""
    query = """SELECT d.id, m.members, v.doi FROM v_datasets v JOIN datasets d ON d.id = v.dataset_id
        JOIN mixtures m ON m.id = d.mixture_id WHERE d.kind = 'vle' AND m.n_components = 2 AND v.p_max_kpa <= 500
        AND d.partial_pressure_of IS NULL AND v.doi IS NOT NULL"""
    rows, handbooks, model = defaultdict(list), {}, parse_model("unifac-dortmund")
    with closing(Store(database, read_only=True)) as store, store.read() as connection:
        datasets = [row for row in connection.exec_driver_sql(query) if quarter(row.doi) == 0]
        points, resolver = read_points(connection, [row.id for row in datasets]), Resolver(Catalog(connection))
        estimates = {each.compound.inchikey: former(each) for each in every}
        for dataset, members, _ in datasets:
            ids, own = member_ids(members), points[dataset]
            own = own.take((own.x > 0).all(1) & (own.t > 0) & (own.p > 0))
            found = resolver.specify(ids, Choice(model.name), Model.build_liquid)
            if found.refusal or not len(own):
                continue
            parts = [resolver.catalog.components[i].compound() for i in ids]
            handbooks |= {part: known_in(from_libraries(part)).curve for part in parts if part not in handbooks}
            before = [handbooks[part] or estimates.get(part.inchikey) for part in parts]
            if all(before):
                won = [winners.get(part.inchikey) for part in parts]
                after = [new.curve if new else old for new, old in zip(won, before, strict=True)]
                liquid = model.build_liquid(found.inputs)
                systems = (GammaPhi(liquid, VaporPressures.build(curves)) for curves in (before, after))
                pair = [np.abs(bubble_p(system, own.t, own.x).p / own.p - 1).mean() for system in systems]
                kind = "handbook curves" if all(map(handbooks.get, parts)) else "an estimate"
                for label in ["all", f"with {kind}", *[f"with {kind}, changed"] * any(won)]:
                    rows[f"Dortmund, {label}"] += [pair] * bool(np.isfinite(pair).all())
    return rows


def winners_of(every: list[Candidate], left_out: tuple[int, ...] = ()) -> dict[str, Winner]:
    found = {}
    for each in every:
        if won := winner(each, each.data.take(~np.isin(np.vectorize(quarter)(each.data.doi), left_out))):
            found[each.compound.inchikey] = won
    return found


def write(every: list[Candidate], winners: dict[str, Winner]) -> None:
    lines = [
        "# Fitted to the NIST ThermoML Archive, doi:10.18434/mds2-2422. See docs/data-sources.md",
        "# InChIKey\tname\tform\tcoefficients, in K and Pa\tt_min_k\tt_max_k\twhat else it is fitted to\tDOIs",
    ]
    for each in sorted(every, key=lambda each: each.compound.inchikey):
        if won := winners.get(each.compound.inchikey):
            form, coefficients, t_min, t_max = won.curve
            prior = f"the curve of {each.handbook.split('; from')[0]}" if each.handbook else "its estimated curve"
            cells = form, " ".join(map(str, coefficients)), f"{t_min:g}", str(t_max), prior, " ".join(won.dois)
            lines.append("\t".join((each.compound.inchikey, each.compound.name, *cells)))
    archive_curves.FILE.write_text("\n".join(lines) + "\n", encoding="utf-8")
    replaced = sum(bool(each.handbook) for each in every if each.compound.inchikey in winners)
    print(f"{len(winners)} curves, of which {replaced} replace a handbook's")


if __name__ == "__main__":
    every = list(candidates(measured.vapor_pressures(sys.argv[1])))
    trial = winners_of(every, left_out=(0,))
    show(pure_errors(every, trial, 0) | dortmund_errors(sys.argv[1], every, trial))
    if "--write" in sys.argv:
        write(every, winners_of(every))
