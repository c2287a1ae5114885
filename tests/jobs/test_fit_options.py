"""What `fit` holds miscible, its options for that and for weights, and several models at once."""

import json

import numpy as np
import pytest

from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.tasks import Request
from phasedb.jobs.fit.constraints import as_asked, renewed
from tests.jobs.test_fit import EW, TERNARY, by_key, write
from tests.marks import on_sqlite

SPLITTING = {"b12": 100, "b21": 1000, "alpha12": 0.3}


def options(db, fits):
    return json.loads(db.sql(f"SELECT options FROM jobs WHERE id = {fits.ids[0]}").rows[0][0])


def held(db, *datasets, **asked):
    with db._store.read() as connection:
        (request,) = renewed(connection, [Request("fit", datasets, "nrtl", json.dumps(asked))])
    return {(a, b): reason for a, b, reason, *_ in json.loads(request.options).get("constraints", ())}


def import_dilute(db, folder, components):
    """Synthetic pressures that a splitting model fits best, too dilute to show anything themselves."""
    x = np.linspace(0.002, 0.03, 6)
    P = db.mixture(components.split("; "), "nrtl", overrides=SPLITTING).bubble_p(330, x[:, None]).p
    db.import_files(write(folder, "dilute", components, "T/K,P/Pa,x1", zip([330] * 6, P, x, strict=True)))


def splits(db, name):
    z = np.linspace(0.01, 0.99, 50)[:, None]
    return (db.mixture(["ethanol", "water"], "nrtl", name).lle(330, z).phases > 1).any()


def test_a_miscible_pair_stays_so_unless_that_is_lifted(db, tmp_path):
    import_dilute(db, tmp_path, "ethanol; water")
    fits = db.fit("dilute", "nrtl", save="held", folds=0)
    assert not splits(db, "held")
    assert any("was held miscible" in row[-1] for row in fits.warnings().rows)
    lifted = db.fit("dilute", "nrtl", save="lifted", may_split=("water", "64-17-5"), folds=0)
    assert splits(db, "lifted")
    assert db.fit("dilute", "nrtl", may_split="21", folds=0).ids == lifted.ids
    free = db.fit("dilute", "nrtl", unconstrained=True, folds=0)
    assert by_key(free.parameters().dicts()) == by_key(lifted.parameters().dicts())
    assert {row["status"] for row in db.verify(fits.ids).dicts()} == {"ok"}


def test_the_reasons(db, tmp_path):
    assert held(db, EW) == {("ethanol", "water"): "stored data"}
    assert set(held(db, TERNARY)) == {("benzene", "heptane"), ("benzene", "methanol")}
    assert held(db, "heptane-methanol-lle") == {}
    import_dilute(db, tmp_path, "acetic acid; water")
    assert held(db, "dilute") == {("acetic acid", "water"): "unifac-dortmund"}
    db.import_files(write(tmp_path, "gap", "acetic acid; water", "T/K,x1_I,x1_II", [(330, 0.5, 0.05)]))
    assert held(db, "dilute") == {}
    assert held(db, "dilute", miscible=[["acetic acid", "water"]]) == {("acetic acid", "water"): "stated"}
    db.exclude("gap", why="synthetic")
    assert held(db, "dilute") == {("acetic acid", "water"): "unifac-dortmund"}


def test_renewing_a_request(db):
    old = Request("fit", (EW,), "nrtl", '{"folds": "0"}')
    others = [Request("fit", (EW,), "antoine"), Request("compute", (EW,), "nrtl")]
    with db._store.read() as connection:
        new, *same = renewed(connection, [old, *others])
        assert (same, as_asked(new), renewed(connection, [new])) == (others, old, [new])
    assert json.loads(new.options) == options(db, db.fit(EW, "nrtl", folds=0))
    db.exclude(EW, why="a test")
    with db._store.read() as connection:
        (bare,) = renewed(connection, [new._replace(datasets=(EW, "gone"))])
    assert json.loads(bare.options) == {"examine": True, "folds": "0"}


@on_sqlite
@pytest.mark.parametrize("pair", ["2,2,4-trimethylpentane,MTBE", "MTBE + isooctane", "1,2", "12"])
def test_spellings_of_a_pair(db, pair):
    stored = options(db, db.fit("mtbe-isooctane-318K", "nrtl", miscible=pair, folds=0))
    assert stored["miscible"] == [["2,2,4-trimethylpentane", "methyl tert-butyl ether"]]


@on_sqlite
def test_weights_by_pattern(cli):
    cli(
        "fit",
        "mtbe-heptane-313K",
        "mtbe-hexane-313K",
        "-m",
        "nrtl",
        "--weight",
        "mtbe-*=2",
        "--weight",
        "mtbe-hexane-313K=1",
        "--folds",
        0,
    )
    stored = json.loads(cli.value("SELECT options FROM jobs WHERE kind = 'fit'"))
    assert stored["weights"] == [["mtbe-heptane-313K", 2.0]]


@on_sqlite
def test_bad_options_are_refused(db):
    for asked, message in [
        ({"miscible": "water"}, "no pair of stored components"),
        ({"miscible": "water + benzene"}, "The components are 1 ethanol; 2 water"),
        ({"may_split": "11"}, "no pair that a dataset of this fit holds"),
        ({"miscible": "12", "may_split": "water + ethanol"}, "with --miscible and with --may-split"),
        ({"weights": {EW: "heavy"}}, "Give a positive number"),
        *(({"weights": {EW: weight}}, "Give one from") for weight in (0, -1, "nan", "inf")),
        ({"weights": {TERNARY: 2}}, "not among the datasets"),
        ({"model": "antoine", "unconstrained": True}, "has no pairs"),
        ({"model": ["nrtl", "wilson"], "vary": "d"}, "--vary d suits none"),
        ({"datasets": TERNARY, "binaries_first": True}, "needs a binary dataset"),
    ]:
        with pytest.raises(PhaseDBError, match=message):
            db.fit(**{"datasets": EW, "model": "nrtl"} | asked)


def test_several_models_are_each_fitted_and_saved(cli):
    models = ("-m", "nrtl", "-m", "ideal", "-m", "wilson")
    given = ("--set", "alpha12=0.4", "--bounds", "b12=0:50", "--save", "ew", "--folds", 0, "--format", "json")
    answer = cli("fit", EW, *models, *given, code=1)
    rows = json.loads(answer.out)
    assert [(row["model"], row["parameter"]) for row in rows] == [
        ("nrtl", "b12"),
        ("nrtl", "b21"),
        ("wilson", "r12"),
        ("wilson", "r21"),
    ]
    assert 0 <= rows[0]["value"] <= 50
    for text in ("alpha12 = 0.4 (set)", "Saved as ew-nrtl", "Saved as ew-wilson", "error: ideal: ideal has no"):
        assert text in answer.err


@on_sqlite
def test_several_models_in_python(db):
    fits = db.fit(EW, ["nrtl", "NRTL", "uniquac", "ideal"], params="chemsep-uniquac", folds=0)
    assert [row["model"] for row in fits.overview().dicts()] == ["nrtl", "uniquac"]
    assert [row["model"] for row in fits.failures().dicts()] == ["ideal"]
    assert fits.by_model["uniquac"].ids == db.fit(EW, "uniquac", params="chemsep-uniquac", folds=0).ids
