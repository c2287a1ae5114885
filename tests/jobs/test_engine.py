"""Jobs without a dataset or a model, and partial pressures. All measurements here are synthetic."""

from types import SimpleNamespace

import pytest
from lxml import etree

import phasedb
from phasedb.db.components import find_component
from phasedb.jobs.engine.registry import JOB_KINDS
from phasedb.jobs.engine.runner import run_jobs
from phasedb.jobs.engine.tasks import Outcome, Request, decode_options, encode_options
from phasedb.jobs.engine.workers import Workers
from phasedb.selection.specification import Choice
from tests.marks import on_sqlite
from tests.outside import outside_file

pytestmark = pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")

GAS = "# components: water; carbon dioxide\n{}\nT/K,P/kPa,x2\n298,50,0.0003\n298,100,0.0006\n"


@pytest.fixture
def look_up(db, monkeypatch):
    """Runs a kind of job that reads critical temperatures, and reports them as warnings."""

    def specify(resolver, request, datasets):
        names = decode_options(request.options).get("names", ())
        ids = [find_component(resolver.catalog.connection, name).id for name in names]
        return [resolver.specify([i], Choice("ideal"), lambda _, inputs: inputs.constants("tc_k")) for i in ids]

    def run(tasks):
        return [Outcome(warnings=[str(s.inputs.constant(0, "tc_k")) for s in task.mixtures]) for task in tasks]

    kind = SimpleNamespace(TABLES=(), BATCH=10, TOLERANCE=0, specify=specify, run=run)
    monkeypatch.setitem(JOB_KINDS, "look-up", kind)

    def started(*names):
        request = Request("look-up", options=encode_options(names=names))
        return run_jobs(db._store, "look-up", [request], 1, Workers(1, None), None)

    return started


def test_a_job_needs_neither_a_dataset_nor_a_model(db, look_up, tmp_path):
    (empty,), (job,) = look_up().job_ids, look_up("water", "ethanol").job_ids
    assert look_up("water", "ethanol").n_new == 0
    assert db.sql("SELECT dataset, status FROM v_jobs").rows == [(None, "done")] * 2
    assert db.sql(f"SELECT model FROM v_jobs WHERE job_id = {empty}").rows == [(None,)]
    traced = {row["subject"]: row["value"] for row in db.trace(job).dicts() if row["what"] == "tc_k"}
    assert sorted(traced) == ["ethanol", "water"]
    assert {text for (text,) in db.sql("SELECT message FROM v_job_warnings").rows} == set(traced.values())

    (path := tmp_path / "water.csv").write_text("name,tc_k,source\nwater,650,synthetic\n")
    assert db.import_files([path])[0].stale_jobs == 1
    assert look_up("water", "ethanol").n_new == 1
    assert [row["status"] for row in db.verify(workers=1).dicts()] == ["ok"] * 3
    assert len(db.list("jobs").rows) == 3


def test_checks_and_vapour_pressure_fits_build_no_model(db, tmp_path):
    (path := tmp_path / "curve.csv").write_text("T/K,P/kPa\n300,22\n310,33\n320,48\n330,69\n340,96\n")
    db.import_files([path], components=["hexane"])
    db.check("ethanol-water-101kPa")
    db.fit("curve", "antoine")
    assert db.sql("SELECT kind, model FROM v_jobs ORDER BY 1").rows == [("check", None), ("fit", "antoine")]
    assert db.sql("SELECT model FROM specifications").rows == [(None,)] * 2
    assert db.trace(1).dicts()[0]["value"] == "check: done"


@pytest.mark.parametrize(
    "line", ["# partial pressure of: CO2\n# method: static", "# method: static; P is the partial pressure of CO2"]
)
def test_a_partial_pressure_is_a_column(db, tmp_path, line):
    (path := tmp_path / "gas.csv").write_text(GAS.format(line))
    db.import_files([path])
    stored = db.sql("SELECT dataset, method, partial_pressure_of FROM v_datasets WHERE partial_pressure_of <> ''")
    assert stored.rows == [("gas", "static", "carbon dioxide")]
    assert db.sql("SELECT count(*) FROM v_points WHERE p_is_partial").rows == [(2,)]
    db.compute("gas", "pr")
    bubble = db.mixture(["water", "carbon dioxide"], "pr").bubble_p(298, [[0.9997], [0.9994]])
    calculated = db.query("SELECT calculated FROM v_predictions ORDER BY point").calculated
    assert calculated.tolist() == pytest.approx(bubble.p * bubble.y[:, 1] / 1000)


@on_sqlite
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "xml"])
def test_an_export_says_that_p_is_partial(db, tmp_path, suffix):
    (path := tmp_path / "gas.csv").write_text(GAS.format("# partial pressure of: carbon dioxide"))
    db.import_files([path])
    written = db.export("gas", tmp_path / f"out.{suffix}")
    query = "SELECT hash, partial_pressure_of FROM datasets WHERE name = 'gas'"
    with phasedb.init(tmp_path / "other.db", empty=True) as other:
        other.import_files([written])
        assert other.sql(query).rows == db.sql(query).rows
    if suffix == "xml":
        assert b"<ePressure>Partial pressure, kPa</ePressure>" in written.read_bytes()
        etree.XMLSchema(file=str(outside_file("ThermoML.xsd"))).assertValid(etree.parse(written))


@on_sqlite
def test_the_gas_must_be_a_component(db, tmp_path):
    (path := tmp_path / "gas.csv").write_text(GAS.format("# partial pressure of: argon"))
    assert "row 2 is ignored: 'argon' is no component" in db.import_files([path])[0].warnings[0]


@on_sqlite
@pytest.mark.parametrize(
    ("line", "y"),
    [
        ("# method: a cell, where P is the partial pressure of CO2, read to 0.1 kPa", ""),
        ("# partial pressure of: CO2", ",0.95"),
    ],
)
def test_a_partial_pressure_that_thermoml_cannot_state_travels_in_the_method(db, tmp_path, line, y):
    text = f"# components: water; carbon dioxide\n{line}\n"
    text += f"T/K,P/kPa,x2{y and ',y2'}\n298,50,0.0003{y}\n298,99,0.0006{y}\n"
    (path := tmp_path / "gas.csv").write_text(text)
    db.import_files([path])
    query = "SELECT method, partial_pressure_of IS NOT NULL FROM v_datasets WHERE dataset = 'gas'"
    assert db.sql(query).rows == [(line.partition("method: ")[2] or None, 1)]
    assert db.import_files([db.export("gas", tmp_path / "out.xml")])[0].status == "unchanged"
