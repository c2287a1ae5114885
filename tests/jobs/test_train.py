"""Training as a job, and trained models as parameter sets. One tiny model is trained; the tests replay it."""

import getpass
import json
import shutil
from contextlib import closing
from pathlib import Path

import pytest

import phasedb
from phasedb.analysis import learning
from phasedb.db.catalog import Catalog
from phasedb.db.engine import Store
from phasedb.importing import trained
from phasedb.jobs.rank.candidates import Candidate, Target
from phasedb.jobs.train.checkpoints import checkpoint_folder
from phasedb.jobs.train.pedigree import NOTE, pedigree_of
from phasedb.models.network import Network
from phasedb.models.scatter import SOURCES
from phasedb.selection.resolver import Resolver
from phasedb.web import pages
from tests.marks import on_sqlite

RUN, OTHER = "ethanol-water-101kPa", "toluene-octane-333K"
DATA, TINY = [RUN, "heptane-methanol-lle"], {"holdout": 0, "steps": 3, "members": 1, "workers": 1}
COMMAND = ["train", *DATA, *(word for flag, value in TINY.items() for word in (f"--{flag}", value))]
ANTOINE = 'component,A,B,C,equation,source\nwater,8.07,1730.6,233.4,"log10(P/mmHg) = A - B/(T/C + C)",Synthetic\n'

pytestmark = pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")


