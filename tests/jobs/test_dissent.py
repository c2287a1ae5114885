"""Stored measurements speak up against default and predicted parameters."""

import re
import shlex

import pytest

from phasedb import PhaseDBWarning
from tests.jobs.test_set_choice import add_set
from tests.marks import on_sqlite

BUBBLE = ("calc", "bubble-p", "butane", "carbon dioxide", "-T", "344.26K", "-x", 0.6, "-m")


def objections(run):
    assert run.code == 0
    return [line for line in run.err.splitlines() if "disagree" in line]


def test_the_line_quotes_a_stored_point_and_its_command_ends_the_disagreement(db, cli):
    (line,) = objections(cli(*BUBBLE, "srk"))
    butane, measured = re.search(r"x = ([\d.]+), P = ([\d,.]+) kPa was measured", line).groups()
    nearest = db.sql(
        "SELECT x2, p_kpa FROM v_points WHERE dataset = 'co2-butane-344K' ORDER BY abs(x2 - 0.6)"
    ).rows[0]
    assert (float(butane), float(measured.replace(",", ""))) == pytest.approx(nearest, rel=1e-3)
    assert cli(*shlex.split(line.partition("To fit: phasedb ")[2])).code == 0
    assert objections(cli(*BUBBLE, "srk")) == []


@on_sqlite
def test_they_are_silent_where_they_agree_are_far_away_excluded_or_overruled(db, cli):
    boiling = ("calc", "bubble-t", "water", "ethanol", "-x", 0.8, "-P")
    assert len(objections(cli(*boiling, "1atm", "-m", "ideal"))) == 1
    assert objections(cli(*boiling, "1atm", "-m", "nrtl")) == []
    assert objections(cli(*boiling, "1kPa", "-m", "ideal")) == []
    assert objections(cli(*BUBBLE, "srk", "--set", "l12=0")) == []
    db.exclude("co2-butane-344K", "a test")
    assert objections(cli(*BUBBLE, "srk")) == []


@on_sqlite
@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (
            "lle methanol heptane -T 25C",
            "it gives no split. To fit: phasedb fit heptane-methanol-lle --model nrtl",
        ),
        ("bubble-t water acetone ethanol -P 1atm -x 0.3,0.3", "of water + ethanol nearby disagrees with ideal"),
        ("azeotrope ethanol water -P 1atm", "fit ethanol-water-101kPa --model nrtl"),
        ("flash ethanol water -T 360K -P 1atm -x 0.3", "fit ethanol-water-101kPa --model nrtl"),
    ],
)
def test_other_questions_hear_them_too(cli, command, expected):
    (line,) = objections(cli("calc", *command.split(), "-m", "ideal"))
    assert expected in line


@on_sqlite
def test_a_figure_hears_them(db):
    with pytest.warns(PhaseDBWarning, match="disagrees with ideal.*phasedb fit ethanol-water-101kPa"):
        db.plot(components=["ethanol", "water"], model="ideal", P=101325)


@on_sqlite
def test_boiling_curves_speak_against_a_false_split(db, cli, tmp_path):
    split = ("calc", "lle", "ethanol", "water", "-m", "nrtl", "-T", "355K")
    assert objections(cli(*split)) == []
    add_set(db, tmp_path, "synthetic", "ethanol,water,1.5,1.5,0.3")
    (line,) = objections(cli(*split))
    assert "show one liquid, and it gives two at 355 K. To fit: phasedb fit ethanol-water-101kPa" in line
