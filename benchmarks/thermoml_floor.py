"""Sets the ThermoML reader beside a simple one, article by article, and tallies what it reads and skips.

    PHASEDB_TEST_DATA=FOLDER python -m benchmarks.thermoml_floor [DATABASE]

The folder holds thermoml.tar.gz and thermoml-floor.tsv, the counts of a reader that knows only the plain cases.
Given a database that the archive was imported into, it counts what is stored there instead.
Exits with 1 if less than 99 % of a total is reached. A surplus in one article does not make up for another.
"""

import csv
import os
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import phasedb
from phasedb.formats.archive import members
from phasedb.formats.thermoml import read_thermoml
from phasedb.measurements import Measurements
from phasedb.quantities import COMPOSITIONS
from phasedb.records import Compound, Dataset, Source

REQUIRED = 0.99
ARCHIVE = "thermoml.tar.gz"


def counts(datasets: Iterable[Dataset]) -> list[int]:
    """Distinct binary VLE points, those of them with a vapour, and ternary tie lines."""
    with_vapor: dict[tuple[object, ...], bool] = {}
    tie_lines = 0
    for dataset in datasets:
        points = dataset.points
        if dataset.kind == "lle" and points.n_components == 3:
            tie_lines += int(np.isfinite(points.x_i + points.x_ii).all(axis=1).sum())
        if dataset.kind == "vle" and points.n_components == 2:
            names = [compound.name for compound in dataset.compounds]
            first = names.index(min(names))
            for T, P, x, y in zip(points.t, points.p, points.x[:, first], points.y[:, first], strict=True):
                if T > 0 and P > 0 and 0 < x < 1:
                    key = (frozenset(names), T, P, round(x, 12))
                    with_vapor[key] = with_vapor.get(key, False) or y >= 0
    return [len(with_vapor), sum(with_vapor.values()), tie_lines]


def stored(database: str) -> dict[str, list[int]]:
    """The counts of each article in a database."""
    with phasedb.connect(database) as db:
        frame = db.query(
            "select d.file, d.n_components, p.* from v_points p join v_datasets d on d.dataset = p.dataset"
            " where (d.kind = 'vle' and d.n_components = 2) or (d.kind = 'lle' and d.n_components = 3)"
        )
    phases = {name: frame[[f"{name[0]}{k}{name[1:]}" for k in (1, 2, 3)]].to_numpy(float) for name in COMPOSITIONS}
    T, P = frame["t_k"].to_numpy(float), frame["p_kpa"].to_numpy(float) * 1000
    articles = defaultdict(list)
    for (file, name, kind, system, c), rows in frame.groupby(
        ["file", "dataset", "kind", "system", "n_components"]
    ).indices.items():
        fractions = {phase: values[rows, :c] for phase, values in phases.items()}
        points = Measurements.of(len(rows), c, t=T[rows], p=P[rows], **fractions)
        compounds = tuple(map(Compound, system.split(" + ")))
        articles[file.partition(f"{ARCHIVE}/")[2]].append(Dataset(name, kind, compounds, points, Source(file)))
    return {article: counts(datasets) for article, datasets in articles.items()}


def read(archive: Path) -> dict[str, list[int]]:
    """The counts of each article in the archive. Prints the tally."""
    found = {}
    datasets, points, blocks = Counter[tuple[str, int]](), Counter[tuple[str, int]](), Counter[str]()
    reading = 0.0
    for member in members(archive):
        if member.data is None:
            sys.exit(str(member.error))
        start = time.process_time()
        contents = read_thermoml(member.data, member.name)
        reading += time.process_time() - start
        found[member.name.removeprefix(f"{archive}/")] = counts(contents.datasets)
        blocks.update(block.skipped or "imported" for block in contents.blocks)
        for dataset in contents.datasets:
            datasets[dataset.kind, len(dataset.compounds)] += 1
            points[dataset.kind, len(dataset.compounds)] += len(dataset.points)

    print(f"{len(found):,} articles read in {reading:.1f} s of CPU\n")
    for (kind, c), n in sorted(datasets.items()):
        print(f"{kind:10} c = {c} {n:8,} datasets {points[kind, c]:8,} points")
    print("", *(f"{n:8,} blocks: {outcome}" for outcome, n in blocks.most_common()), "", sep="\n")
    return found


def main(folder: Path, database: str | None = None) -> int:
    with (folder / "thermoml-floor.tsv").open(newline="") as table:
        (_, *titles), *rows = csv.reader(table, delimiter="\t")
    found = stored(database) if database else read(folder / ARCHIVE)
    floor = np.array([row[1:] for row in rows], dtype=int)
    ours = np.array([found.get(row[0], [0, 0, 0]) for row in rows])
    reached = np.minimum(ours, floor).sum(axis=0) / floor.sum(axis=0)
    for k, title in enumerate(titles):
        print(
            f"{title:18} {ours[:, k].sum():7,} against {floor[:, k].sum():7,}: {reached[k]:.2%} of the floor,"
            f" short in {(ours[:, k] < floor[:, k]).sum()} articles"
        )
    return int((reached < REQUIRED).any())


if __name__ == "__main__":
    if "PHASEDB_TEST_DATA" in os.environ:
        sys.exit(main(Path(os.environ["PHASEDB_TEST_DATA"]), *sys.argv[1:2]))
    print("Skipped: PHASEDB_TEST_DATA is not set.")
