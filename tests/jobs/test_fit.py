"""`fit` as a job: its values, what it saves, and when it goes stale."""

import math

import pytest

from phasedb.errors import PhaseDBError
from tests.marks import on_sqlite

EW = "ethanol-water-101kPa"
TERNARY = "heptane-methanol-benzene-293K"
BINARIES = ("heptane-methanol-lle", "benzene-heptane-101kPa", "methanol-benzene-101kPa")


def by_key(rows):
    return {row["parameter"]: row["value"] for row in rows}


def deviation(rows, quantity, name="aard_pct", **where):
    (row,) = (r for r in rows if r["quantity"] == quantity and all(r[key] == where[key] for key in where))
    return row[name]


def write(folder, name, components, header, rows):
    lines = [f"# name: {name}", f"# components: {components}", "# source: synthetic", header]
    path = folder / f"{name}.csv"
    path.write_text("\n".join([*lines, *(",".join(map(str, row)) for row in rows)]) + "\n")
    return path


def vapor_pressures(folder, name, component, factor=1.0):
    rows = [(T, factor * math.exp(21 - 3400 / (T - 55))) for T in range(320, 420, 10)]
    return write(folder, name, component, "T/K,P/Pa", rows)


def new_compound(folder):
    path = folder / "compounds.csv"
    path.write_text("# source: synthetic\nname,molar_mass/(g/mol)\nzq-17,120\n")
    return path


@on_sqlite
def test_l12_of_cyclohexane_and_toluene(cli):
    (row,) = cli.rows("fit", "cyclohexane-toluene-318K", "--model", "regular-solution")
    assert list(row) == ["parameter", "value", "std_error", "unit"]
    assert row["value"] == pytest.approx(0.00903, abs=1e-5)


@on_sqlite
def test_a_refitted_group_interaction_predicts_other_mixtures(cli):
    cli("fit", "mtbe-heptane-313K", "--model", "unifac", "--vary", "CH2:CH2O,CH2O:CH2", "--save", "ether")
    rows = cli.rows("compute", "mtbe-*", "--model", "unifac", "--params", "ether")
    assert deviation(rows, "p_kpa", dataset="mtbe-heptane-313K") < 0.2
    assert deviation(rows, "p_kpa", dataset="mtbe-hexane-313K") < 1
    assert deviation(rows, "p_kpa", dataset="mtbe-isooctane-318K") < 1


@on_sqlite
def test_acetone_and_water_need_the_adachi_sugie_rule(db):
    quadratic = db.fit("acetone-water-423K", "vdw-adachi", unconstrained=True)
    assert any("splits a liquid" in row["message"] for row in quadratic.warnings().dicts())
    held = db.fit("acetone-water-423K", "vdw-adachi", folds=0).warnings().dicts()
    assert [row["message"] for row in held if "split" in row["message"]] == [held[0]["message"]]
    assert "was held miscible" in held[0]["message"]
    fits = db.fit("acetone-water-423K", "vdw-adachi+adachi-sugie")
    assert by_key(fits.parameters().dicts()) == pytest.approx({"l12": -0.132, "m12": 0.081}, abs=0.001)
    assert deviation(fits.deviations().dicts(), "p_kpa", stage="after", dataset=None) < 1.1


def test_a_saved_set_gives_the_fit_back_with_intervals_and_its_datasets(db):
    fits = db.fit(EW, "nrtl+tsonopoulos", overrides={"alpha12": 0.35}, bounds={"b21": (0, None)}, save="ours")
    jobs = db.compute(EW, "nrtl")
    (row, _) = jobs.deviations().dicts()
    assert (row["model"], row["parameter_set"]) == ("nrtl+tsonopoulos", "ours")
    after = deviation(fits.deviations().dicts(), "t_k", "aad", stage="after", dataset=EW)
    assert row["aad"] == pytest.approx(after, rel=1e-8)
    points = db.query("select * from v_predictions where quantity = 't_k'")
    assert (points.ci_high - points.calculated).between(1e-3, 1).all()
    assert ("dataset behind ours", EW) in [row[:2] for row in db.trace(jobs.ids[0]).rows]
    assert {row["status"] for row in db.verify().dicts()} == {"ok"}


def test_a_fit_runs_once_and_goes_stale_with_its_inputs_alone(db):
    first = db.fit(EW, "nrtl", save="ours")
    again = db.fit(EW, "nrtl", save="ours")
    assert (again.ids, again.n_new) == (first.ids, 0)
    with pytest.raises(PhaseDBError, match="never change"):
        db.fit(EW, "nrtl", objective="pressure-y", save="ours")
    assert db.exclude(EW, "a test", [3]) == 2
    assert db.fit(EW, "nrtl").overview().dicts()[0]["n_points"] == 20


