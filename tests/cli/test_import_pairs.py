"""A pair that its model could not use is refused. All values are synthetic."""

import pytest

from phasedb.errors import PhaseDBError
from tests.marks import on_sqlite

pytestmark = on_sqlite
WIDE, LONG = "component1,component2,", "component1,component2,parameter,value,unit"


def imported(db, tmp_path, model, *lines):
    (path := tmp_path / "ours.csv").write_text("\n".join([f"# model: {model}", *lines, ""]))
    return db.import_files(path)


@pytest.mark.parametrize(
    ("model", "lines", "error"),
    [
        ("nrtl", [WIDE + "b12/K,b21/K,alpha12", "ethanol,water,,624,0.3"], "row 3, column b12/K: .* lacks b12,"),
        ("nrtl", [WIDE + "a12,a21,b12/K,b21/K,alpha", "ethanol,water,,,1,,0.3"], "row 3, column b21/K: "),
        ("nrtl", [WIDE + "b12/K,b21/K,alpha", "ethanol,water,1,2,"], "row 3, column alpha: .* lacks alpha12"),
        ("nrtl", [WIDE + "b12/K,b21/K", "ethanol,water,1,2"], "row 3, column b12/K: .* lacks alpha12"),
        ("pr+huron-vidal", [WIDE + "alpha12", "ethanol,water,0.3"], "lacks b12 and b21"),
        ("pr+local-composition", [WIDE + "c12,c21,z12", "ethanol,water,1,2,1"], "lacks z21"),
        ("uniquac", [WIDE + "A12/K,A21/K", "ethanol,water,1,2", "acetone,water,1,"], "row 4, column A21/K: "),
        ("wilson", [LONG, "ethanol,water,lambda,0.2,"], "row 3, column value: ethanol . water lacks r21"),
        ("wilson", [WIDE + "lambda12,lambda21,r21/(J/mol)", "ethanol,water,1,2,3"], "lambda21 and r21 state one"),
        ("wilson", [WIDE + "lambda12,lambda21", "ethanol,water,1,0"], "column lambda21: .* positive"),
        (
            "nagatani",
            [WIDE + "component3,r12/K,r21/K,r13/K,r31/K", "ethanol,water,benzene,1,2,,4"],
            r"column r13/K: ethanol \+ benzene lacks r13",
        ),
        (
            "uniquac",
            [
                LONG + ",system",
                "ethanol,water,b,1,K,ethanol;water;benzene",
                "water,ethanol,b,1,K,ethanol;water;hexane",
            ],
            "row 3, .* lacks b21",
        ),
    ],
)
def test_an_unusable_pair_is_refused_with_its_place(db, tmp_path, model, lines, error):
    with pytest.raises(PhaseDBError, match=f"ours.csv.*{error}"):
        imported(db, tmp_path, model, *lines)
    assert not db.sql("SELECT 1 FROM parameter_sets WHERE name = 'ours'")


@pytest.mark.parametrize(
    ("model", "lines"),
    [
        ("nrtl", [WIDE + "b12/K,alpha12", "ethanol,water,-29,", "7732-18-5,ethyl alcohol,624,0.3"]),
        ("nrtl", [WIDE + "a12,b21/K,alpha12", "ethanol,water,0,624,0.3"]),
        (
            "nrtl",
            [LONG + ",system", "ethanol,water,alpha,0.3,,"]
            + [f"{pair},b,100,K,ethanol;water;benzene" for pair in ("ethanol,water", "water,ethanol")],
        ),
        ("wilson", [WIDE + "lambda12,r21/(J/mol)", "ethanol,water,0.2,3000"]),
        ("pr+adachi-sugie", [WIDE + "m12", "ethanol,water,0.02"]),
    ],
)
def test_a_pair_that_is_whole_in_any_way_is_used(db, tmp_path, model, lines):
    imported(db, tmp_path, model, *lines)
    assert db.mixture(["ethanol", "water"], model).parameter_set == "ours"
