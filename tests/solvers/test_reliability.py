"""Short, seeded runs of the two reliability benchmarks, from a database through the public API."""

import pytest

from benchmarks import lle_reliability
from tests.marks import on_sqlite

pytestmark = [on_sqlite, pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")]
FEEDS, PAIRS = 200, 12


@pytest.fixture
def eos_reliability():
    pytest.importorskip("teqp", reason="teqp has no wheel for this platform")
    from benchmarks import eos_reliability

    return eos_reliability


@pytest.mark.parametrize("names", lle_reliability.TERNARIES, ids="+".join)
@pytest.mark.parametrize("model", lle_reliability.SETS)
def test_liquid_flashes_are_balanced_distinct_and_stable(db, model, names):
    splits, faults = lle_reliability.survey(db, model, names, FEEDS, seed=1)
    assert faults == {"failed": 0, "false": 0, "missed": 0, "trivial": 0, "metastable": 0}
    assert 0.2 * FEEDS < splits < 0.8 * FEEDS  # both answers are put to the test


def test_cold_bubble_points_follow_teqp_to_the_critical_point_and_no_further(db, eos_reliability, tmp_path):
    constants = tmp_path / "constants.csv"
    constants.write_text(eos_reliability.constants_table(eos_reliability.real_constants()), encoding="utf-8")
    db.import_files(constants)
    counts = eos_reliability.survey(db, PAIRS, seed=1)
    assert counts["solved"] == counts["reached"] > 100 * PAIRS
    assert counts["false"] == 0  # teqp finds equal fugacities and pressures, and distinct phases
    assert {name for name in counts if name.startswith("past")} == {"past a critical point: no_solution"}