@on_sqlite
def test_a_new_vapour_pressure_stales_the_fit_and_leaves_its_set_alone(db, tmp_path):
    first = db.fit(EW, "nrtl", save="ours")
    before = db.mixture(["ethanol", "water"], "nrtl").bubble_p(350, [[0.5, 0.5]]).p
    rows = [(T, math.exp(23.81 - 3800 / (T - 41.7))) for T in range(300, 380, 10)]
    db.import_files([write(tmp_path, "ethanol-psat", "ethanol", "T/K,P/Pa", rows)])
    db.fit("ethanol-psat", "antoine", save="our ethanol")
    assert db.query("select stale from v_jobs order by job_id").stale.tolist() == [1, 0]
    assert db.mixture(["ethanol", "water"], "nrtl").bubble_p(350, [[0.5, 0.5]]).p == before
    assert by_key(db.fit(EW, "nrtl").parameters().dicts()) != by_key(first.parameters().dicts())
    assert {row["status"] for row in db.verify().dicts()} == {"ok"}


@on_sqlite
def test_wilson_keeps_its_usual_c_unless_a_set_is_named(db):
    assert by_key(db.fit("benzene-heptane-101kPa", "wilson").parameters(held=True).dicts()) == {"c": 1}
    named = db.fit("benzene-heptane-101kPa", "wilson", params="kobuchi-2014-table-3")
    assert by_key(named.parameters(held=True).dicts()) == {"c": 1.5}


@on_sqlite
def test_verify_finds_an_altered_value(cli):
    import sqlite3

    cli("fit", EW, "--model", "wilson")
    with sqlite3.connect(cli.location) as connection:
        connection.execute("update fit_values set value = value * 1.01")
    assert "fit_values.value" in cli("verify", "--all", code=1).out


@on_sqlite
def test_kobuchi_procedure_in_one_step_or_in_two(db):
    at_once = by_key(
        db.fit([TERNARY, *BINARIES], "higashiuchi", binaries_first=True, folds=0).parameters().dicts()
    )
    for name in BINARIES:
        db.fit(name, "higashiuchi", folds=0, save=name)
    stepwise = db.fit(TERNARY, "higashiuchi", vary="d", params=BINARIES, folds=0, save="ternary")
    assert by_key(stepwise.parameters().dicts())["d"] == pytest.approx(at_once["d"], abs=1e-3)
    after = deviation(stepwise.deviations().dicts(), "x_lle", "rmsd", stage="after", dataset=None)
    assert deviation(db.compute(TERNARY, "higashiuchi").deviations().dicts(), "x_lle", "rmsd") == pytest.approx(
        after
    )


@on_sqlite
def test_keys_follow_the_order_in_which_the_datasets_bring_the_components(db, tmp_path):
    x = [[0.1, 0.9], [0.3, 0.7], [0.6, 0.4], [0.9, 0.1]]
    truth = db.mixture(["acetone", "methanol"], "pr+adachi-sugie", overrides={"l12": 0.01, "m12": 0.03})
    p = truth.bubble_p(330, x).p
    forward = write(
        tmp_path, "forward", "acetone; methanol", "T/K,P/Pa,x1", [(330, p[i], x[i][0]) for i in (0, 2)]
    )
    back = write(tmp_path, "back", "methanol; acetone", "T/K,P/Pa,x1", [(330, p[i], x[i][1]) for i in (1, 3)])
    db.import_files([forward, back])
    fits = db.fit(["back", "forward"], "pr+adachi-sugie", save="both")
    assert by_key(fits.parameters().dicts()) == pytest.approx({"l12": 0.01, "m12": -0.03}, abs=1e-6)
    assert db.mixture(["acetone", "methanol"], "pr+adachi-sugie", "both").bubble_p(330, x).p == pytest.approx(p)


