"""Processes, synthetic files and comparisons that these tests share."""

import multiprocessing
from collections import Counter
from pathlib import Path

from phasedb.db import views
from phasedb.db.schema import metadata

ANTOINE = "# source: synthetic\ncomponent,form,A,B,C\ntoluene,log10(p/Pa) = A - B/(T/K + C),{a},1327.62,-55.525\n"
PATIENCE_S = 240  # only a test that fails takes so long

# Forked from one process that has done the imports, a client starts at once.
if "forkserver" in multiprocessing.get_all_start_methods():
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(
        [
            *(
                "pytest",
                "psycopg",
                "sqlalchemy.dialects.postgresql",
                "scipy.optimize",
                "scipy.stats",
                "distributed",
            ),
            *("phasedb.api.database", "phasedb.api.fit_order", "phasedb.jobs.fit.job", "phasedb.jobs.compute"),
            *("phasedb.importing.standard", "phasedb.solvers.activity"),
        ]
    )
else:
    processes = multiprocessing.get_context("spawn")


def started(function, *arguments):
    process = processes.Process(target=function, args=arguments, daemon=True)
    process.start()
    return process


def exit_code(process):
    process.join(PATIENCE_S)
    return process.exitcode


def isotherms(folder, count):
    """A folder of synthetic datasets of toluene + octane, no two alike."""
    folder = Path(folder) / "synthetic"
    folder.mkdir()
    for i in range(count):
        pressures = {x / 10: (10 + 0.8 * x + x * (10 - x) / 20) * 1.04**i for x in range(1, 10)}
        rows = "".join(f"{330 + i},{x},{P}\n" for x, P in pressures.items())
        head = f"# name: synthetic-{i}\n# components: toluene; octane\n# source: synthetic\nT/K,x1,P/kPa\n"
        (folder / f"{i:03}.csv").write_text(head + rows)
    return folder


def antoine(folder, a):
    path = Path(folder) / f"antoine-{a}.csv"
    path.write_text(ANTOINE.format(a=a))
    return path


def work_of_every_kind(db, folder):
    """With a correction, a new version of a dataset, an exclusion, and jobs that are stale or have failed."""
    files = isotherms(folder, 2)
    db.import_files([files, antoine(folder, 9.05)])
    db.compute(["synthetic-*", "ethanol-water-101kPa"], ["unifac", "nrtl"])
    db.import_files(antoine(folder, 9.06))
    (files / "001.csv").write_text((files / "001.csv").read_text().replace("0.9,", "0.91,"))
    db.import_files(files, replace=True)
    db.exclude("synthetic-0", "a leak at 57 °C", [3, 4])
    db.include("synthetic-0", [4])
    db.fit("synthetic-0", "wilson", save="ours", folds=0)
    db.compute("synthetic-0", "wilson")
    db.compute("synthetic-0", "regular-solution", overrides={"l12": -0.0})  # SQLite drops this sign
    db.check("synthetic-*")


def count(db, rows):
    return db.sql(f"SELECT count(*) FROM {rows}").rows[0][0]


def contents(db, names=metadata.tables):
    return {name: Counter(db.sql(f"SELECT * FROM {name}").rows) for name in names}


def view_contents(db):
    """The engines may round a view's arithmetic differently, and give a whole number as either type."""

    def rounded(row):
        return [f"{value + 0:.10g}" if isinstance(value, int | float) else str(value) for value in row]

    return {name: sorted(map(rounded, db.sql(f"SELECT * FROM {name}").rows)) for name in views.definitions()}


def assert_verified(db):
    assert {verdict["status"] for verdict in db.verify(workers=1).dicts()} == {"ok"}
