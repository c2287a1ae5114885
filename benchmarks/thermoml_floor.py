"""Sets the ThermoML reader beside a simple one, article by article, and tallies what it reads and skips.

    PHASEDB_TEST_DATA=FOLDER python benchmarks/thermoml_floor.py

The folder holds thermoml.tar.gz and thermoml-floor.tsv, the counts of a reader that knows only the plain cases.
Exits with 1 if less than 99 % of a total is reached. A surplus in one article does not make up for another.
"""

import csv
import os
import sys
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from phasedb.formats.archive import members
from phasedb.formats.thermoml import read_thermoml
from phasedb.records import Dataset

REQUIRED = 0.99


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


def main(folder: Path) -> int:
    with (folder / "thermoml-floor.tsv").open(newline="") as table:
        (_, *titles), *rows = csv.reader(table, delimiter="\t")
    archive = folder / "thermoml.tar.gz"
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
    floor = np.array([row[1:] for row in rows], dtype=int)
    ours = np.array([found[row[0]] for row in rows])
    reached = np.minimum(ours, floor).sum(axis=0) / floor.sum(axis=0)
    for k, title in enumerate(titles):
        print(
            f"{title:18} {ours[:, k].sum():7,} against {floor[:, k].sum():7,}: {reached[k]:.2%} of the floor,"
            f" short in {(ours[:, k] < floor[:, k]).sum()} articles"
        )
    return int((reached < REQUIRED).any())


if __name__ == "__main__":
    if "PHASEDB_TEST_DATA" in os.environ:
        sys.exit(main(Path(os.environ["PHASEDB_TEST_DATA"])))
    print("Skipped: PHASEDB_TEST_DATA is not set.")
