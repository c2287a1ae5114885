"""Pages and reports as headless Chromium loads them."""

import os
import subprocess

import pytest
from lxml import html

import phasedb
from tests.marks import on_sqlite
from tests.outside import find_chromium, required
from tests.web import lab

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --enable-logging=stderr"
)

pytestmark = [
    on_sqlite,
    pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning"),
]


@pytest.fixture
def browse(tmp_path):
    chromium = required(find_chromium(), "Chromium")

    def loaded(url, *flags):
        as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        command = [chromium, *FLAGS.split(), *as_root, f"--user-data-dir={tmp_path / 'profile'}", *flags]
        done = subprocess.run([*command, "--dump-dom", url], capture_output=True, encoding="utf-8", timeout=180)
        assert done.returncode == 0, done.stderr
        assert ":CONSOLE" not in done.stderr  # where whatever the page's policy blocks is reported
        page = html.fromstring(done.stdout)
        assert not page.xpath("//script")
        return page

    return loaded


def test_a_component_named_script_stays_text(db, location, serve, browse, tmp_path):
    lab.import_odd(db, tmp_path)
    db.compute(lab.ODD_NAME, "pr")
    site = serve(location)
    results = browse(f"{site.base_url}search?q=%3Cscript%3E")
    assert results.xpath("//input/@value") == ["<script>"]
    (link,) = results.xpath("//td[@class='component']/a[. = '<script>']/@href")
    assert browse(f"{site.base_url}{link}").findtext(".//h1") == "<script>"
    (link,) = results.xpath("//td[@class='dataset']/a/@href")
    page = browse(f"{site.base_url}{link}")
    assert page.findtext(".//h1") == lab.ODD_NAME
    assert len([path for path, _ in site.log if path.endswith(".svg")]) == len(page.xpath("//img")) > 0
    assert {status for _, status in site.log} == {200}


def test_an_empty_database_says_so(blank_location, serve, browse):
    phasedb.init(blank_location, empty=True).close()
    assert "There are no datasets yet" in browse(str(serve(blank_location).base_url)).text_content()


def test_a_report_shows_and_prints(db, browse, tmp_path):
    lab.import_odd(db, tmp_path)
    report = db.report(tmp_path / "report.html", lab.ODD_NAME, title="<script>")
    page = browse(report.as_uri(), f"--print-to-pdf={tmp_path / 'report.pdf'}")
    assert page.findtext(".//title") == "<script>" and lab.ODD_SOURCE in page.text_content()
    assert page.xpath("//figure/svg")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
