"""The demonstration, against the values that the papers and separate calculations give."""

import pytest

import phasedb


def test_the_demo_covers_the_four_papers_and_can_run_again(tmp_path):
    rows = phasedb.demo(tmp_path / "out")
    found = {(row["dataset"], row["parameter_set"]): row for row in rows.dicts()}
    assert found["toluene-octane-333K", "shimoyama-2007"]["aard_pct"] == pytest.approx(0.403, abs=5e-4)
    assert found["heptane-methanol-benzene-293K", "nishimura-1985"]["dev_mol_pct"] == pytest.approx(4.66, abs=5e-3)
    assert found["mtbe-heptane-313K", "mtbe-refit"]["aard_pct"] < 0.2
    assert found["mtbe-isooctane-318K", "mtbe-refit"]["aard_pct"] < 1
    assert found["acetone-water-423K", "fit-adachi-sugie"]["aard_pct"] < 1.1

    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert all(author in report for author in ("Shimoyama", "Kobuchi", "Novikov", "Adachi", "ranked"))
    assert report.count("<svg") >= 14
    with phasedb.connect(tmp_path / "out" / "phase.db") as db:
        before = db.list("jobs")
        assert not any(job["stale"] for job in before.dicts())
        assert phasedb.demo(tmp_path / "out") == rows
        assert db.list("jobs") == before
