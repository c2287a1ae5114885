import hashlib
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html
from openpyxl import load_workbook

import phasedb
from phasedb import PhaseDBError, PhaseDBWarning, Section
from phasedb.records import Source
from phasedb.reports import bibtex, cells, illustrations
from phasedb.reports.document import Figure
from tests.marks import on_sqlite
from tests.web import lab

pytestmark = pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")
MTBE = ("mtbe-heptane-313K", "mtbe-hexene-313K")


def html_table(page, title):
    """Its rows by heading, with repeated cells left blank."""
    (table,) = page.xpath("//*[@class='caption'][contains(., $title)]/following-sibling::div/table", title=title)
    head, *rows = ([cell.text_content().strip() for cell in row] for row in table.iter("tr"))
    return [dict(zip(head, row, strict=True)) for row in rows]


def sheet(path, title):
    (found,) = (each for each in load_workbook(path) if title in each.title)
    head, *rows = found.values
    return [dict(zip(head, row, strict=True)) for row in rows]


def test_a_full_report(db, tmp_path):
    lab.fill(db, tmp_path)
    page = html.parse(
        db.report(tmp_path / "report.html", [lab.VLE, lab.TIE_LINES, lab.GAS, lab.ODD_NAME])
    ).getroot()

    assert len(page.xpath("//figure/svg")) == 4
    assert not page.xpath("//script | //*[@src]")
    links, ids = set(page.xpath("//a/@href")), page.xpath("//@id")
    assert len(ids) == len(set(ids)) and {link[1:] for link in links if link[0] == "#"} <= set(ids)
    assert {"https://doi.org/10.1021/je2008704", "https://doi.org/10.1000/%3Codd%3E%231"} <= links

    (data,) = (row for row in html_table(page, "Datasets") if row["Dataset"] == lab.ODD_NAME)
    assert page.get_element_by_id(f"source-{data['Source'][1:-1]}").text_content().startswith(lab.ODD_SOURCE)

    ((rmsd,),) = db.sql("SELECT rmsd FROM v_deviations WHERE quantity = 'x_lle'").rows
    (ties,) = html_table(page, "two liquids")
    assert (ties["Dev. [mol %]"], ties["Options"]) == (f"{100 * rmsd:.2f}", "fixed-solute")
    assert "AAD [K]" in html_table(page, "Deviations in temperature")[0]

    ((fit, value, error),) = db.sql("SELECT job_id, value, std_error FROM v_fit_parameters").rows
    (used,) = (row for row in html_table(page, "Parameters used") if row["Parameter set"] == "own-pr")
    assert (used["Value"], used["Std. error"], used["Fit job"]) == (f"{value:.4f}", f"{error:.4f}", str(fit))
    assert "herington" in [row["Test"] for row in html_table(page, "Consistency tests")]
    read = [row for row in html_table(page, "Everything that was read") if row["Origin"] == "set own-pr"]
    assert [(row["Value"], row["Jobs"]) for row in read] == [(repr(value), str(fit + 1))]
    (failure,) = html_table(page, "Jobs that failed")
    assert (failure["Dataset"], failure["Model"]) == (lab.ODD_NAME, "nrtl")


@on_sqlite
def test_other_formats_hold_the_same_tables_and_nothing_is_stored(db, cli, location, tmp_path):
    lab.import_odd(db, tmp_path)
    db.compute(lab.ODD_NAME, "pr")
    ((aad,),) = db.sql("SELECT aad FROM v_deviations WHERE quantity = 'p_kpa'").rows
    db.close()
    before = hashlib.sha256(Path(location).read_bytes()).digest()
    for suffix in ("xlsx", "md", "tex", "bib"):
        cli("report", "-c", "hexane", "-c", "<script>", "--out", f"out.{suffix}")
    assert hashlib.sha256(Path(location).read_bytes()).digest() == before

    assert sheet("out.xlsx", "Deviations in pressure")[0]["AAD [kPa]"] == aad
    assert load_workbook("out.xlsx")["References"]["B2"].data_type == "s"  # it starts with =
    markdown, latex, sources = (Path(f"out.{suffix}").read_text() for suffix in ("md", "tex", "bib"))
    assert markdown.startswith(r"# Phase equilibria of \<script\> + hexane") and f"| {aad:.3g} |" in markdown
    assert f"& {aad:.3g} &" in latex and r"50\%\_x" in latex and not re.search(r"(?<!\\)[%#_]", latex)
    assert sources.count("{") == sources.count("}") and f"doi = {{{lab.ODD_DOI}}}" in sources
    assert len(set(re.findall(r"@\w+\{(.*),", sources))) == len(sheet("out.xlsx", "References"))


