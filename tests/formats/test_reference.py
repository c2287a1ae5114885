import contextlib
import math
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasedb.errors import FileError
from phasedb.formats.grid import read_grids
from phasedb.formats.reference import read_reference, recognises
from phasedb.records import Compound

NRTL = "# model: nrtl\n"


def grid(text):
    return read_grids(f"{text}\n".encode(), "lab/ours.csv")[0]


def read(text):
    return read_reference(grid(text))


def values(text):
    (found,) = read(text).parameter_sets
    return {(v.name, *(c.name for c in v.compounds), *v.groups): v.value for v in found.values}


@pytest.mark.parametrize(
    "text",
    [
        "name,Tc/K,Pc/kPa,omega,Mw/(g/mol)\nours,513.9,6148,0.649,46.07",
        "Compound;Tc (°C);Pc [bar];ω;Molar mass, g mol-1\nours;240,75;61,48;0,649;46,07",
        "Our solvents\ncomponent,Tc,Pc,acentric factor,MW\n,K,MPa,-,kg/kmol\nours,513.9,6.148,0.649,46.07",
        "name,tc_k,pc_kpa,omega,molar_mass_kg_mol\nours,513.9,6148,0.649,0.04607",
        "component,property,value,unit\nours,Tc,513.9,K\nours,pc_kpa,6148,\nours,omega,0.649,\nours,MW,46.07,g/mol",
    ],
)
def test_constants_in_any_layout(text):
    contents = read(text)
    expected = {"tc_k": 513.9, "pc_pa": 6148e3, "omega": 0.649, "molar_mass_kg_mol": 0.04607}
    assert {constant.property: constant.value for constant in contents.constants} == pytest.approx(expected)
    assert contents.compounds == [Compound("ours")]
    assert contents.constants[0].source.citation == "File ours.csv"
    assert not contents.warnings


def test_identifiers_sources_and_stray_columns():
    contents = read(
        "# source: Handbook\nname,CAS no.,synonyms,Tb/C,reference,shelf\n"
        'glycol,107-21-1,"1,2-ethanediol; EG",197.3,,B4\nwater,,,100,Notebook 7,A1'
    )
    assert contents.compounds[0] == Compound("glycol", "107-21-1", synonyms=("1,2-ethanediol", "EG"))
    assert [constant.source.citation for constant in contents.constants] == ["Handbook", "Notebook 7"]
    assert contents.warnings == ["ignored the columns shelf"]


A, B, C = 9.05043, 1327.62, -55.525  # toluene, for log10, Pa and K
LN_10, MMHG = math.log(10), math.log10(101325 / 760)


@pytest.mark.parametrize(
    ("equation", "constants"),
    [
        ("log10(P/Pa) = A - B/(T/K + C)", (A, B, C)),
        ("lg p(mmHg) = A − B/(C + t(°C))", (A - MMHG, B, C + 273.15)),
        ("log₁₀(Psat/bar) = A - (B/(T/K - C))", (A - 5, B, -C)),
        ("ln p[kPa] = A + B/(T[K] + C)", ((A - 3) * LN_10, -B * LN_10, C)),
        ("LN(P in MPa)=A-B/(T/F+C)", ((A - 6) * LN_10, 1.8 * B * LN_10, 1.8 * C + 459.67)),
    ],
)
def test_every_antoine_form_gives_the_same_pressure(equation, constants):
    contents = read(
        f"# equation: {equation}\ncomponent,A,B,C,Tmax/C\ntoluene,{','.join(map(repr, constants))},136"
    )
    (curve,) = contents.correlations
    assert curve.coefficients == pytest.approx((A * LN_10, B * LN_10, C))
    assert (curve.t_max, curve.origin) == (409.15, ("lab/ours.csv", 3))
    assert f"A = {constants[0]!r}" in curve.as_given
    assert not contents.compounds


@pytest.mark.parametrize("b", [B, -B])
def test_the_antoine_form_in_columns(b):
    (curve,) = read(
        f"name,A,B,C,log,P unit,T unit,Tmin\ntoluene,{A - 3},{b},{C + 273.15},10,kPa,C,13"
    ).correlations
    assert curve.coefficients == pytest.approx((A * LN_10, B * LN_10, C))
    assert curve.t_min == 286.15


def test_a_line_holds_for_the_rows_below_it():
    first, second = read(
        f"# equation: log10(p/Pa) = A - B/(T/K + C)\nname,A,B,C\none,{A},{B},{C}\n"
        f"# equation: log10(p/kPa) = A - B/(T/K + C)\ntwo,{A - 3},{B},{C}"
    ).correlations
    assert second.coefficients == pytest.approx(first.coefficients)


def test_wagners_critical_point_stays_with_the_equation():
    contents = read("name,form,A,B,C,D,Tc/K,Pc/bar\nethanol,wagner25,-8.68587,1.17831,-4.8762,1.588,513.92,61.32")
    assert contents.correlations[0].coefficients[4:] == (513.92, 6132e3)
    assert not contents.constants