@pytest.fixture(scope="module")
def model_file(sqlite_template, tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    with pytest.MonkeyPatch.context() as patch, phasedb.connect(shutil.copy(sqlite_template, folder)) as db:
        patch.setenv("XDG_CACHE_HOME", str(folder))
        db.train(DATA, save="tiny", to=folder / "tiny.npz", **TINY)
    return folder / "tiny.npz"


@pytest.fixture(autouse=True)
def trainings(model_file, monkeypatch, tmp_path):
    """The arguments of each training."""
    calls = []

    def replay(*arguments):
        calls.append(arguments)
        return Network(model_file.read_bytes())

    monkeypatch.setattr(learning, "train", replay)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return calls


def statuses(db):
    return [row["status"] for row in db.verify(workers=1).dicts()]


def test_a_prediction_leads_to_the_model_its_data_and_its_parent(db, trainings, tmp_path):
    first = db.train(DATA, save="first", **TINY)
    again = db.train(DATA[::-1], save="renamed", **TINY)
    assert (len(trainings), again.job_id, again.is_new) == (1, first.job_id, False)
    child = db.train([*DATA, OTHER], save="child", parent="first", steps=3, workers=1)
    (_, schedule, parent, *_), sha256 = trainings[1], "SELECT sha256 FROM v_trained_models WHERE parameter_set = "
    assert (schedule.holdout, [(parent.sha256,)]) == (0, db.sql(f"{sha256} 'first'").rows)
    (job,) = db.compute(RUN, "learned", params="child").ids
    rows = db.trace(job).dicts()
    told = {(row["what"], row["subject"]): row["value"] for row in rows}
    assert told["parameter set", "child"] == f"learned, trained by job {child.job_id}"
    assert told["parent", "child"] == f"first (SHA-256 {parent.sha256})"
    assert told["training command", "first"].endswith("--save first --holdout 0.0 --seed 0 --steps 3 --members 1")
    assert ("dataset behind child", RUN) in told
    ((source,),) = db.sql(f"SELECT source FROM v_datasets WHERE dataset = '{RUN}'").rows
    assert {row["subject"] for row in rows if row["source"] == source} >= {"child", "first"}
    assert ("vapour pressure", "water") in {row[:2] for row in db.trace(first.job_id).rows}
    with phasedb.connect(db.backup(tmp_path / "backup.db")) as backup:
        assert statuses(backup) == ["ok"] * 3
    assert len(trainings) == 2
    db.compute(RUN, "ideal")
    with db._store.write() as connection:
        connection.exec_driver_sql("UPDATE predictions SET half_width = CASE point WHEN 1 THEN 1 END")
    levels = db.sql("SELECT model, confidence_pct FROM v_predictions").rows
    assert set(levels) == {("learned", 90), ("learned", None), ("ideal", 95), ("ideal", None)}


def test_a_stale_model_serves_and_only_train_renews_it(db, trainings, tmp_path):
    def stale():
        return db.sql("SELECT version, stale FROM v_trained_models WHERE parameter_set = 'a' AND is_current").rows

    db.train(DATA, save="a", **TINY)
    assert (db.exclude(OTHER, "synthetic", 2), db.exclude(RUN, "synthetic", 2), stale()) == (0, 1, [(1, 1)])
    with pytest.warns(phasedb.PhaseDBWarning, match="a comes from the train job 1.*still serves"):
        db.mixture(["ethanol", "water"], "learned", params="a")
    with pytest.warns(phasedb.PhaseDBWarning, match="a stays stale.*phasedb train .* --save a"):
        db.refresh(workers=1)
    assert len(trainings) == 1
    db.train(DATA, save="a", **TINY)
    before, after = (sum(len(series.points) for series in call[0].series) for call in trainings)
    assert (before - after, stale()) == (1, [(2, 0)])
    db.include(RUN, 2)
    assert stale() == [(1, 0)]
    (tmp_path / "water.csv").write_text(ANTOINE)
    assert (db.import_files(tmp_path / "water.csv")[0].stale_jobs, stale()) == (1, [(1, 1)])
    assert statuses(db) == ["ok"] * 2


@on_sqlite
def test_what_cannot_be_stored_is_refused_before_training(cli, db, trainings):
    assert "Datasets trained (lle 1, vle 1), with 25 points" in cli(*COMMAND, "--save", "a").err
    for arguments, cause in [
        (["--save", "a", "--seed", 1], "exists with other values"),
        (["--save", "A"], "letter case"),
        (["--save", "a,b"], "cannot name"),
        (["--save", "b", "--from", "chemsep-nrtl"], "no trained model"),
        (["--save", "b", "--seed", 1, "--to", "b.csv"], ".npz"),
        (["--save", "b", "--seed", 1, "--to", "phase.db/b.npz"], "cannot be written"),
    ]:
        assert cause in cli(*COMMAND, *arguments, code=1).err
    assert "fraction" in cli("train", "--save", "b", "--holdout", "nan", code=1).err
    assert "NAME.npz" in cli("export", "--params", "a", code=1).err
    assert len(trainings) == 1
    with db._store.read() as connection:
        tables = {table.name: table.rows for table in pages.job(connection, 1, 1).tables()}
    assert {row["dataset"]: row["role"] for row in tables["training_datasets"]} == dict.fromkeys(DATA, "trained")


@on_sqlite
def test_an_interrupted_training_resumes_and_holds_up_no_writer(db, location, monkeypatch, model_file):
    folders = []

    def interrupted(corpus, schedule, parent, progress, checkpoints):
        folders.append(checkpoints)
        if not (checkpoints / "state").exists():
            (checkpoints / "state").touch()
            raise KeyboardInterrupt
        with phasedb.connect(location) as colleague:
            with pytest.raises(phasedb.PhaseDBError, match="Another process"):
                colleague.train(DATA, save="b", **TINY)
            colleague.exclude(RUN, "synthetic", 1)
        return Network(model_file.read_bytes())

    monkeypatch.setattr(learning, "train", interrupted)
    with pytest.raises(KeyboardInterrupt):
        db.train(DATA, save="a", **TINY)
    assert not db.list("jobs")
    db.train(DATA, save="a", **TINY)
    assert folders[0] == folders[1] and not folders[0].parent.exists()
    assert db.sql("SELECT stale FROM v_jobs").rows == [(1,)]


def test_without_a_cache_folder_it_warns_and_goes_on(monkeypatch, model_file):
    monkeypatch.setenv("XDG_CACHE_HOME", str(model_file))
    with pytest.warns(phasedb.PhaseDBWarning, match="cannot resume"), checkpoint_folder("0") as folder:
        assert folder is None


@on_sqlite
def test_verify_names_what_was_altered(db, location):
    db.train(DATA, save="a", **TINY)
    ((own,),) = db.sql("SELECT id FROM parameter_sets WHERE name = 'a'").rows
    for statement, cause in [  # each is found before those that came earlier
        ("UPDATE training_roles SET role = 'held out'", "training_roles"),
        ("UPDATE training_figures SET n_points = 0", "training_figures"),
        (f"DELETE FROM trained_pairs WHERE set_id = {own}", "trained_pairs"),
        (f"UPDATE trained_models SET weights = x'00' WHERE set_id = {own}", "weights do not give their hash"),
    ]:
        with closing(Store(location)) as store, store.write() as connection:
            connection.exec_driver_sql(statement)
        (verdict,) = db.verify().dicts()
        assert verdict["status"] == "differs" and cause in verdict["detail"]


def test_a_file_passes_a_model_on_and_names_nobody(db, model_file, tmp_path):
    network = Network(model_file.read_bytes())
    told = json.dumps(network.notes[NOTE])
    assert not any(private in told for private in (f'"{getpass.getuser()}"', str(model_file.parent)))
    assert [report.status for report in db.import_files([model_file] * 2)] == ["imported", "unchanged"]
    assert db.export_model("tiny", tmp_path / "again.npz").read_bytes() == network.data
    pairs = "SELECT skeleton1, skeleton2 FROM trained_pairs JOIN parameter_sets ON id = set_id WHERE name = 'tiny'"
    assert ("LFQSCWFLJHTTHZ", "XLYOFNOQVPJJNP") in db.sql(pairs).rows  # ethanol and water
    assert ("training command", "tiny", pedigree_of(network).command) in [row[:3] for row in db.show("tiny").rows]
    wrong_types = network.noted(**{NOTE: network.notes[NOTE] | {"data": [["trained", "vle", "many", 1]]}})
    for data in (b"", network.data[:-50], network.noted(**{NOTE: None}).data, wrong_types.data):
        (tmp_path / "bad.npz").write_bytes(data)
        (report,) = db.import_files(tmp_path / "bad.npz", name="bad", strict=False)
        assert report.status == "refused" and "bad.npz" in report.error


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"calibration": {"ensemble": 2}}, "calibration"),
        ({"calibration": dict.fromkeys(SOURCES, 0)}, "calibration"),
        ({"calibration": dict.fromkeys(SOURCES, "1")}, "calibration"),
        ({"molecules": []}, "skeletons"),
        ({"pairs": [[1, 0]]}, "out of order"),
    ],
)
def test_a_file_that_would_fail_or_mislead_later_is_refused(model_file, damage, cause):
    network = Network(model_file.read_bytes())
    with pytest.raises(phasedb.PhaseDBError, match=f"damaged.*{cause}"):
        trained._read_whole(Network.of(network.stored_weights, network.about | damage, network.notes))


