"""Fits the regression behind the estimated pure-component properties, and tries it on held-out compounds.

    python -m benchmarks.pure.estimates DATABASE ARCHIVE... [--write]

The archives are ThermoML's, and give the densities of ionic liquids. The database has them imported, and gives
vapour pressures that are only tried. A fifth of the compounds is held out; the design was chosen on another fifth.
--write then fits all of them, and stores the networks with the held-out errors as seed/estimates.npz.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from zlib import crc32

import numpy as np

from benchmarks.pure import measured, networks
from benchmarks.pure.measured import Pressures, Substance
from phasedb.chemistry import psat, structure, unifac
from phasedb.chemistry.estimates.regression import TERMS, Regression
from phasedb.chemistry.estimates.rows import FOLLOW_THE_BOILING_POINT
from phasedb.chemistry.estimates.values import Known, sizes_from, values_from
from phasedb.chemistry.tables import CasTable
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import VaporPressure
from phasedb.records import Compound
from phasedb.shipped import shipped

N_NETWORKS = 5
CLASSES = (0.5, 0.85)  # quantiles of the networks' disagreement
FEWEST = 20  # errors in a class; one with fewer takes in the class below it
JOBACK = CasTable("chemicals/Misc/joback_predictions.tsv", "")
JOBACK_COLUMNS = {"tb_k": "Tb", "tc_k": "Tc", "pc_pa": "Pc", "vc_m3_mol": "Vc"}


def unifac_sizes(substance: Substance) -> list[float] | None:
    counts = unifac.published_assignments(substance.compound.inchikey).get("unifac")
    groups = [group for group in unifac.groups() if group.scheme == "unifac" and group.name in (counts or ())]
    return [sum(counts[g.name] * getattr(g, size) for g in groups) for size in "rq"] if counts else None


def fitted(substances: Sequence[Substance]) -> Regression:
    vocabulary, layers = networks.fit(substances, N_NETWORKS)
    regression = Regression(vocabulary, layers, *[np.empty(0)] * 3, {})
    molecules = [each for each in substances if not each.traits.is_ionic]
    typical = np.median([regression.outputs(each.traits).mean(0) for each in molecules if each.curve], axis=0)
    rows = np.array([(s.traits.volume, s.traits.area, *own) for s in molecules if (own := unifac_sizes(s))])
    sizes = [np.linalg.lstsq(rows[:, :2] / rows[:, [k]], np.ones(len(rows)))[0] for k in (2, 3)]
    return regression._replace(typical=typical, sizes=np.transpose(sizes))


def miss(curve: PsatCorrelation, T: np.ndarray, ln_p: np.ndarray) -> float:
    return float(np.abs(VaporPressure.build(curve).ln_p(T) - ln_p).mean())


def joback_curve(cas: str | None) -> psat.Curve | None:
    row = JOBACK.row(cas or "")
    return psat.estimated_curve(row["Tc"], row["Pc"], row["Tb"]) if {"Tc", "Pc", "Tb"} <= row.keys() else None


def errors_of(regression: Regression, substance: Substance) -> Iterator[tuple[str, float]]:
    """In logarithms, by the keys that the sources look up. Those that start with a bracket are of rivals."""
    outputs, true = regression.outputs(substance.traits).mean(0), dict(substance.values)
    if substance.traits.is_ionic:
        yield "v25_m3_mol, ionic", outputs @ TERMS["v25_m3_mol"] - np.log(true["v25_m3_mol"])
        return
    if sizes := unifac_sizes(substance):
        found = sizes_from(regression, substance.traits)
        yield from zip(found, np.log(list(found.values())) - np.log(sizes), strict=True)
    curve, points = substance.curve, networks.curve_points(substance) if substance.curve else ([], [])
    if curve and {"tc_k", "pc_pa"} <= true.keys() and not curve.distance(0.7 * true["tc_k"]):
        true["omega"] = (np.log(true["pc_pa"]) - curve.ln_p(0.7 * true["tc_k"])[0]) / psat.LN_10 - 1
    cases = [Known({}), *([Known({}, curve.correlation)] if curve else [])]
    cases += [Known({name: true[name]}, own=[name]) for name in ("tb_k", "tc_k") if name in true]
    if "omega" in true:
        cases.append(Known(given := {name: true[name] for name in ("tc_k", "pc_pa", "omega")}, own=given))
    for known in cases:
        values = values_from(outputs, known)
        suffix = "" if values.basis == "structure" else f", {values.basis}"
        for name in values.constants.keys() & true.keys():
            if not suffix or (name in FOLLOW_THE_BOILING_POINT and name not in known.own):
                yield name + suffix, np.log(abs(values.constants[name] / true[name]))
        if len(points[0]) and not known.curve:
            yield "psat" + suffix, miss(values.curve, *points)
            if suffix:
                yield (
                    "psat, no structure" + suffix,
                    miss(values_from(regression.typical, known, False).curve, *points),
                )
    row = JOBACK.row(substance.compound.cas)
    for name, column in JOBACK_COLUMNS.items():
        if name in true and row.get(column, 0) > 0:
            yield f"(Joback) {name}", np.log(row[column] / true[name])
    if len(points[0]) and (rival := joback_curve(substance.compound.cas)):
        yield "(Joback, Ambrose and Walton) psat", miss(rival.correlation, *points)
    critical = {name: true[name] for name in ("tc_k", "pc_pa", "tb_k") if name in true}
    if len(points[0]) and len(critical) == 3 and (rival := psat.estimated_curve(*critical.values())):
        yield "(Ambrose and Walton) psat, Tb, Tc, Pc", miss(rival.correlation, *points)
        yield "(ours) psat, Tb, Tc, Pc", miss(values_from(outputs, Known(critical)).curve, *points)


def summary(errors: Sequence[float]) -> np.ndarray:
    return np.expm1(np.quantile(np.abs(errors), [0.5, 0.9]))


def show(key: str, errors: Sequence[float]) -> None:
    print(f"{key:48} {len(errors):5}  {100 * summary(errors)[0]:6.1f} {100 * summary(errors)[1]:7.1f}")


def judged(regression: Regression, held_out: Sequence[Substance]) -> Regression:
    """With the classes of molecules and their errors."""
    spreads = np.array([regression.outputs(each.traits)[:, 0].std() for each in held_out])
    limits, errors, found = np.quantile(spreads, CLASSES), {}, defaultdict(list)
    for substance, rank in zip(held_out, np.searchsorted(limits, spreads), strict=True):
        for key, error in errors_of(regression, substance):
            found[key].append((rank, error))
    for key in sorted(found):
        ranks, own = np.transpose(found[key])
        show(key, own)
        if "ionic" in key or "uniquac" in key or "no structure" in key:
            errors[key] = summary(own)[None]
        elif not key.startswith("("):
            pools = ([(ranks <= k) & (ranks >= k - more) for more in range(3)] for k in range(len(limits) + 1))
            classes = [summary(own[next((m for m in pool if m.sum() >= FEWEST), pool[-1])]) for pool in pools]
            errors[key] = np.maximum.accumulate(classes)
    return regression._replace(spreads=limits, errors=errors)


def try_on_archive(regression: Regression, pressures: dict[Compound, Pressures], seen: set[str]) -> np.ndarray:
    """The errors of each class. These compounds are more like a user's new ones than the handbooks' are."""
    found = defaultdict(list)
    for compound, (_, T, ln_p) in pressures.items():
        traits, low = structure.traits_of(compound), (ln_p > 0) & (ln_p < np.log(5e5))
        if traits and not traits.is_ionic and compound.inchikey[:14] not in seen and low.any():
            each = regression.outputs(traits)
            error = miss(values_from(each.mean(0), Known({})).curve, T[low], ln_p[low])
            found["archive: psat"].append(error)
            found[f"archive: psat, class {np.searchsorted(regression.spreads, each[:, 0].std())}"].append(error)
            if rival := joback_curve(compound.cas):
                found["archive: psat, where Joback has one"].append(error)
                found["archive: psat, Joback's"].append(miss(rival.correlation, T[low], ln_p[low]))
    for key in sorted(found):
        show(key, found[key])
    return np.array([summary(found[f"archive: psat, class {rank}"]) for rank in range(len(CLASSES) + 1)])


def main(substances: list[Substance], pressures: dict[Compound, Pressures], write: bool) -> None:
    held_out = [each for each in substances if crc32(each.compound.inchikey[:14].encode()) % 5 == 0]
    seen = {each.compound.inchikey[:14] for each in substances} - {s.compound.inchikey[:14] for s in held_out}
    print(f"{len(substances):,} compounds. Held out: number, and the median and 90th percentile of the error in %")
    trial = judged(fitted([each for each in substances if each.compound.inchikey[:14] in seen]), held_out)
    trial.errors["psat"] = try_on_archive(trial, pressures, seen)
    if write:
        final = fitted(substances)
        np.savez_compressed(
            shipped("seed") / "estimates.npz",
            vocabulary=list(final.vocabulary),
            typical=final.typical,
            sizes=final.sizes,
            spreads=trial.spreads,
            **{f"layer {i}": layer for i, layer in enumerate(final.layers)},
            **{f"error {key}": errors for key, errors in trial.errors.items()},
        )


if __name__ == "__main__":
    database, *archives = (word for word in sys.argv[1:] if word != "--write")
    every = measured.in_libraries() + measured.ionic_liquids(list(map(Path, archives)))
    main(every, measured.vapor_pressures(database), "--write" in sys.argv)