@pytest.mark.parametrize(
    "text",
    [
        'component,unifac\nours,"CH3:2, CH2:4, OH"',
        "component,scheme,groups\nours,UNIFAC,2 CH3 + 4*CH2 + OH",
        "component,unifac\nours,CH3:2 CH2:4 OH:1",
        "# scheme: unifac\ncomponent,subgroup,count\nours,CH3,2\nours,CH2,4\nours,OH,1",
    ],
)
def test_assignments(text):
    (assignment,) = read(text).assignments
    assert (assignment.scheme, assignment.counts) == ("unifac", {"CH3": 2, "CH2": 4, "OH": 1})


def test_groups_and_interactions():
    contents = read(
        "# scheme: Dortmund\nsubgroup,main group,R,Q\nX,XM,1.5,1.2\n\nm,n,a_mn/K,a_nm/K,b_mn\nXM,CH2,100,-20,0.5"
    )
    assert [(g.scheme, g.name, g.main_group, g.r, g.q) for g in contents.groups] == [
        ("unifac-dortmund", "X", "XM", 1.5, 1.2)
    ]
    found = [(i.m, i.n, i.a, i.b, i.c) for i in contents.interactions]
    assert found == [("XM", "CH2", 100, 0.5, 0), ("CH2", "XM", -20, 0, 0)]
    assert not contents.warnings


@pytest.mark.parametrize(
    "text",
    [
        NRTL + "component1,component2,b12/K,b21/K,alpha12\nethanol,water,-29.1667,624.868,0.2937",
        NRTL + "Component i,Component j,b_ij [K],b_ji [K],α\nethanol,water,-29.1667,624.868,0.2937",
        NRTL + "comp 1,comp 2,A12 (cal/mol),A21 (cal/mol),alpha\nethanol,water,-57.9601,1241.7396,0.2937",
        NRTL + "component1,component2,Δg12,Δg21,alpha12,unit\nethanol,water,-57.9601,1241.7396,0.2937,cal/mol",
        NRTL
        + "# components: ethanol; water\nparameter,value,unit\nb12,-29.1667,K\nb21,624.868,K\nalpha12,0.2937,",
        "model,component1,component2,parameter,value,unit\nNRTL,ethanol,water,b,-242.505,J/mol\n"
        "nrtl,ethanol,water,b21,624.868,K\nnrtl,ethanol,water,alpha,0.2937,-",
    ],
)
def test_parameters_in_any_layout(text):
    expected = {("b", "ethanol", "water"): -29.1667, ("b", "water", "ethanol"): 624.868}
    assert values(text) == pytest.approx(expected | {("alpha", "ethanol", "water"): 0.2937}, rel=1e-5)
    assert not read(text).warnings


def test_signs():
    uniquac = values("# model: uniquac\ncomponent1,component2,A12/(J/mol)\np,q,831.4462618")
    assert uniquac == pytest.approx({("b", "p", "q"): -100})
    mixing = values("# model: pr+adachi-sugie\ncomponent1,component2,kij,m21\np,q,0.1,0.05")
    assert mixing == {("l", "p", "q"): 0.1, ("m", "p", "q"): -0.05}


def test_parameters_of_groups_and_of_components():
    expected = {("a", "CH2", "CH2O"): 233, ("a", "CH2O", "CH2"): -73}
    assert values("# model: unifac\nparameter,value/K\nCH2:CH2O,233\nCH2O:CH2,-73") == expected
    assert values("# model: unifac\nm,n,a_mn/K,a_nm/K\nCH2,CH2O,233,-73") == expected
    assert values("# model: cubic\ncomponent,parameter,value\np,omega_ac,0.425") == {("omega_ac", "p"): 0.425}
    assert values("# model: cubic\ncomponent,omega_ac\np,0.425") == {("omega_ac", "p"): 0.425}


ANTOINE = "# equation: log10(p/Pa) = A - B/(T/K + C)\n"


