"""Whether fits to the archive's tie lines of water, a miscible solute and a third component stay physical.

    PHASEDB_TEST_DATA=FOLDER python -m benchmarks.physical_fits [DATABASE] [--parts 1 2] [--every N] [--alone]

Each dataset is fitted with NRTL and UNIQUAC, with and without constraints. That takes about 6 s of CPU for each
dataset and model. The articles are dealt into five parts; the penalties were set on part 0, but the rules
that say which pairs are miscible were made with all parts in view.
RMSDs are of the fitted points. The exit status is 1 if a target is missed.
"""

import argparse
import shutil
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from zlib import crc32

import numpy as np

import phasedb
from benchmarks.parameter_bank import archive_database, components_of
from phasedb.errors import PhaseDBError, PhaseDBWarning

MODELS, RATIO, PARTS = ("nrtl", "uniquac"), 1.25, 5
# Miscible with water near room temperature: common knowledge, model-labelled. The product has no such list.
SOLUTES = {
    *("methanol", "ethanol", "1-propanol", "2-propanol", "tert-butanol", "acetone", "acetonitrile"),
    *("formic acid", "acetic acid", "propionic acid", "butyric acid", "lactic acid", "acrylic acid"),
    *("ethylene glycol", "diethylene glycol", "triethylene glycol", "propylene glycol", "1,3-propanediol"),
    *("1,2-butanediol", "1,3-butanediol", "1,4-butanediol", "2,3-butanediol", "glycerol"),
    *("dimethyl sulfoxide", "n,n-dimethylformamide", "n,n-dimethylacetamide", "n-methyl-2-pyrrolidone"),
    *("pyridine", "1,4-dioxane", "tetrahydrofuran"),
}
MISCIBLE_BELOW = {"tetrahydrofuran": 340.0}  # K; it has a closed gap above
FEEDS = 1 / (1 + np.exp(-np.linspace(-8, 8, 81)))
TIE_LINES = (
    "select dataset, min(t_k), max(t_k) from v_points where kind = 'lle' and t_k > 0"
    " and x1_i + x2_i + x3_i + x1_ii + x2_ii + x3_ii > 0 group by dataset order by dataset"
)


class Case(NamedTuple):
    dataset: str
    components: tuple[str, ...]
    temperatures: tuple[float, float]


class Fitted(NamedTuple):
    rmsd: float
    failed: int  # points
    splits: bool


def cases(db: phasedb.Database, parts: Sequence[int], every: int) -> list[Case]:
    components = components_of(db)
    found = [Case(name, components[name], (low, high)) for name, low, high in db.sql(TIE_LINES).rows]
    found = [c for c in found if len(c.components) == 3 and "water" in c.components and SOLUTES & {*c.components}]
    found = [case for case in found if crc32(case.dataset.partition("#")[0].encode()) % PARTS in parts]
    return sorted(found, key=lambda case: crc32(case.dataset.encode()))[::every]


def fitted(db: phasedb.Database, case: Case, model: str, save: str | None) -> Fitted:
    """With constraints if it is saved. The test for a split is the flash that `calc lle` uses."""
    fits = db.fit(case.dataset, model, unconstrained=not save, save=save, folds=0, workers=1)
    after = next(row for row in fits.deviations().dicts() if row["stage"] == "after")
    values = {row[0]: row[1] for held in (False, True) for row in fits.parameters(held).rows}
    mixture, splits = db.mixture(case.components, model, save, None if save else values), False
    for solute in SOLUTES & {*case.components}:
        feeds = np.zeros((len(FEEDS), 3))
        feeds[:, case.components.index(solute)], feeds[:, case.components.index("water")] = FEEDS, 1 - FEEDS
        for T in (T for T in set(case.temperatures) if MISCIBLE_BELOW.get(solute, np.inf) > T):
            splits |= bool((mixture.lle(T, feeds).status != "one_phase").any())
    return Fitted(after["rmsd"] or np.inf, after["n_failed"], splits)


@contextmanager
def alone(db: phasedb.Database, case: Case, template: Path) -> Iterator[phasedb.Database]:
    """A standard database with this dataset, and no other of the archive."""
    with TemporaryDirectory() as folder, phasedb.connect(shutil.copy(template, folder)) as fresh:
        fresh.import_files(db.export(case.dataset, to=Path(folder, "tie-lines.csv")))
        yield fresh


def azeotropes(db: phasedb.Database, chosen: Sequence[Case]) -> dict[tuple[str, str], list[float]]:
    """x of the solute at 1 atm, by the default sets, for those that have any."""
    found = {}
    for solute in sorted(SOLUTES & {name for case in chosen for name in case.components}):
        for model in MODELS:
            with suppress(PhaseDBError):
                found[solute, model] = db.mixture([solute, "water"], model).azeotropes(P=101325).x[:, 0].tolist()
    return found


def summary(model: str, pairs: Sequence[tuple[Fitted, Fitted]]) -> bool:
    free, held = np.array(pairs, dtype=float).transpose(1, 2, 0)
    before, after = np.median(free[0]), np.median(held[0])
    print(f"{model}, {len(pairs)} datasets: a miscible pair splits in {held[2].sum():g} (free: {free[2].sum():g})")
    print(f"  median RMSD {after:.5f} (free: {before:.5f}), ratio {after / before:.3f}, target {RATIO}")
    print(f"  with points that have no answer: {(held[1] > 0).sum()} (free: {(free[1] > 0).sum()})")
    return not held[2].any() and after <= RATIO * before


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", nargs="?", help="with the archive imported; it is left alone")
    parser.add_argument("--parts", type=int, nargs="+", default=range(PARTS))
    parser.add_argument("--every", type=int, default=1, help="take only every Nth dataset")
    parser.add_argument("--alone", action="store_true", help="fit each dataset in a fresh database")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", PhaseDBWarning)
    with archive_database(arguments.database) as db, TemporaryDirectory() as folder:
        chosen, template = cases(db, arguments.parts, arguments.every), Path(folder, "standard.db")
        if arguments.alone:
            phasedb.init(template).close()
        before, refused = azeotropes(db, chosen), Counter[str]()
        results: dict[str, list[tuple[Fitted, Fitted]]] = {model: [] for model in MODELS}
        for number, case in enumerate(chosen):
            with alone(db, case, template) if arguments.alone else nullcontext(db) as own:
                for model in MODELS:
                    try:
                        free, held = (fitted(own, case, model, save) for save in (None, f"{model}-{number}"))
                    except PhaseDBError as refusal:
                        refused[model if "no uniquac_" in str(refusal) else "other"] += 1
                        print(case.dataset, model, "refused:", refusal, file=sys.stderr)
                        continue
                    results[model].append((free, held))
                    print(case.dataset, model, *free, *held, file=sys.stderr, flush=True)
        met = [summary(model, pairs) for model, pairs in results.items() if pairs]
        print(f"Refused for want of sizes, or for other reasons: {dict(refused)}")
        after = azeotropes(db, chosen)
    moved = {key: (x, after.get(key)) for key, x in before.items() if after.get(key) != x}
    print(f"Default azeotropes that changed: {len(moved)} of {len(before)}", *moved.items(), sep="\n  ")
    return int(not met or not all(met) or bool(moved) or "other" in refused)


if __name__ == "__main__":
    sys.exit(main())
