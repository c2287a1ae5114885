import csv
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasedb.errors import PhaseDBError
from phasedb.formats.grid import read_grids
from phasedb.formats.reference import read_reference, write_parameters
from phasedb.records import PRIORITY_PINNED, Compound, Constant, Correlation, ParameterSet, ParameterValue, Source

SOURCE = Source("Synthetic, =for tests", doi="10.0000/x", year=2020)
ONE = Compound("=1,2-ours", "107-21-1", smiles="OCCO", synonyms=("a, b", "c"))
TWO = Compound("water")
T = 330.0


def pair(model, pins=(), **settings):
    values = [
        ParameterValue(key.rstrip("12"), value, {"12": (ONE, TWO), "21": (TWO, ONE)}.get(key[-2:], ()))
        for key, value in settings.items()
    ]
    return ParameterSet("ours", model, SOURCE, tuple(values), pins)


def exported(found, style):
    lines = [line for line in write_parameters(found, style).splitlines() if not line.lstrip('"').startswith("#")]
    (row,) = csv.DictReader(lines)
    assert (row["component1"], row["cas1"]) == ("'=1,2-ours", "107-21-1")
    return {label.partition("/")[0]: float(cell) for label, cell in list(row.items())[3:]}


def read_back(found, style="phasedb"):
    return read_reference(read_grids(write_parameters(found, style).encode(), "other.csv")[0]).parameter_sets


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.floats(-1e4, 1e4), st.floats(0, 1e3), st.floats(100, 900))
def test_our_own_style_imports_back_with_its_pins(b, error, tc):
    other = Source("Another; source", licence="MIT")
    found = ParameterSet(
        "ours",
        "uniquac+tsonopoulos",
        SOURCE,
        (
            ParameterValue("b", b, (ONE, TWO), std_error=error),
            ParameterValue("b", 5.0, (TWO, ONE), system=(ONE, TWO, Compound("third"))),
            ParameterValue("r", 2.5, (ONE,)),
        ),
        (Constant(ONE, "tc_k", tc, other, PRIORITY_PINNED), Constant(TWO, "omega", -0.1, SOURCE, PRIORITY_PINNED)),
        (
            Correlation(ONE, "wagner25", (-8, 1, -4, 1.5, tc, 6e6), None, tc, other, PRIORITY_PINNED),
            Correlation(TWO, "antoine", (23.1, 3816.4, -46.1), 284, 441, SOURCE, PRIORITY_PINNED, "as printed"),
        ),
    )
    assert read_back(found) == [found]


def test_group_parameters_import_back():
    values = (ParameterValue("a", 233.0, groups=("CH2", "CH2O")), ParameterValue("c", 1e-3, groups=("OH", "CH2")))
    found = ParameterSet("ours", "unifac-dortmund", SOURCE, values)
    assert read_back(found) == [found]


def test_nrtl():
    found = pair("nrtl", a12=0.5, b12=-29.2, b21=624.9, alpha21=0.29)
    tau12, tau21 = 0.5 - 29.2 / T, 624.9 / T
    assert exported(found, "aspen") == {"aij": 0.5, "aji": 0, "bij": -29.2, "bji": 624.9, "cij": 0.29}
    row = exported(found, "dwsim")
    assert [(row[f"A{ij}"] + row[f"B{ij}"] * T) / (1.98721 * T) for ij in (12, 21)] == pytest.approx(
        [tau12, tau21]
    )


def test_uniquac_in_dwsim():
    row = exported(pair("uniquac", a12=0.5, b12=-37.21, b21=-155.16), "dwsim")
    assert (-row["A12"] + row["B12"] * T) / (1.98721 * T) == pytest.approx(0.5 - 37.21 / T)
    assert row["A21"] == pytest.approx(155.16 * 1.98721)


def test_wilson():
    pins = (Constant(ONE, "v25_m3_mol", 56e-6, SOURCE), Constant(TWO, "v25_m3_mol", 18e-6, SOURCE))
    found = pair("wilson", pins, r12=1200.0, r21=4184.0)
    row = exported(found, "aspen")
    assert math.exp(row["aij"] + row["bij"] / T) == pytest.approx(18 / 56 * math.exp(-1200 / (8.314462618 * T)))
    assert exported(found, "dwsim")["A21"] == pytest.approx(1000, rel=1e-5)
    assert exported(pair("wilson", lambda12=0.25, lambda21=1.0), "aspen")["aij"] == math.log(0.25)


@pytest.mark.parametrize(
    ("found", "style", "says"),
    [
        (pair("nishimura", r12=1.0, r21=1.0), "aspen", "no binary parameters"),
        (pair("pr+adachi-sugie", l12=0.1, m12=0.1), "dwsim", "no binary parameters"),
        (pair("wilson", lambda12=0.2, lambda21=0.3, c=1.5), "aspen", "multiplier"),
        (pair("wilson", r12=1.0, r21=1.0), "aspen", "liquid volumes"),
        (pair("wilson", b12=1.0, b21=1.0), "dwsim", "energies"),
        (pair("nrtl", b12=1.0, alpha12=0.3), "aspen", "one direction"),
        (pair("nrtl", b12=1.0, b21=1.0), "dwsim", "no alpha"),
        (pair("pr", l12=0.1), "hysys", "aspen; dwsim"),
    ],
)
def test_what_a_style_cannot_express_is_refused(found, style, says):
    with pytest.raises(PhaseDBError, match=says):
        write_parameters(found, style)
