"""A set knows the data behind it: which question gets it, and where its use is flagged."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import phasedb
from phasedb import PhaseDBError, PhaseDBWarning
from tests.jobs.test_set_choice import add_set
from tests.marks import on_sqlite

pytestmark = pytest.mark.filterwarnings("error")

TIE_LINES, TERNARY = "heptane-methanol-benzene-293K", ["heptane", "methanol", "benzene"]
ISOBAR, PAIR = "ethanol-water-101kPa", ["ethanol", "water"]


def synthetic_isotherm(db, folder, name, T, x1):
    """Bubble pressures of ethanol + water by Dortmund UNIFAC."""
    P = db.mixture(PAIR, "unifac-dortmund").bubble_p(T, np.array(x1)[:, None]).p
    rows = "".join(f"{T},{p / 1000},{x}\n" for p, x in zip(P, x1, strict=True))
    (path := folder / f"{name}.csv").write_text(f"# components: ethanol; water\nT/K,P/kPa,x1\n{rows}")
    db.import_files(path)
    db.fit(name, "nrtl", folds=0, save=name)


@pytest.fixture(scope="module")
def with_tie_lines(sqlite_template, tmp_path_factory):
    (path := tmp_path_factory.mktemp("ties") / "phase.db").write_bytes(sqlite_template.read_bytes())
    with phasedb.connect(path) as db:
        db.fit(TIE_LINES, "nrtl", folds=0, save="ties")
        yield db


@on_sqlite
def test_the_ground_is_that_of_the_points_that_were_fitted(db):
    db.exclude(ISOBAR, "a test", 1)
    db.fit(ISOBAR, "nrtl", folds=0, save="ours")
    used = db.query(f"SELECT * FROM v_points WHERE dataset = '{ISOBAR}' AND NOT excluded AND x1 > 0 AND x1 < 1")
    (ground,) = db.sql("SELECT * FROM v_grounds").dicts()
    x = used.x1 if ground["component1"] == "ethanol" else used.x2
    assert (ground["parameter_set"], ground["kind"], ground["n_points"]) == ("ours", "vle", len(used))
    assert [ground[name] for name in ("t_min_k", "t_max_k", "p_max_kpa", "x1_min", "x1_max")] == pytest.approx(
        [used.t_k.min(), used.t_k.max(), used.p_kpa.max(), x.min(), x.max()]
    )


def test_tie_lines_do_not_displace_a_pair_from_vle(with_tie_lines):
    pair = ["methanol", "benzene"]
    found = with_tie_lines.mixture(pair, "nrtl").azeotropes(P=101325)
    published = with_tie_lines.mixture(pair, "nrtl", params="chemsep-nrtl").azeotropes(P=101325)
    assert (found.parameter_set, len(found), found.outside_ground.any()) == ("chemsep-nrtl", 1, False)
    assert np.array_equal(found.x, published.x)
    assert with_tie_lines.mixture(pair, "nrtl").lle(293.15).parameter_set == "chemsep-nrtl"


def test_each_call_takes_the_set_that_suits_it_and_needs_no_database(with_tie_lines):
    with phasedb.connect(with_tie_lines._store.path) as db:
        mixture = pickle.loads(pickle.dumps(db.mixture(TERNARY, "nrtl")))
    feed = [0.45, 0.5, 0.05]
    split = mixture.lle(293.15, feed)
    assert (mixture.parameter_set, split.parameter_set, split.phases[0]) == ("ties", "ties", 2)
    assert np.allclose(mixture.flash(293.15, 101325, feed).x_i, split.x_i, atol=1e-6)
    first, second = (x * mixture.gamma(293.15, x).gamma for x in (split.x_i, split.x_ii))
    assert first == pytest.approx(second, rel=1e-6)
    with pytest.warns(PhaseDBWarning) as caught:  # ChemSep has two of the pairs
        boiling = mixture.bubble_t(101325, feed), mixture.flash(335, 101325, feed)
    assert {each.parameter_set for each in boiling} == {"ties,chemsep-nrtl"}
    assert "suits this calculation better than ties" in str(caught[0].message)
    assert "for heptane + benzene it rests on ternary LLE data" in str(caught[1].message)
    assert mixture.half_widths(lambda each: each.lle(293.15, feed).x_i).min() > 0


def test_a_named_set_is_used_for_anything_and_flagged(with_tie_lines):
    mixture = with_tie_lines.mixture(["methanol", "benzene"], "nrtl", params="ties")
    with pytest.warns(PhaseDBWarning, match="ties is used outside its ground.*ternary LLE data at 293 K"):
        assert mixture.bubble_t(101325, [[0.5], [1]]).outside_ground.tolist() == [True, False]
    with pytest.warns(PhaseDBWarning, match="outside its ground"):
        mixture.azeotropes(P=1e3)


def test_jobs_and_figures_pick_as_calc_does(with_tie_lines):
    jobs = with_tie_lines.compute([TIE_LINES, "methanol-benzene-101kPa"], "nrtl")
    assert {(row["dataset"], row["parameter_set"]) for row in jobs.deviations().dicts()} == {
        (TIE_LINES, "ties"),
        ("methanol-benzene-101kPa", "chemsep-nrtl"),
    }
    assert jobs.warnings().rows == []
    (warning,) = with_tie_lines.compute("methanol-benzene-101kPa", "nrtl", params="ties").warnings().dicts()
    assert "points, ties is used outside its ground" in warning["message"]
    with pytest.warns(PhaseDBWarning) as caught:
        with_tie_lines.plot("methanol-benzene-101kPa", "nrtl", params="ties")
    assert any("outside its ground" in str(each.message) for each in caught)
    figure = with_tie_lines.plot("methanol-benzene-101kPa", "nrtl")
    assert "nrtl (chemsep-nrtl)" in {text.get_text() for text in figure.findobj(lambda a: hasattr(a, "get_text"))}


@on_sqlite
def test_conditions_decide_between_sets_of_one_kind(db, cli, tmp_path):
    synthetic_isotherm(db, tmp_path, "cold", 300, [0.1, 0.3, 0.5, 0.7, 0.9])
    synthetic_isotherm(db, tmp_path, "hot", 400, [0.1, 0.3, 0.5, 0.7, 0.9])
    synthetic_isotherm(db, tmp_path, "dilute", 400, [0.01, 0.02, 0.04, 0.06])
    mixture = db.mixture(PAIR, "nrtl")
    asked = [(300, 0.5), (400, 0.5), (400, 0.03)]
    with pytest.warns(PhaseDBWarning, match="suits this calculation"):
        found = [mixture.bubble_p(T, [x]) for T, x in asked] + [mixture.bubble_t(7e3, [0.5])]
    assert [each.parameter_set for each in found] == ["cold", "hot", "dilute", "cold"]
    assert mixture.half_widths(lambda each: each.bubble_p(300, [0.5]).p) == db.mixture(
        PAIR, "nrtl", "cold"
    ).half_widths(lambda each: each.bubble_p(300, [0.5]).p)
    with pytest.warns(PhaseDBWarning, match="cold is used outside its ground.*VLE data at 300 K"):
        flags = db.mixture(PAIR, "nrtl", params="cold").bubble_p([300, 304, 330], [0.5]).outside_ground
    assert flags.tolist() == [False, False, True]
    run = cli("calc", "bubble-p", *PAIR, "-m", "nrtl", "--params", "dilute", "-T", "400K", "-x", 0.03, "-x", 0.8)
    assert "outside_ground" in run.out
    assert "x(" in run.err


@on_sqlite
def test_a_fresh_set_goes_before_a_stale_one_and_says_so(db, tmp_path):
    add_set(db, tmp_path, "imported", "ethanol,water,0.1,1.5,0.3")
    db.fit(ISOBAR, "nrtl", folds=0, save="ours")
    db.compute(ISOBAR, "nrtl")
    assert db.mixture(PAIR, "nrtl").parameter_set == "ours"
    assert db.exclude(ISOBAR, "a test", 3) == 2
    with pytest.warns(PhaseDBWarning, match="ours is passed over, since its fit is stale"):
        assert db.mixture(PAIR, "nrtl").parameter_set == "imported"
    db.include(ISOBAR, 3)
    assert db.sql("SELECT count(*) FROM jobs WHERE stale").rows == [(0,)]


@on_sqlite
def test_half_a_pair_is_never_picked(db, tmp_path):
    add_set(db, tmp_path, "half", "ethanol,water,0.1,1.5,0.3")
    with db._store.write() as connection:  # as an earlier release let it in
        connection.exec_driver_sql("DELETE FROM parameters WHERE value = 1.5 AND name = 'a'")
    assert db.mixture(PAIR, "nrtl").parameter_set == "chemsep-nrtl"


def test_a_retired_set_serves_only_when_named(db, cli, tmp_path):
    add_set(db, tmp_path, "ours", "ethanol,water,0.1,1.5,0.3")
    db.compute(ISOBAR, "nrtl")
    assert "now stale: 1" in cli("retire", "ours", "--why", "a slip of units").err
    assert db.mixture(PAIR, "nrtl").parameter_set == "chemsep-nrtl"
    with pytest.warns(PhaseDBWarning, match="ours is retired: a slip of units"):
        assert db.mixture(PAIR, "nrtl", params="ours").parameters["a21"] == 1.5
    assert "a slip of units" in cli("list", "parameters").out
    db.retire("ours", undo=True)
    assert (db.mixture(PAIR, "nrtl").parameter_set, db.compute(ISOBAR, "nrtl").n_new) == ("ours", 0)
    with pytest.raises(PhaseDBError, match="ours is not retired"):
        db.retire("ours", undo=True)
    with pytest.raises(PhaseDBError, match=r"no parameter set 'our'.*ours"):
        db.retire("our", "why")


@on_sqlite
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=10)
@given(order=st.permutations(range(3)), spelling=st.integers(0, 3), kept=st.integers(2, 3))
def test_labelled_compositions_are_matched_by_name(db, order, spelling, kept):
    labels = [("ethanol", "64-17-5", "x_ethanol", "x1"), ("Water", "H2O", "x(water)", "x2"), ("methanol",) * 4]
    x, mixture = [0.1, 0.7, 0.2], db.mixture(["ethanol", "water", "methanol"], "unifac")
    columns = {labels[i][spelling]: x[i] for i in order[:kept]}
    for labelled in (pd.DataFrame([columns]), pd.Series(columns), columns):
        assert mixture.bubble_t(101325, labelled).x[0] == pytest.approx(x)


@on_sqlite
def test_columns_that_name_no_component_are_not_taken_in_silence(db):
    mixture = db.mixture(PAIR, "unifac")
    assert mixture.gamma(300, pd.DataFrame([[0.2, 0.8]])).x[0, 0] == 0.2
    with pytest.warns(PhaseDBWarning, match=r"taken in the order ethanol \+ water"):
        assert mixture.gamma(300, pd.DataFrame({"a": [0.2], "b": [0.8]})).x[0, 0] == 0.2
    with pytest.raises(PhaseDBError, match="'methanol' is no component"):
        mixture.gamma(300, pd.DataFrame({"water": [0.2], "methanol": [0.8]}))
    with pytest.raises(PhaseDBError, match="once"):
        mixture.gamma(300, pd.DataFrame({"water": [0.2], "H2O": [0.8]}))


@on_sqlite
def test_the_ground_travels_with_an_export(with_tie_lines, db, tmp_path):
    (path := tmp_path / "ties.csv").write_text(text := with_tie_lines.export_parameters("ties"))
    db.import_files(path)
    query = "SELECT * FROM v_grounds ORDER BY 3, 4, 6"
    assert db.sql(query).rows == with_tie_lines.sql(query).rows != []
    assert db.mixture(["methanol", "benzene"], "nrtl").parameter_set == "chemsep-nrtl"
    path.write_text(text.replace("ground: lle", "ground: sle", 1))
    with pytest.raises(PhaseDBError, match=r"ties.csv, row \d+.*this ground"):
        db.import_files(path)


def test_a_flash_takes_tie_lines_whole_and_flags_their_vapour(with_tie_lines):
    mixture, feeds = with_tie_lines.mixture(TERNARY, "nrtl"), [[0.45, 0.5, 0.05], [0.05, 0.05, 0.9]]
    with pytest.warns(PhaseDBWarning, match="outside its ground"):
        assert mixture.flash(300, 85e3, feeds).parameter_set == "ties"
    named = with_tie_lines.mixture(TERNARY, "nrtl", params="ties")
    boiling = with_tie_lines.mixture(TERNARY, "unifac").bubble_p(293.15, feeds[0]).p[0]
    with pytest.warns(PhaseDBWarning, match="outside its ground"):
        assert named.flash(293.15, [1e5, boiling / 2], feeds[0]).outside_ground.tolist() == [False, True]


@on_sqlite
def test_one_limiting_coefficient_serves_only_its_end(db, tmp_path):
    (path := tmp_path / "synthetic.csv").write_text(
        "# components: ethanol; water\nT/K,gamma_inf\n310,4.5\n320,4.9\n330,5.2\n"
    )
    db.import_files(path)
    db.fit("synthetic", "nrtl", folds=0, save="end")
    mixture = db.mixture(PAIR, "nrtl")
    with pytest.warns(PhaseDBWarning, match="suits this calculation"):
        answers = (
            mixture.gamma(320, [0]),
            mixture.gamma(320, [0.5]),
            mixture.lle(320),
            mixture.bubble_p(320, [0.01]),
        )
    assert [each.parameter_set for each in answers] == ["end", *["chemsep-nrtl"] * 3]


@on_sqlite
def test_a_vapour_model_that_is_lost_among_several_sets_is_said(db, tmp_path):
    add_set(db, tmp_path, "real", "acetic acid,water,0.1,0.5,0.3", model="nrtl+hayden-oconnell")
    add_set(db, tmp_path, "plain", "ethanol,water,0.1,1.5,0.3", "ethanol,acetic acid,0,0,0.3")
    with pytest.warns(PhaseDBWarning, match=r"real was made with .* Ask for nrtl\+hayden-oconnell"):
        db.mixture([*PAIR, "acetic acid"], "nrtl")


@on_sqlite
def test_groups_and_volumes_are_flagged_and_held_pairs_are_not(db):
    db.fit("mtbe-heptane-313K", "unifac", vary=["CH2:CH2O", "CH2O:CH2"], folds=0, save="groups")
    with pytest.warns(PhaseDBWarning, match="groups is used outside its ground"):
        assert db.mixture(["MTBE", "heptane"], "unifac", "groups").bubble_p(380, [0.5]).outside_ground.all()
    db.fit("co2-butane-344K", "pr", folds=0, save="gas")
    with pytest.warns(PhaseDBWarning, match="gas is used outside its ground"):
        db.mixture(["carbon dioxide", "butane"], "pr").volume(250, 1e8, [0.5])
    db.fit("acetone-chloroform-methanol-101kPa", "wilson", vary=["b12", "b21"], folds=0, save="one")
    assert not db.mixture(["acetone", "methanol"], "wilson", "one").bubble_p(290, [0.5]).outside_ground.any()