@pytest.mark.parametrize(
    ("text", "row", "column", "says"),
    [
        ("name,Tc\nours,500", 2, "Tc", "unit is missing"),
        ("name,Pc/K\nours,500", 2, "Pc/K", "does not fit"),
        ("name,Pc/Pa\nours,48.9", 2, "Pc/Pa", "not a possible value"),
        ("name,Tc/K\nours,5oo", 2, "Tc/K", "not a number"),
        ("name,Tc/K\nours,500\nOurs,501", 3, "Tc/K", "row 2 gives another value"),
        ("name,Tc/K,Tc/C\nours,500,20", 1, "Tc/C", "repeats"),
        ("name,cas\nours,64-17-6", 2, "cas", "check digit"),
        ("name,A,B,C\ntoluene,9.05,1327.6,-55.5", 2, "A", "# equation: log10(p/mmHg)"),
        ("# equation: log(p/Pa) = A - B/(T/K + C)\nname,A,B,C\nt,9.05,1327.6,-55.5", 3, "A", "ln or log10"),
        ("# equation: ln(p/Pa) = A - B/(T + C)\nname,A,B,C\nt,9.05,1327.6,-55.5", 3, "A", "unit of temperature"),
        (ANTOINE + "name,A,B,C,p unit\nt,9.05,1327.6,-55.5,bar", 3, "p unit", "two ways"),
        (ANTOINE + "name,A,B,C\nt,9.05,-1327.6,-55.5", 3, "B", "sign of B"),
        (ANTOINE + "name,A,B,C,D\nt,9.05,1327.6,-55.5,2", 3, "D", "no such constant"),
        (ANTOINE + "name,A,B,C\nt,9.05,1327.6,", 3, "c", "C is missing"),
        ("name,family\nours,gas", 2, "family", "alkane"),
        ("name,unifac\nours,1:2;2:4", 2, "unifac", "CH3:2"),
        ("component1,component2,b12/K\np,q,1", 2, "model", "# model: nrtl"),
        (NRTL + "component1,component2,b12\np,q,100", 3, "b12", "unit of b is missing"),
        (NRTL + "component1,component2,a12/bar\np,q,100", 3, "a12/bar", "wrong unit"),
        (NRTL + "component1,component2,A12,A21,alpha\np,q,0.2,0.8,0.3", 3, "A12", "has no unit"),
        (NRTL + "component1,component2,a12,a21,alpha\np,q,-58,1242,0.3", 3, "a12", "has no unit"),
        (NRTL + "component1,component2,g12-g11 (J/mol)\np,q,100", 3, "g12-g11 (J/mol)", "direction"),
        ("# model: uniquac\ncomponent1,component2,B12/(J/(mol K))\np,q,1", 3, "B12/(J/(mol K))", "sign"),
        ("component,scheme,group,count\np,unifac,14,1", 2, "group", "Give its name"),
        (NRTL + "component1,component2,b12/K,e12\np,q,100,0.3", 3, "e12", "Its keys are"),
        (NRTL + "component1,component2,b13/K\np,q,100", 3, "b13/K", "no parameter"),
        (NRTL + "component1,component2,alpha12,alpha21\np,q,0.3,0.2", 3, "alpha21", "another value"),
        (NRTL + "component1,component2,alpha\np,P,0.3", 3, "component2", "twice"),
    ],
)
def test_refusals_name_the_place_and_the_remedy(text, row, column, says):
    with pytest.raises(FileError) as refusal:
        read(text)
    assert (refusal.value.file, refusal.value.row) == ("lab/ours.csv", row)
    assert refusal.value.column.lower() == column.lower()
    assert says in refusal.value.problem


@pytest.mark.parametrize(
    "text",
    [
        "T/K,P/kPa,x1,y1\n300,10,0.1,0.2",
        NRTL + "component1,component2,T/K,P/kPa,x1\np,q,300,10,0.1",
        "component1,component2,T/K,x1_I,x1_II\np,q,300,0.9,0.1",
        "name,CAS,T/K,p/kPa\nwater,7732-18-5,300,3.5",
        "name,CAS\nwater,7732-18-5\nethanol,64-17-5\n\nT/K,P/kPa,x1\n300,10,0.1",
        "name,T/K,w\nurea,300,0.5",
        "1,2\n3,4",
    ],
)
def test_measurements_are_not_taken_for_reference_data(text):
    assert not recognises(grid(text))


HEADINGS = """
    name cas component1 component2 component3 components model parameter value unit system scheme group count
    m n main_group R Q A B C D Tc/K Pc/bar Tmin b12/K alpha CH2:OH equation unifac synonyms year std_error set
    volume/L
"""
CELLS = (
    "",
    "p",
    "q",
    "1",
    "0",
    "-2.5",
    "1e300",
    "nrtl",
    "unifac",
    "wagner25",
    "b",
    "K",
    "CH3:1",
    "p;q",
    ":",
    "a:b",
)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.sampled_from(["", NRTL, ANTOINE, "# scheme: unifac\n", "# model: unifac\n", "# form: dippr101\n"]),
    st.sampled_from(["name,A,B", "component1,component2", "parameter,value", "m,n", "group,R"]),
    st.lists(st.sampled_from(HEADINGS.split()), max_size=5, unique=True),
    st.lists(st.sampled_from(CELLS), min_size=8, max_size=8),
)
def test_any_table_is_read_or_refused(meta, start, headings, cells):
    header = [*start.split(","), *headings]
    with contextlib.suppress(FileError):
        contents = read(f"{meta}{','.join(header)}\n{','.join(cells[: len(header)])}")
        assert contents.reading


def test_the_examples_in_the_manual_are_read():
    manual = (Path(__file__).parents[2] / "docs" / "reference-data.md").read_text(encoding="utf-8")
    examples = re.findall(r"```csv\n(.*?)\n```", manual, re.DOTALL)
    assert len(examples) >= 5
    assert not any(read(example).warnings for example in examples)
