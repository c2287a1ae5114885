"""Files into the database and out again. The tables written here are synthetic, or rearranged seed data."""

import tarfile
from pathlib import Path

import pytest

from phasedb.db.schema import metadata
from phasedb.shipped import shipped
from tests.marks import on_sqlite

SYNTHETIC = "# components: hexane; toluene\nT/K,P/kPa,x1,y1\n320,30.1,0.4,0.74\n320,38.2,0.6,0.86\n"
POINTS = "SELECT t_k, p_kpa, x1, x2, y1, x1_i, x3_ii FROM v_points WHERE dataset = '{}' ORDER BY point"


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def counts(db):
    return db.sql("SELECT " + ", ".join(f"(SELECT count(*) FROM {table})" for table in metadata.tables)).rows


def seed_table(name):
    lines = (shipped("seed") / "measurements" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return "\n".join(line for line in lines if not line.startswith("#")) + "\n"


def test_a_table_is_reachable_by_sql_and_imports_once(cli, db):
    (row,) = cli.rows("import", write("run7.csv", SYNTHETIC))
    assert (row["dataset"], row["system"], row["n_points"]) == ("run7", "hexane + toluene", 2)
    assert db.sql(POINTS.format("run7")).rows[0] == (320, 30.1, 0.4, 0.6, 0.74, None, None)
    before = counts(db)
    assert cli.rows("import", "run7.csv", shipped("seed") / "measurements")[0]["status"] == "unchanged"
    assert counts(db) == before


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (SYNTHETIC.replace("0.86", "1.86"), "bad.csv, row 4, column y1"),
        (SYNTHETIC.replace("P/kPa", "P"), "bad.csv, row 2, column P"),
        (SYNTHETIC[:-11], "bad.csv, row 4"),
        (SYNTHETIC.replace("hexane; toluene", "phenetole; xylene"), "o-xylene"),
        (SYNTHETIC.replace("hexane; toluene", "phenetole; ethoxybenzene"), "named twice"),
    ],
)
def test_nothing_of_a_bad_file_is_stored(cli, db, text, named):
    before = counts(db)
    assert named in cli("import", write("bad.csv", text), code=1).err
    assert counts(db) == before


def test_one_bad_file_does_not_stop_the_rest(cli):
    Path("folder").mkdir()
    write("folder/a.xml", "<DataReport>")
    write("folder/b.csv", SYNTHETIC)
    rows = cli.rows("import", "missing.csv", "folder", code=1)
    assert [row["status"] for row in rows] == ["refused", "refused", "imported"]


def test_a_dry_run_explains_and_stores_nothing(cli, db):
    before = counts(db)
    answer = cli("import", write("run.csv", SYNTHETIC.replace("hexane", "phenetole")), "--dry-run")
    assert "kPa" in answer.err
    assert "+ toluene" in answer.out
    assert counts(db) == before


def test_a_replaced_dataset_keeps_its_old_version(cli):
    cli("import", write("run.csv", SYNTHETIC))
    cli("compute", "run", "--model", "unifac")
    assert "--replace" in cli("import", write("run.csv", SYNTHETIC.replace("30.1", "30.4")), code=1).err
    cli("import", "run.csv", "--replace")
    assert [row["p_kpa"] for row in cli.rows("show", "run")] == [30.4, 38.2]
    assert cli.value("SELECT version FROM v_datasets WHERE dataset = 'run'") == 2
    assert cli.rows("compute", "--stale")[0]["job_id"] == 2
    cli("verify", "--all")


@on_sqlite
def test_a_second_look(cli):
    table = seed_table("toluene-octane-333K")
    pair = ("-c", "toluene", "-c", "octane")
    assert "swapped" in cli("import", write("a.csv", table), "-c", "octane", "-c", "toluene").err
    assert "Is a unit" in cli("import", write("b.csv", table.replace("kPa", "mmHg")), *pair).err
    part = "\n".join(table.splitlines()[:9]) + "\n"
    assert cli("import", write("c.csv", part), *pair).err.splitlines() == [
        "warning: c.csv: c: its points repeat the stored dataset toluene-octane-333K"
    ]
    assert cli.value("SELECT count(*) FROM v_import_warnings") == 3


