"""Import, compute, trace and verify through the command line, against values worked out elsewhere."""

from pathlib import Path

import pytest

PAPER = ("--model", "regular-solution", "--params", "shimoyama-2007")
# Poling et al. (2001), as log10(p/Pa) = A - B/(T/K + C)
ANTOINE = "# source: {source}\ncomponent,form,A,B,C\ntoluene,log10(p/Pa) = A - B/(T/K + C),{a},1327.62,{c}\n"


def antoine(name, a=9.05043, c=-55.525):
    Path(name).write_text(ANTOINE.format(source=name, a=a, c=c))
    return name


def by_quantity(rows):
    return {row["quantity"]: row for row in rows}


@pytest.mark.parametrize(
    ("dataset", "n", "aard", "aad_y"),
    [
        ("hexane-benzene-298K", 30, 0.566, 0.0023),
        ("toluene-octane-333K", 17, 0.403, 0.0029),
        ("cyclohexane-toluene-318K", 10, 0.282, 0.0011),
    ],
)
def test_regular_solution_deviations(cli, dataset, n, aard, aad_y):
    cli("compute", dataset, *PAPER)
    stored = by_quantity(cli.rows("sql", "SELECT * FROM v_deviations"))
    assert (stored["p_kpa"]["n"], stored["p_kpa"]["n_failed"]) == (n, 0)
    assert stored["p_kpa"]["aard_pct"] == pytest.approx(aard, abs=5e-4)
    assert stored["y"]["aad"] == pytest.approx(aad_y, abs=5e-5)
    errors = "SELECT avg(abs(calculated - measured)) FROM v_predictions WHERE quantity = 'p_kpa' AND counted"
    assert cli.value(errors) == pytest.approx(stored["p_kpa"]["aad"])


def test_set_goes_before_the_parameter_set(cli):
    rows = cli.rows("compute", "cyclohexane-toluene-318K", *PAPER, "--set", "l12=0")
    assert by_quantity(rows)["p_kpa"]["aard_pct"] == pytest.approx(4.87, abs=5e-3)


def test_isobars_are_compared_by_temperature_and_tie_lines_by_midpoint(cli):
    assert set(by_quantity(cli.rows("compute", "ethanol-water-101kPa", "--model", "nrtl"))) == {"t_k", "y"}
    (row,) = cli.rows("compute", "heptane-methanol-benzene-293K", "--model", "nishimura")
    assert (row["n"], row["parameter_set"]) == (6, "nishimura-1985")
    assert row["dev_mol_pct"] == pytest.approx(4.66, abs=5e-3)
    (row,) = cli.rows("compute", "heptane-methanol-benzene-293K", "--model", "higashiuchi")
    assert (row["n"], row["n_failed"]) == (5, 1)
    assert cli.value("SELECT min(point) FROM v_predictions WHERE status = 'one_phase'") == 6


def test_fixed_solute_tie_lines_keep_the_measured_solute(cli):
    cli("compute", "heptane-methanol-benzene-293K", "--model", "nishimura", "--tie-lines", "fixed-solute")
    rows = cli.rows("sql", "SELECT * FROM v_predictions WHERE component = 3 AND liquid = 'I' AND status = 'ok'")
    assert len(rows) >= 5
    assert [row["calculated"] for row in rows] == pytest.approx([row["measured"] for row in rows], abs=1e-9)


def test_computing_twice_adds_nothing(cli):
    first = cli.rows("compute", "toluene-octane-333K", "--model", "unifac", "--model", "PR")
    assert cli.rows("compute", "TOLUENE-octane-333K", "--model", "pr", "--model", "unifac") == first
    assert cli.value("SELECT count(*) FROM jobs") == 2


def test_a_correction_makes_just_its_dependants_stale(cli):
    cli("import", antoine("first.csv"))
    cli("compute", "toluene-octane-333K", "hexane-benzene-298K", "--model", "unifac", "--model", "pr")
    cli("compute", "toluene-octane-333K", *PAPER)  # pins its own Antoine constants
    assert "1 jobs are now stale" in cli("import", antoine("second.csv", a=9.06)).err
    (stale,) = cli.rows("sql", "SELECT * FROM v_jobs WHERE stale")
    assert (stale["dataset"], stale["model"]) == ("toluene-octane-333K", "unifac")

    (new_id,) = {row["job_id"] for row in cli.rows("compute", "--stale")}
    assert cli.rows("compute", "--stale") == []
    assert [row["status"] for row in cli.rows("verify", "--all")] == ["ok"] * 6
    for job_id, source in ((stale["job_id"], "first.csv"), (new_id, "second.csv")):
        (used,) = (
            r for r in cli.rows("trace", job_id) if (r["what"], r["subject"]) == ("vapour pressure", "toluene")
        )
        assert used["source"] == source
    assert cli.value("SELECT count(*) FROM vapor_pressures WHERE supersedes_id IS NOT NULL") == 2


