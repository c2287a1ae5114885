"""Time and memory to import the ThermoML archive and to score four models on it, through the command line.

    python -m benchmarks.archive ARCHIVE [--peer PYTHON | --no-peer] [--keep DATABASE]

The import is set beside thermoml-io, which only parses the same files. The targets are for two idle cores.
Exits with 1 if one is missed.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import phasedb
from benchmarks.commands import COMPUTE_ALL, HEADING, judge, measure, measure_phasedb

PEER = """
import contextlib, sys, tarfile, thermoml_io
with tarfile.open(sys.argv[1]) as archive:
    for entry in archive:
        if entry.isfile() and entry.name.endswith(".xml"):
            with contextlib.suppress(thermoml_io.ThermoMLError):
                thermoml_io.parse_thermoml(archive.extractfile(entry).read())
"""
STATUSES = """
SELECT status, count(*) FROM (SELECT DISTINCT job_id, point, status FROM predictions) calculated
GROUP BY status ORDER BY 2 DESC"""


def run(archive: Path, database: Path, peer: str | None) -> bool:
    print(HEADING)
    parsing = measure("thermoml-io, parsing alone", [peer, "-c", PEER, archive]) if peer else None
    measure_phasedb("init", database, "init")
    first = measure_phasedb("import", database, "import", archive)
    second = measure_phasedb("import again", database, "import", archive)
    measure_phasedb("fit --all --model antoine", database, "fit", "--all", "--model=antoine")
    compute = measure_phasedb("compute --all, four models", database, *COMPUTE_ALL)
    again = measure_phasedb("compute again", database, *COMPUTE_ALL)
    with phasedb.connect(database) as db:
        statuses = dict(db.sql(STATUSES).rows)
    print("\nPoints:", ", ".join(f"{count:,} {status}" for status, count in statuses.items()))
    targets = [("import, time over thermoml-io's", first.wall_s / parsing.wall_s, 1.0)] if parsing else []
    targets += [
        ("import, peak GB", first.peak_mb / 1000, 1),
        ("import again, time over the first", second.wall_s / first.wall_s, 0.25),
        ("compute, s", compute.wall_s, 60),
        ("compute, peak GB", compute.peak_mb / 1000, 1.5),
        ("compute again, s", again.wall_s, 5),
        ("points not_converged, %", 100 * statuses.get("not_converged", 0) / sum(statuses.values()), 0.1),
    ]
    return judge(targets)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("archive", type=Path, help="a .tar.gz of ThermoML articles")
    parser.add_argument("--peer", metavar="PYTHON", default=sys.executable, help="one that has thermoml-io")
    parser.add_argument("--no-peer", dest="peer", action="store_const", const=None, help="leave thermoml-io out")
    parser.add_argument("--keep", metavar="DATABASE", type=Path, help="a new file to keep the results in")
    arguments = parser.parse_args()
    if arguments.keep and arguments.keep.exists():
        parser.error(f"{arguments.keep} exists already")
    with TemporaryDirectory() as folder:
        return 0 if run(arguments.archive, arguments.keep or Path(folder, "archive.db"), arguments.peer) else 1


if __name__ == "__main__":
    sys.exit(main())