def test_stale_jobs_are_left_out_and_counted(db, tmp_path):
    stale = db.compute(lab.VLE, "nrtl").ids
    db.exclude(lab.VLE, "a test", [3])
    for options in ({}, {"sections": [Section("Named outright", jobs=stale)]}):
        with pytest.warns(PhaseDBWarning, match="1 stale job.*Not yet run again: 1"):
            text = db.report(tmp_path / "out.md", **options).read_text()
        assert "1 stale job" in text and "Deviations" not in text and "a test" in text
    fresh = db.compute_stale().ids
    out = db.report(tmp_path / "out.xlsx", lab.VLE)
    assert [(row["Job"], row["Points"]) for row in sheet(out, "Deviations in temp")] == [(*fresh, 20)]


@on_sqlite
def test_the_fit_behind_a_set_is_shown_and_marked_when_stale(db, tmp_path):
    (fit,) = db.fit(MTBE[0], "unifac", vary="CH2:CH2O", save="refit", folds=0).ids
    db.compute(MTBE[1], "unifac", params="refit")
    db.exclude(MTBE[0], "a test", [3])
    (row,) = sheet(db.report(tmp_path / "out.xlsx", MTBE[1]), "Fits")
    assert (row["Job"], row["Saved as"], row["Stale"]) == (fit, "refit", "stale")


@on_sqlite
def test_a_job_is_drawn_with_its_own_values(db):
    (before,) = db.compute(lab.VLE, "nrtl").ids
    (fit,) = db.fit(lab.VLE, "nrtl", save="own", folds=0).ids
    (after,) = db.compute(lab.VLE, "nrtl").ids
    ((dataset_id,),) = db.sql(f"SELECT dataset_id FROM job_datasets WHERE job_id = {fit}").rows

    def curve(job_id):
        with db._store.read() as connection:
            drawing = illustrations.draw(connection, Figure("txy", "", "", dataset_id, (job_id,)))
        return max((line.get_ydata() for line in drawing.figure.axes[0].lines), key=len)

    fitted = curve(fit)
    assert fitted == pytest.approx(curve(after), nan_ok=True)
    assert fitted != pytest.approx(curve(before), nan_ok=True)


@on_sqlite
def test_models_are_compared_on_the_datasets_that_they_share(db, tmp_path):
    db.compute([*MTBE, "mtbe-hexane-313K"], "unifac")
    db.compute(MTBE, ["ideal", "unifac-dortmund"])
    db.compute(lab.GAS, "pr")
    rows = sheet(db.report(tmp_path / "out.xlsx", model=["UNIFAC", "ideal", "pr"]), "Models compared")
    query = f"SELECT model, avg(aad) FROM v_deviations WHERE quantity = 'p_kpa' AND dataset IN {MTBE} GROUP BY 1"
    means = dict(db.sql(query).rows)
    assert [(r["Model"], r["Unanswered"], r["Mean AAD"]) for r in rows if r["Quantity"] == "P [kPa]"] == [
        ("unifac", 0, pytest.approx(means["unifac"])),
        ("ideal", 1, pytest.approx(means["ideal"])),
    ]


@on_sqlite
def test_sections_arrange_the_report(db, tmp_path):
    db.compute("mtbe-*", "ideal")
    sections = [
        Section("Second <first>", "A sentence.", jobs=db.compute(MTBE[1], "unifac").ids),
        Section("Heptane", datasets=MTBE[0]),
    ]
    page = html.parse(db.report(tmp_path / "out.html", lab.GAS, title="Ours", sections=sections)).getroot()
    assert page.xpath("//h1/text() | //h2/text()")[:4] == ["Ours", "Second <first>", "Heptane", "Other datasets"]
    first, second = (set(page.xpath(f"//*[@id='part-{i}']//td[@class='model']/text()")) for i in (1, 2))
    assert (first, second) == ({"unifac"}, {"ideal"})
    assert lab.VLE not in page.text_content()