@pytest.mark.parametrize("file", ["out.csv", "out.xlsx", "out.xml"])
def test_an_export_imports_back_to_the_same_values(cli, db, blank_location, file):
    import phasedb

    names = ["toluene-octane-333K", "heptane-methanol-benzene-293K", "acetone-chloroform-methanol-101kPa"]
    cli("export", *names, "--to", file)
    with phasedb.init(blank_location, empty=True) as other:
        other.import_files(file)
        for name in names:
            for again, first in zip(*(each.sql(POINTS.format(name)).rows for each in (other, db)), strict=True):
                assert again == pytest.approx(first, abs=1e-12)


def test_an_archive_of_articles_is_accounted_for(cli, blank_location):
    import phasedb

    cli("export", "mtbe-hep*", "--to", "a.xml")
    cli("export", "heptane-methanol-lle", "--to", "b.xml")
    with tarfile.open("articles.tgz", "w:gz") as archive:
        for name in ("a.xml", "b.xml", write("a.json", "{}")):
            archive.add(name)
    with phasedb.init(blank_location, empty=True) as other:
        assert [report.status for report in other.import_files("articles.tgz", workers=2)] == ["imported"] * 2
        assert set(other.sql("SELECT status FROM v_import_blocks").rows) == {("imported",)}
        assert [report.status for report in other.import_files("articles.tgz")] == ["unchanged"] * 2


def test_a_parameter_set_exports_and_never_changes(cli):
    text = cli("export", "--params", "shimoyama-2007").out
    cli("import", write("again.csv", text.replace("shimoyama-2007", "again")))
    state = ("calc", "bubble-p", "cyclohexane", "toluene", "--model", "regular-solution", "-T", "50C", "-x", 0.5)
    assert cli.rows(*state, "--params", "again") == cli.rows(*state, "--params", "shimoyama-2007")
    assert "never change" in cli("import", write("other.csv", text.replace("0.0088", "0.01")), code=1).err


def test_a_labs_own_component_and_its_text_stay_as_they_are(cli):
    name = "=Solvent 'A'); DROP TABLE points; --% ß"
    cli("import", write("own.csv", f'name,Tc/K,Pc/bar,omega\n"{name}",500,30,0.3\n'))
    assert cli.rows("list", "components", "-c", name.upper())[0]["name"] == name
    (row,) = cli.rows("calc", "bubble-p", name, "--model", "pr", "-T", "350K")
    assert row["p_kpa"] == pytest.approx(3000 * 10**-1.3, rel=0.02)  # the definition of omega
    assert "'=Solvent" in cli("list", "components", "-c", name, "--format", "csv").out
    assert "stands for toluene" in cli("import", write("x.csv", "name,cas\ntoluene,71-43-2\n"), code=1).err


@on_sqlite
def test_listings(cli):
    assert len(cli.rows("list", "components")) > 400
    assert len(cli.rows("list", "models")) == 24
    assert [row["dataset"] for row in cli.rows("list", "datasets", "-c", "MTBE", "-c", "heptane")] == [
        "mtbe-heptane-313K"
    ]
    assert "chemsep-nrtl" in cli("list", "parameters", "-c", "water").out
    assert [row["key"] for row in cli.rows("show", "nrtl")] == ["a12", "b12", "alpha12"]
    assert len(cli.rows("show", "shimoyama-2007")) == 3
    assert "toluene-octane-333K" in cli("show", "toluene-octane", code=1).err
    cli("sql", "SELECT * FROM v_datasets", "--to", "datasets.xlsx")
    assert Path("datasets.xlsx").read_bytes().startswith(b"PK")


@on_sqlite
def test_a_misspelt_name_among_constants_is_pointed_out(cli):
    assert "Did you mean toluene" in cli("import", write("own.csv", "name,Tc/K\ntoluenne,591.8\n")).err


@on_sqlite
def test_a_file_of_synonyms_alone_counts_as_imported(cli):
    (row,) = cli.rows("import", write("names.csv", "name,synonyms\ntoluene,drum 7\n"))
    assert (row["status"], row["added"]) == ("imported", "synonyms: 1")
    assert cli.rows("list", "components", "-c", "Drum 7")[0]["name"] == "toluene"
