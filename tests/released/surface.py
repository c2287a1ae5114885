"""What programs may rely on, a line for each fact. To lock a release, run this with it installed:

python -m tests.released.surface > tests/released/surface.txt
"""

import inspect
import sqlite3
import warnings
from contextlib import closing
from enum import Enum, EnumType
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import get_args, get_type_hints

import typer.main

import phasedb
from phasedb.cli.app import app
from phasedb.db.engine import Store
from phasedb.web.app import create_app

SEED = Path(__file__).parents[2] / "seed"


def command_line():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        where = f"phasedb {name}".strip()
        yield f"{where} requires {[each.opts[-1] for each in command.params if each.required]}"
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        hints = get_type_hints(inspect.unwrap(command.callback))
        for each in command.params:
            types = (hints.get(each.name), *get_args(hints.get(each.name)))
            choices = [choice.value for kind in types if isinstance(kind, EnumType) for choice in kind]
            names = [f"argument {arguments.index(each)}"] if each in arguments else each.opts + each.secondary_opts
            default = each.default.value if isinstance(each.default, Enum) else each.default
            for spelling in names:
                yield f"{where} {spelling} defaults to {str(default)!r}"
                yield from (f"{where} {spelling} takes {choice}" for choice in choices)
                if each.multiple or each.nargs == -1:
                    yield f"{where} {spelling} repeats"
                if getattr(each, "is_flag", False):
                    yield f"{where} {spelling} is a flag"


def _signature(name, function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    yield f"{name} requires {[each.name for each in parameters if each.default is each.empty]}"
    for position, each in enumerate(parameters):
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{name} has {each.name} at {position}"
        if each.default is not each.empty:
            yield f"{name} has {each.name}={each.default!r}"


def _members(name, value):
    inherited = dir(tuple) if isinstance(value, tuple) else ()
    yield from (f"{name}[{position}] is {field}" for position, field in enumerate(getattr(value, "_fields", ())))
    for member in dir(value):
        if not member.startswith("_") and member not in inherited:
            yield f"{name}.{member}"
            if inspect.isfunction(method := inspect.getattr_static(type(value), member, None)):
                yield from _signature(f"{name}.{member}", method)


def _results(db):
    """One of each thing that the API returns, under the call that gives it."""
    mixture, x = db.mixture(["ethanol", "water"], "nrtl"), [0.3]
    splitting = db.mixture(["heptane", "methanol"], "nrtl", overrides={"b12": 600, "b21": 600, "alpha12": 0.4})
    name, file = "ethanol-water-101kPa", SEED / "measurements/ethanol-water-101kPa.csv"
    return {
        "Database": db,
        "Mixture": mixture,
        "sql()": db.sql("SELECT 1"),
        "import_files()": db.import_files(file)[0],
        "read_points()": db.read_points(file, ["ethanol", "water"]),
        "compute()": db.compute(name, "nrtl"),
        "fit()": db.fit(name, "wilson", folds=0),
        "check()": db.check(name),
        "rank()": db.rank(["acetone", "hexane"]),
        "bubble_p()": mixture.bubble_p(330, x),
        "flash()": mixture.flash(355, 101325, x),
        "gamma()": mixture.gamma(330, x),
        "envelope()": mixture.envelope(T=330),
        "binodal()": splitting.solubility_curve(280, 300),
        "corrections()": mixture.corrections(330, 1e5, x),
    }


def python(db):
    for name in phasedb.__all__:
        yield f"phasedb.{name}"
        if inspect.isfunction(function := getattr(phasedb, name)) or name == "Section":
            yield from _signature(f"phasedb.{name}", function)
    results = _results(db)
    for name, value in results.items():
        yield from _members(name, value)
    jobs, fits, checks = results["compute()"], results["fit()"], results["check()"]
    tables = {
        f"list({what})": db.list(what) for what in ("components", "datasets", "parameters", "jobs", "models")
    }
    tables |= {f"show({name})": db.show(name) for name in ("water", "nrtl", "co2-butane-344K", "shimoyama-2007")}
    tables |= {"trace()": db.trace(1), "verify()": db.verify(1), "rank().table": results["rank()"].table}
    for rows in (
        *(jobs.deviations, jobs.failures, jobs.warnings, jobs.summary),
        *(fits.overview, fits.parameters, fits.correlations),
        *(checks.quality, checks.tests, checks.outliers, checks.agreement),
    ):
        tables[f"{rows.__name__}()"] = rows()
    for name, rows in tables.items():
        yield from (f"{name} has column {column}" for column in rows.columns)


def views(path):
    with closing(sqlite3.connect(path)) as connection:
        for (view,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'view'").fetchall():
            for position, column, *_ in connection.execute(f"PRAGMA table_info({view})"):
                yield f"{view} has {column} at {position}"


def routes(path):
    with closing(Store(path, read_only=True)) as store:
        for route in create_app(store).routes:
            for method in route.methods:
                yield f"{method} {route.path}"
                yield from (f"{method} {route.path} takes {each.name}" for each in route.dependant.query_params)


def surface(path):
    """`path` is a SQLite database as `init` leaves it, and is written to."""
    with phasedb.connect(path) as db, warnings.catch_warnings():
        warnings.simplefilter("ignore", phasedb.PhaseDBWarning)
        models = [f"model {row['model']}" for row in db.list("models").dicts()]
        return sorted({*command_line(), *python(db), *models, *views(path), *routes(path)})


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        phasedb.init(Path(folder, "phase.db")).close()
        print("\n".join(surface(Path(folder, "phase.db"))))