@on_sqlite
def test_an_estimate_is_named_to_a_trainer_and_to_a_simulator(db, tmp_path):
    new = "smiles:CCCOC(=O)C1CC1F"
    (file := tmp_path / "synthetic.csv").write_text("T/K,P/kPa,x1\n340,20,0.2\n340,35,0.5\n340,44,0.8\n")
    db.import_files(file, components=["ethanol", new])
    with pytest.warns(phasedb.PhaseDBWarning, match="of smiles.* is only estimated, and the model may learn"):
        db.train("synthetic", save="ours", **TINY)
    db.fit("synthetic", "wilson", save="pair", folds=0, workers=1)
    assert f"only estimated: vapour pressure of {new}" in db.export_parameters("pair", "aspen")


@on_sqlite
def test_only_the_shipped_model_is_a_default(db, model_file, monkeypatch, tmp_path):
    def ship(data):
        Path(tmp_path, "learned.npz").write_bytes(data)
        with db._store.write() as connection:
            return trained.load_shipped_model(connection)

    monkeypatch.setattr(trained, "shipped", lambda folder: tmp_path)
    assert [ship(model_file.read_bytes()) for _ in range(2)] == [0, 0]
    assert db.sql("SELECT count(*) FROM v_trained_models WHERE command LIKE '%--save tiny%'").rows == [(1,)]
    db.import_files(model_file)
    assert {row["parameter_set"] for row in db.compute(RUN, "learned").deviations().dicts()} == {
        "learned-thermoml"
    }
    assert ship(Network(model_file.read_bytes()).noted(release="synthetic").data) == 1
    assert (db.sql("SELECT stale FROM v_jobs").rows, statuses(db)) == ([(1,)], ["ok"])
    with pytest.raises(phasedb.PhaseDBError, match="Name one trained model"):
        db.compute(RUN, "learned", params=["tiny", "learned-thermoml"])
    db.retire("learned-thermoml", "synthetic")
    with pytest.raises(phasedb.MissingData, match=r"retired.*--params"):
        db.mixture(["ethanol", "water"], "learned")


@on_sqlite
def test_rank_knows_the_pairs_that_were_trained_on(db, model_file):
    db.import_files(model_file)
    ids = dict(db.sql("SELECT name, id FROM components").rows)
    mixture = [ids[name] for name in ("water", "ethanol", "toluene")]
    with db._store.read() as connection:
        seen = Target(Resolver(Catalog(connection)), mixture).trained_on(
            Candidate("learned", params="tiny"), [mixture]
        )
    assert [sorted(pair.split(" + ")) for pair in seen] == [["ethanol", "water"]]
