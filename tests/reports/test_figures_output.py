"""The plot command, and the files and page fragments that figures become."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from lxml import etree
from matplotlib.backends.backend_agg import FigureCanvasAgg

import phasedb
from phasedb.cli.plot import KINDS as LISTED
from phasedb.measurements import Measurements
from phasedb.reports.figures.drawing import illustrate
from phasedb.reports.figures.kinds import KINDS
from phasedb.reports.figures.output import inline_svg, missing_characters, render
from phasedb.reports.figures.series import Series
from tests.marks import on_sqlite

ISOBAR = "ethanol-water-101kPa"


def synthetic_figure(name="made-up", components=("first", "second")):
    points = Measurements.of(2, 2, t=300, p=[1e4, 2e4], x=[[0.2, 0.8], [0.6, 0.4]])
    return illustrate("pxy", [Series(name, "vle", components, points, np.zeros(2, dtype=bool))]).figure


def texts(svg):
    return ["".join(element.itertext()) for element in etree.fromstring(svg).iter("{*}text")]


def test_plot_writes_its_file_and_nothing_to_the_database(cli, location, tmp_path):
    count = "select count(*) from v_components"
    before = cli.value(count)
    arguments = ("-c", "2-methylpentane", "-c", "1-decanol", "--model", "unifac", "--kind", "ge", "-T", "60C")
    cli("plot", *arguments, "--out", "new/figure.SVG")
    assert "2-methylpentane (1) + 1-decanol (2), 333.15 K" in texts((tmp_path / "new/figure.SVG").read_bytes())
    with phasedb.connect(location, read_only=True) as db:
        assert db.plot(components=["ethanol", "3-octanone"], model="unifac", T=350, kind="ge").axes[0].lines
    cli("plot", "ethanol", "3-octanone", "--model", "unifac", "-T", "350K", "--kind", "ge", "--out", "a.svg")
    assert cli.value(count) == before


@on_sqlite
def test_the_forgiving_forms_draw_the_same(cli, tmp_path):
    forms = [
        [ISOBAR],
        ["T-x-y", ISOBAR],
        ["ethanol", "water"],
        ["envelope", "-c", "EtOH", "-c", "water", "--model", "nrtl"],
        [ISOBAR, "--kind", "txy", "--params", "chemsep-nrtl"],
    ]
    for i, form in enumerate(forms):
        cli("plot", *form, *(["--model", "nrtl"] if i < 3 else []), "--out", f"{i}.svg")
    assert len({(tmp_path / f"{i}.svg").read_bytes() for i in range(len(forms))}) == 1


@on_sqlite
@pytest.mark.parametrize(
    ("arguments", "entries"),
    [
        (
            "heptane benzene -T 25C --params kobuchi-2014-tables-1-2-c1 --params kobuchi-2014-tables-1-2-c1.5",
            ["wilson (kobuchi-2014-tables-1-2-c1)", "wilson (kobuchi-2014-tables-1-2-c1.5)"],
        ),
        (
            "toluene-octane-333K --model unifac --model regular-solution --params shimoyama-2007",
            ["unifac", "regular-solution (shimoyama-2007)"],
        ),
        (
            "mtbe-heptane-313K --model unifac --model ideal --model unifac --set CH2:CH2O=80",
            ["unifac", "ideal", "unifac (CH2:CH2O = 80)"],
        ),
    ],
)
def test_each_model_gets_its_own_parameters(cli, tmp_path, arguments, entries):
    cli("plot", *arguments.split(), "--out", "a.svg")
    assert [text for text in texts((tmp_path / "a.svg").read_bytes()) if text in entries] == entries


@on_sqlite
@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (f"{ISOBAR} --out a.jpg", ".png, .svg or .pdf"),
        (f"{ISOBAR} --kind ternery", "Candidates: ternary"),
        (f"{ISOBAR} --kind ternary", "is for 3 components"),
        (f"{ISOBAR} --kind pxy", "no isotherm to draw; give -T"),
        (f"{ISOBAR} --kind residuals", "give --model"),
        (f"{ISOBAR} --kind terms --model nrtl", "regular-solution"),
        (f"{ISOBAR} --model nrtl --params shimoyama-2007", "add --model regular-solution"),
        (f"{ISOBAR} --model nrtl --set q99=1", "q99"),
        (f"{ISOBAR} --set b12=1", "give --model"),
        (f"{ISOBAR} -c benzene", "holds no benzene"),
        ("ethanol-water-100kPa", ISOBAR),
        ("mtbe-heptane-313K --model nrtl", "no parameters for"),
        ("-c mtbe -c decane --model unifac", "give -T or -P"),
        ("-c mtbe -c decane -T 300K", "Give --model"),
        ("-c water -c H2O", "named twice"),
        ("-c methane -c propane --model pr -T 500K", "nothing to draw"),
        ("*", "name fewer datasets"),
    ],
)
def test_refusals_name_the_remedy_and_leave_no_file(cli, tmp_path, arguments, said):
    assert said in cli("plot", *arguments.split(), *["--out", "a.png"] * ("--out" not in arguments), code=1).err
    assert not list(tmp_path.glob("a.*"))


@on_sqlite
def test_an_option_without_effect_is_pointed_out(cli):
    assert "-T has no effect on the kind txy" in cli("plot", ISOBAR, "-T", "300K", "--out", "a.svg").err


def test_the_help_lists_every_kind():
    assert LISTED.split(", ") == list(KINDS)


@pytest.mark.parametrize(("format", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_files_are_the_same_whatever_the_settings_and_the_date(monkeypatch, format, start):
    first = render(synthetic_figure(), format)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1")
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}):
        assert render(synthetic_figure(), format) == first
        assert matplotlib.rcParams["font.size"] == 30
    assert first.startswith(start)


def test_threads_draw_what_one_thread_draws():
    def page(i):
        return inline_svg(synthetic_figure(f"set {i % 2}"), "f")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(page, range(4))) == [page(0), page(1)] * 2


@pytest.mark.filterwarnings("error")
def test_users_text_stays_text():
    name = '_a $\\x$ id="b" url(#c)\x00'
    figure = synthetic_figure(name, ("<script>go()</script>", "水&"))
    svg = inline_svg(figure, "f1")
    assert {name[:-1], "<script>go()</script> (1) + 水& (2), 300 K"} <= set(texts(svg))
    assert "<script" not in svg and "<style" not in svg
    assert render(figure, "png") and render(figure, "pdf")
    assert missing_characters(figure) in ("", "水")


def test_inline_figures_share_no_id_and_refer_only_to_their_own():
    figure = synthetic_figure()
    pages = [inline_svg(figure, prefix) for prefix in ("f1", "f2")]
    ids = [set(re.findall(r' id="([^"]+)"', page)) for page in pages]
    assert not ids[0] & ids[1]
    assert set() < set(re.findall(r'(?:href="|url\()#([^")]+)', pages[0])) <= ids[0]


@on_sqlite
def test_long_legends_and_notes_stay_on_the_page_and_off_the_axes(db):
    models = ["unifac", "unifac-dortmund+hayden-oconnell", "nrtl", "ideal"]
    with pytest.warns(phasedb.PhaseDBWarning):
        figure = db.plot(["mtbe-isooctane-318K", "mtbe-heptane-313K"], models, T=[300, 330, 350])
    FigureCanvasAgg(figure).draw()
    boxes = [each.get_window_extent() for each in (*figure.legends, *figure.texts, *figure.axes)]
    for i, box in enumerate(boxes):
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
        assert not box.count_overlaps(boxes[:i])


def test_choosing_a_kind_needs_no_matplotlib_and_drawing_no_pyplot():
    code = (
        "import sys, phasedb.reports.figures.kinds; assert 'matplotlib' not in sys.modules;"
        "import phasedb.reports.figures.drawing; assert 'matplotlib.pyplot' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