def test_the_bank_goes_past_a_failure_and_fitted_vapour_pressures_close_the_gap(cli, tmp_path):
    vle = write(
        tmp_path,
        "q-toluene",
        "zq-17; toluene",
        "T/K,P/kPa,x1",
        [(350, 31, 0.2), (350, 27, 0.5), (350, 19, 0.8)],
    )
    cli("import", new_compound(tmp_path))
    cli(
        "import",
        vle,
        vapor_pressures(tmp_path, "q-psat", "zq-17"),
        vapor_pressures(tmp_path, "o-psat", "octane"),
    )
    first = cli("fit", "--all", "--model", "nrtl", "--folds", "0")
    assert "Saved: 13. Failed: 1" in first.err
    assert cli.value("select subject from v_missing_data") == "zq-17"
    assert cli.rows("compute", EW, "--model", "nrtl")[0]["parameter_set"] == "nrtl_ethanol_water"

    constants = cli.rows("fit", "--all", "--model", "antoine")
    assert by_key(constants) == pytest.approx({"A": 21, "B": 3400, "C": -55}, rel=1e-5)
    assert {row["system"] for row in constants} == {"zq-17"}
    assert "0 new" in cli("fit", "--all", "--model", "antoine").err
    (curve,) = (row for row in cli.rows("show", "zq-17") if row["property"] == "vapour pressure")
    assert "Tmax = 410" in curve["value"]
    assert "q-psat" in curve["source"]

    second = cli("fit", "--all", "--model", "nrtl", "--folds", "0")
    assert "1 new, 13 there already" in second.err
    assert cli.value("select count(*) from parameter_sets where fit_job_id is not null") == 14


@on_sqlite
def test_a_doubtful_curve_fills_no_gap(db, tmp_path):
    db.import_files([new_compound(tmp_path)])
    db.import_files([write(tmp_path, "q-psat", "zq-17", "T/K,P/Pa", [(300, 1000), (320, 2500)])])
    assert list(db.fit(None, "antoine").unsaved.values()) == ["it rests on fewer than 3 points"]
    assert db.query("select * from fitted_vapor_pressures").empty


@on_sqlite
@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([EW, "-m", "nrtl", "--vary", "b13"], 1, "Its keys are"),
        ([EW, "-m", "nrtl", "--objective", "best"], 1, "likelihood"),
        ([EW, "-m", "nrtl", "--set", "alpha12=high"], 1, "alpha12"),
        ([EW, "-m", "nrtl", "--bounds", "b12=5"], 2, "LOW:HIGH"),
        ([EW, "-m", "nrtl", "--save", "a,b"], 1, "comma"),
        ([EW, "-m", "nrtl", "--params", "shimoyama-2007"], 1, "regular-solution"),
        ([EW, "-m", "antoine"], 1, "psat datasets"),
        (["--all", "-m", "ideal"], 1, "no parameters"),
        (["-m", "nrtl"], 2, "exactly one"),
    ],
)
def test_a_wrong_request_is_refused_and_leaves_no_job(cli, arguments, code, message):
    assert message in cli("fit", *arguments, code=code).err
    assert cli.value("select count(*) from jobs") == 0


@pytest.mark.parametrize("engine", ["sqlite"])
def test_other_spellings_give_the_same_fit(db):
    def fit(**options):
        return db.fit("ethanol-water-101kPa", "uniquac", vary="b21", folds=0, **options)

    assert fit(objective="Relative pressure").ids == fit(objective="pressure").ids
    (held,) = fit(overrides={"A12": "100 cal/mol"}).parameters(held=True).dicts()
    assert (held["parameter"], held["value"]) == ("b12", pytest.approx(-418.4 / 8.314462618))


@pytest.mark.parametrize("engine", ["sqlite"])
def test_stand_ins_for_constants_and_values_without_effect_are_warned_of(db, tmp_path):
    fits = db.fit("toluene-octane-333K", "five-parameter", folds=0)
    assert any("stand-ins" in text and "kappa2" in text for *_, text in fits.warnings().rows)

    # The equation `cubic` meets the stored vapour pressure whatever omega_ac is.
    T = [300.0, 320.0, 340.0, 360.0, 380.0]
    P = db.mixture(["toluene"], "ideal").bubble_p(T, [[1.0]] * 5).p
    rows = "".join(f"{t},{p:.7g}\n" for t, p in zip(T, P, strict=True))
    (tmp_path / "synthetic.csv").write_text(f"# components: toluene\n# source: synthetic\nT/K,P/Pa\n{rows}")
    db.import_files(tmp_path / "synthetic.csv")
    fits = db.fit("synthetic", "cubic", vary="omega_ac", folds=0)
    assert any("Not determined" in text for *_, text in fits.warnings().rows)


@pytest.mark.parametrize("engine", ["sqlite"])
def test_the_report_names_the_set_that_gave_the_held_values(cli):
    assert "Stored values are from chemsep-nrtl" in cli("fit", "ethanol-water-101kPa", "--model", "nrtl").err