def test_an_old_file_does_not_undo_a_correction_unless_told_to(cli):
    for name, a in (("first.csv", 9.05043), ("second.csv", 9.06), ("first.csv", 9.05043)):
        cli("import", antoine(name, a))
    in_force = "SELECT source FROM v_vapor_pressures WHERE component = 'toluene'"
    assert cli.value(in_force) == "second.csv"
    cli("import", "first.csv", "--replace")
    assert cli.value(in_force) == "first.csv"


def test_a_slip_in_an_antoine_constant_is_caught(cli):
    before = cli.value("SELECT count(*) FROM vapor_pressures")
    error = cli("import", antoine("slip.csv", c=-255.525), code=1).err
    assert "slip.csv, row 3" in error
    assert "boiling point" in error
    assert cli.value("SELECT count(*) FROM vapor_pressures") == before


def test_exclusions_change_later_jobs_and_can_be_withdrawn(cli):
    cli("compute", "toluene-octane-333K", *PAPER)
    cli("exclude", "toluene-octane-333K", "--point", 4, "--why", "a leak")
    assert by_quantity(cli.rows("compute", "--stale"))["p_kpa"]["n"] == 16
    assert "a leak" in cli("trace", 2).out
    assert cli.value("SELECT point FROM v_points WHERE excluded") == 4
    cli("exclude", "toluene-octane-333K", "--point", 4, "--undo")
    assert cli.value("SELECT job_id FROM v_jobs WHERE stale") == 2
    cli("exclude", "toluene-octane-333K", "--why", "old thermometer")
    assert "is excluded" in cli("compute", "toluene-octane-333K", "--model", "ideal", code=1).err
    assert cli.rows("compute", "--all", "--model", "ideal")[0]["done"] == 16
    cli("verify", 1, 2)


def test_a_missing_pair_is_refused_by_name_and_noticed_when_it_comes(cli):
    assert "no parameters for heptane + " in cli("compute", "mtbe-heptane-313K", "--model", "nrtl", code=1).err
    (gap,) = cli.rows("sql", "SELECT * FROM v_missing_data")
    assert (gap["missing"], gap["n_datasets"]) == ("parameters", 1)
    assert "heptane" in gap["subject"]
    Path("synthetic.csv").write_text(
        "# name: synthetic\n# model: nrtl\ncomponent1,component2,b12/K,b21/K,alpha12\nheptane,MTBE,10,60,0.3\n"
    )
    cli("import", "synthetic.csv")
    assert cli.rows("compute", "--stale")[0]["parameter_set"] == "synthetic"
    assert cli.rows("sql", "SELECT * FROM v_missing_data") == []


def test_trace_cites_every_stored_row_and_marks_defaults(cli):
    cli("compute", "mtbe-heptane-313K", "--model", "unifac", "--model", "srk")
    rows = [row for row in cli.rows("trace", 1) if row["table_name"] != "jobs"]
    assert all(row["source"] and row["row_id"] for row in rows)
    assert {"dataset", "vapour pressure", "unifac groups", "unifac group"} < {row["what"] for row in rows}
    assert "251.5" in next(row["value"] for row in rows if row["subject"] == "CH2:CH2O")
    assert [row["what"] for row in cli.rows("trace", 2) if row["origin"] == "default"] == ["parameter l12"]
    assert "no job 9" in cli("trace", 9, code=1).err


@pytest.mark.parametrize(
    ("tampering", "finding"),
    [
        ("UPDATE predictions SET calculated = calculated * 1.001 WHERE point = 3", "predictions.calculated"),
        ("DELETE FROM deviations WHERE quantity = 'y'", "deviations"),
        ("UPDATE vapor_pressures SET c1 = c1 + 0.01", "altered"),
        ("UPDATE points SET p_pa = p_pa + 1", "not those that were imported"),
    ],
)
def test_verify_notices_tampering(cli, db, tampering, finding):
    cli("compute", "toluene-octane-333K", *PAPER)
    with db._store.write() as connection:
        connection.exec_driver_sql(tampering)
    (verdict,) = cli.rows("verify", 1, code=1)
    assert finding in verdict["detail"]
