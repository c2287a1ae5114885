"""What the benchmarks share. Import it before NumPy, so that every library keeps to one core."""

import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import phasedb

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

ROUNDS = 5
TURN = 0.1  # s of CPU, at least, for each contender in each round


class Timing(NamedTuple):
    microseconds: float  # of CPU for each point, in the fastest run
    answer: Any


def race(contenders: Mapping[str, Callable[[], Any]], points: int) -> dict[str, Timing]:
    """The contenders take turns, so that a busy machine slows them alike."""
    best = {name: Timing(float("inf"), None) for name in contenders}
    for _ in range(ROUNDS):
        for name, run in contenders.items():
            end = time.process_time() + TURN
            while (start := time.process_time()) < end:
                answer = run()
                microseconds = (time.process_time() - start) * 1e6 / points
                if microseconds < best[name].microseconds:
                    best[name] = Timing(microseconds, answer)
    return best


@contextmanager
def scratch_database(*tables: str) -> Iterator["phasedb.Database"]:
    """A new database with the standard data, and with these CSV texts imported."""
    with TemporaryDirectory() as folder, phasedb.init(Path(folder, "benchmark.db")) as db:
        for number, text in enumerate(tables):
            path = Path(folder, f"table-{number}.csv")
            path.write_text(text, encoding="utf-8")
            db.import_files(path)
        yield db
