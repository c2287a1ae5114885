"""NRTL fitted to every binary of the ThermoML articles: time, convergence and deviation in pressure.

    PHASEDB_TEST_DATA=FOLDER python -m benchmarks.parameter_bank [DATABASE]

The folder holds thermoml.tar.gz. A SQLite database that it was imported into saves that step, and is left alone.
The exit status is 1 if a target is missed.
"""

import os
import resource
import shutil
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from pandas import DataFrame

import phasedb
from phasedb.models.batched import Array

SECONDS, CONVERGED, MEDIAN_AARD = 180, 0.99, 1.5
LOW_PRESSURE_KPA = 500


@contextmanager
def archive_database(existing: str | None) -> Iterator[phasedb.Database]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "archive.db")
        if existing:
            shutil.copy(existing, path)
        with phasedb.init(path) as db:
            if not existing:
                db.import_files(Path(os.environ["PHASEDB_TEST_DATA"], "thermoml.tar.gz"), strict=False)
            yield db


def components_of(db: phasedb.Database) -> dict[str, tuple[str, ...]]:
    frame = db.query("select dataset, component from v_dataset_components order by dataset, position")
    return {str(name): tuple(rows.component) for name, rows in frame.groupby("dataset")}


def pressure_errors(mixture: "phasedb.Mixture", points: DataFrame, x: Array) -> tuple[Array, Array]:
    """Relative errors of the bubble pressure at the measured T, and the vapours; NaN without an answer."""
    found = mixture.bubble_p(points.t_k.to_numpy(float), x)
    return np.abs(found.p / 1000 / points.p_kpa.to_numpy(float) - 1), found.y


def cpu_seconds() -> float:
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def deviations(db: phasedb.Database) -> tuple[list[float], int, int]:
    """Each low-pressure binary's AARD in %, isobars included; the points without an answer; all points."""
    points = db.query(
        "select f.saved_as, p.dataset, p.t_k, p.p_kpa, p.x1, p.x2 from v_fits f"
        " join job_datasets k on k.job_id = f.job_id join v_datasets d on d.dataset_id = k.dataset_id"
        " join v_points p on p.dataset = d.dataset"
        f" where f.saved_as is not null and d.kind = 'vle' and d.p_max_kpa <= {LOW_PRESSURE_KPA}"
        " and p.t_k > 0 and p.p_kpa > 0 and p.x1 > 0 and p.x1 < 1"
    )
    components, each, failed = components_of(db), [], 0
    for name, rows in points.groupby("saved_as"):
        order = components[rows.dataset.iloc[0]]
        x1 = np.where([components[dataset] == order for dataset in rows.dataset], rows.x1, rows.x2)
        errors, _ = pressure_errors(db.mixture(order, "nrtl", str(name)), rows, x1[:, None])
        failed += int(np.isnan(errors).sum())
        each.append(100 * float(np.nan_to_num(errors, nan=1.0).mean()))  # no answer counts as 100 %
    return each, failed, len(points)


def main() -> int:
    warnings.simplefilter("ignore", phasedb.PhaseDBWarning)
    with archive_database(sys.argv[1] if sys.argv[1:] else None) as db:
        curves = db.fit(None, "antoine")
        print(f"vapour pressures filled: {len(curves) - len(curves.failures().rows) - len(curves.unsaved)}")
        start, cpu = time.perf_counter(), cpu_seconds()
        fits = db.fit(None, "nrtl")
        seconds, cpu = time.perf_counter() - start, cpu_seconds() - cpu
        converged = fits.overview().frame().converged
        each, failed, n = deviations(db)
    print(f"{len(converged)} binaries fitted and {len(fits) - len(converged)} refused")
    print(f"{seconds:.0f} s, with {cpu:.0f} s of CPU")
    print(f"converged: {converged.mean():.2%}")
    print(f"{len(each)} with low-pressure VLE, {n} points, {failed} without an answer")
    print("AARD in P, %: median {:.2f}, quartiles {:.2f} and {:.2f}".format(*np.percentile(each, [50, 25, 75])))
    return int(seconds > SECONDS or converged.mean() < CONVERGED or np.median(each) > MEDIAN_AARD)


if __name__ == "__main__":
    sys.exit(main())