def test_many_datasets_make_a_summary(db, tmp_path):
    lab.import_many(db, tmp_path, 101)
    lab.import_odd(db, tmp_path)
    db.compute("many-*", ["nrtl", "ideal"], workers=1)
    db.compute(lab.ODD_NAME, "nrtl")
    page = html.parse(db.report(tmp_path / "out.html")).getroot()
    assert len(page.xpath("//figure")) == 1 and "<script>" in html_table(page, "Missing data")[0]["For"]
    worst = db.sql("SELECT dataset FROM v_deviations GROUP BY 1 ORDER BY min(aard_pct) DESC LIMIT 3").rows
    assert [(row["Dataset"],) for row in html_table(page, "Worst datasets")] == worst

    (row,) = sheet(db.report(tmp_path / "out.xlsx", components="water", model="nrtl"), "3. Scoreboard")
    errors = db.query("SELECT aard_pct FROM v_deviations WHERE model = 'nrtl'").aard_pct
    ((in_scope,),) = db.sql("SELECT count(*) FROM v_datasets WHERE kind = 'vle' AND system LIKE '%water%'").rows
    assert (row["Datasets"], row["Coverage [%]"]) == (101, pytest.approx(100 * 101 / in_scope))
    assert row["Median AARD [%]"] == pytest.approx(errors.median())
    assert lab.ODD_DOI in db.report(tmp_path / "out.bib").read_text()


@on_sqlite
def test_of_too_many_datasets_the_largest_are_drawn(db, tmp_path, monkeypatch):
    monkeypatch.setattr("phasedb.reports.report.MOST_DRAWN", 1)
    page = html.parse(db.report(tmp_path / "out.html", "mtbe-*")).getroot()
    ((largest,),) = db.sql(
        "SELECT dataset FROM v_datasets WHERE dataset LIKE 'mtbe-%' ORDER BY -n_points LIMIT 1"
    ).rows
    (caption,) = page.xpath("//figcaption")
    assert largest in caption.text_content() and "largest of these 5 datasets" in page.text_content()


def test_an_empty_database_says_so(blank_location, tmp_path):
    with phasedb.init(blank_location, empty=True) as db:
        assert "There are no datasets" in db.report(tmp_path / "out.html").read_text()


@on_sqlite
def test_refusals_name_the_cause(db, cli, tmp_path):
    assert "extension gives its format" in cli("report", "--out", "out.docx", code=1).err
    assert "There is no dataset or component 'none'" in cli("report", "none", "--out", "out.md", code=1).err
    assert "no dataset of water + hexane" in cli("report", "-c", "h2o", "-c", "hexane", "-o", "out.md", code=1).err
    assert "nrtl" in cli("report", "--model", "nrlt", "--out", "out.md", code=1).err
    with pytest.raises(PhaseDBError, match="There is no job 7"):
        db.report("out.md", sections=[Section("Absent", jobs=[7])])
    assert not list(tmp_path.glob("out.*"))
    assert "no current job of wilson" in cli("report", "--model", "wilson", "--out", "out.md").err


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.02, "0.0200"),
        (9.996, "10.0"),
        (1234.6, "1235"),
        (-0.0007134, "-0.000713"),
        (2.7e10, "2.70e+10"),
        (0, "0"),
    ],
)
def test_three_significant_digits(value, text):
    assert cells.significant(value, 3) == text


@given(st.floats(-1e300, 1e300), st.floats(0, 1e300))
def test_a_value_keeps_four_digits_whatever_its_error(value, error):
    text = cells.cell("value", {"value": value, "std_error": error}, {}).text
    assert float(text) == pytest.approx(value, rel=5.1e-4)


def test_an_article_in_bibtex():
    source = Source("Synthetic", "10.1000/a_b", None, "Núñez, A.; Li, B.", "CO2 & H2O}", "J.", 2001, "5", "1-9")
    assert bibtex._entry(bibtex._stem(source), source).splitlines() == [
        "@article{nunez2001,",
        "  author = {Núñez, A. and Li, B.},",
        r"  title = {{CO2 \& H2O\textbraceright{}}},",
        "  journal = {J.},",
        "  year = {2001},",
        "  volume = {5},",
        "  pages = {1--9},",
        "  doi = {10.1000/a_b},",
        "}",
    ]


@on_sqlite
def test_components_may_stand_for_datasets_and_all_may_be_said(cli):
    cli("report", "ethanol", "H2O", "--out", "mixture.md")
    text = Path("mixture.md").read_text(encoding="utf-8")
    assert "ethanol-water-101kPa" in text and "acetone" not in text
    assert "isomer" in cli("report", "xylene", "--out", "mixture.md", code=1).err
    cli("report", "--all", "--out", "all.md")
    assert "not both" in cli("report", "--all", "ethanol", "--out", "all.md", code=2).err
