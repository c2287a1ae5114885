"""How import, compute and the queries for one system grow, on synthetic copies of the ThermoML archive.

    python -m benchmarks.scale ARCHIVE [--fraction 0.1] [--copies 10] [--postgres] [--keep FOLDER]

One database gets one copy, and another gets all. A copy has the same numbers under a made-up DOI, so every system
grows by the same factor and every dataset is found to repeat another. With --postgres the benchmark starts
a server of its own, whose CPU time and memory are not counted. Exits with 1 if a target is missed.
"""

import argparse
import io
import re
import sys
import tarfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from statistics import median
from tempfile import TemporaryDirectory

import phasedb
from benchmarks.commands import COMPUTE_ALL, HEADING, Usage, judge, measure_phasedb
from phasedb.formats.archive import members
from tests.outside import find_postgres
from tests.postgres import Postgres

NOISE = 1.1  # allowed on top of linear growth
FLAT = 1.5  # the growth of peak memory that still counts as none
QUERY_MS = 100
SYSTEM = "ethanol + water"
QUERIES = {
    "v_datasets by system": "SELECT * FROM v_datasets WHERE system = '{system}'",
    "v_points by system": "SELECT * FROM v_points WHERE system = '{system}'",
    "v_deviations by system": "SELECT * FROM v_deviations WHERE system = '{system}'",
    "v_points by dataset": "SELECT * FROM v_points WHERE dataset = '{dataset}'",
    "v_deviations by dataset": "SELECT * FROM v_deviations WHERE dataset = '{dataset}'",
    "v_predictions by dataset": "SELECT * FROM v_predictions WHERE dataset = '{dataset}'",
}


def write_copies(archive: Path, fraction: float, copies: int, folder: Path) -> list[Path]:
    """Each holds an evenly spread fraction of the articles."""
    paths = [folder / f"synthetic-{copy}.tar.gz" for copy in range(1, copies + 1)]
    with ExitStack() as stack:
        targets = [stack.enter_context(tarfile.open(path, "w:gz", compresslevel=1)) for path in paths]
        for number, (name, data, _, _) in enumerate(members(archive)):
            if data is None or int(number * fraction) == int((number + 1) * fraction):
                continue
            for copy, target in enumerate(targets, 1):
                marked = re.sub(rb"<sDOI>\s*", b"<sDOI>10.0000/synthetic-%d/" % copy, data)
                marked = marked.replace(b"<sTitle>", b"<sTitle>Synthetic copy %d of: " % copy)
                entry = tarfile.TarInfo(f"synthetic-{copy}-{number}-{PurePosixPath(name).name}")
                entry.size = len(marked)
                target.addfile(entry, io.BytesIO(marked))
    return paths


@contextmanager
def new_databases(folder: Path, postgres: bool) -> Iterator[Callable[[str], str]]:
    """A function from a name to the location of an empty database."""
    if not postgres:
        yield lambda name: str(folder / f"{name}.db")
        return
    with Postgres(find_postgres() or sys.exit("PostgreSQL is not installed")) as server:
        yield lambda _: server.url(server.create())


def time_queries(location: str) -> dict[str, float]:
    """Milliseconds, as the median of five, straight after the load."""
    times = {}
    with phasedb.connect(location) as db:
        (dataset,) = db.sql(f"SELECT max(dataset) FROM v_deviations WHERE system = '{SYSTEM}'").rows[0]
        for name, query in QUERIES.items():
            runs = []
            for _ in range(5):
                start = time.perf_counter()
                rows = db.sql(query.format(system=SYSTEM, dataset=dataset)).rows
                runs.append(1000 * (time.perf_counter() - start))
            times[name] = median(runs)
            print(f"{name:28} {times[name]:8.1f} ms, at first {runs[0]:.1f} ms; {len(rows):,} rows")
    return times


def load(location: str, paths: Sequence[Path]) -> dict[str, Usage]:
    print(f"\nCopies: {len(paths)}\n{HEADING}")
    phasedb.init(location).close()
    commands = {"import": ("import", *paths), "compute": COMPUTE_ALL, "compute again": COMPUTE_ALL}
    return {name: measure_phasedb(name, location, *arguments) for name, arguments in commands.items()}


def run(paths: Sequence[Path], create: Callable[[str], str]) -> bool:
    small = load(location := create("small"), paths[:1])
    time_queries(location)
    large = load(location := create("large"), paths)
    queries = time_queries(location)
    targets = []
    for name in small:
        targets += [
            (f"{name}, growth of wall time", large[name].wall_s / small[name].wall_s, NOISE * len(paths)),
            (f"{name}, growth of peak memory", large[name].peak_mb / small[name].peak_mb, FLAT),
        ]
    return judge(targets + [(f"{name}, ms", milliseconds, QUERY_MS) for name, milliseconds in queries.items()])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--fraction", type=float, default=1.0, help="of the articles, in each copy")
    parser.add_argument("--copies", type=int, default=10)
    parser.add_argument("--postgres", action="store_true", help="instead of SQLite")
    parser.add_argument("--keep", metavar="FOLDER", type=Path, help="a new folder for the copies and SQLite files")
    arguments = parser.parse_args()
    if arguments.keep:
        arguments.keep.mkdir(parents=True)
    with TemporaryDirectory() as temporary:
        folder = arguments.keep or Path(temporary)
        paths = write_copies(arguments.archive, arguments.fraction, arguments.copies, folder)
        with new_databases(folder, arguments.postgres) as create:
            return 0 if run(paths, create) else 1


if __name__ == "__main__":
    sys.exit(main())
