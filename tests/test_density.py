"""Liquid density from table to figure and export. The measured values are synthetic."""

from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from thermo import PR, PRMIX

import phasedb
from tests.marks import on_sqlite
from tests.outside import outside_file

pytestmark = pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")

PURE = """# components: hexane
T/K,P/MPa,rho/(kg/m3),u(rho)
300,0.1,653,0.2
300,10,663,0.2
320,0.1,635,0.2
320,10,646,0.2
"""
MIXED = """# components: hexane; toluene
# T: 25 C
x1,density (g/cm3)
0,0.862
0.25,0.801
0.5,0.747
0.75,0.699
1,0.655
"""


def imported(db, folder, name, text, **options):
    (path := folder / f"{name}.csv").write_text(text, encoding="utf-8")
    (report,) = db.import_files([path], **options)
    return report


def predictions(db, dataset, model="pr", **options):
    (job,) = db.compute(dataset, model, **options).ids
    return db.query(f"SELECT * FROM v_predictions WHERE job_id = {job} ORDER BY point")


def constants(db, *names):
    rows = db.sql("SELECT component, property, value FROM v_constants").rows
    stored = {row[:2]: row[2] for row in rows}
    return [[stored[name, each] for name in names] for each in ("tc_k", "pc_pa", "omega", "molar_mass_kg_mol")]


def test_densities_are_stored_and_come_out_as_thermo_s(db, tmp_path):
    imported(db, tmp_path, "pure", PURE)
    imported(db, tmp_path, "mixed", MIXED)
    points = db.query("SELECT * FROM v_points WHERE kind = 'density' ORDER BY dataset DESC, point")
    assert points.rho_kg_m3.tolist() == [653, 663, 635, 646, 862, 801, 747, 699, 655]

    (tc,), (pc,), (omega,), (mass,) = constants(db, "hexane")
    expected = [mass / PR(tc, pc, omega, T=row.t_k, P=1000 * row.p_kpa).V_l for row in points[:4].itertuples()]
    assert predictions(db, "pure").calculated.tolist() == pytest.approx(expected, rel=1e-6)

    *critical, masses = constants(db, "hexane", "toluene")
    fractions = [[x1, 1 - x1] for x1 in points.x1[4:]]
    expected = [np.dot(x, masses) / PRMIX(*critical, x, T=298.15, P=101325).V_l for x in fractions]
    found = predictions(db, "mixed", overrides={"l12": 0})
    assert found.calculated.tolist() == pytest.approx(expected, rel=1e-6)
    assert set(found.quantity) == {"rho_kg_m3"} and found.counted.all()
    assert "molar_mass_kg_mol" in {row["what"] for row in db.trace(found.job_id[0]).dicts()}
    assert {row["status"] for row in db.verify().dicts()} == {"ok"}


@on_sqlite
def test_several_liquids_in_one_batch_keep_their_own_molar_masses(db, tmp_path):
    for name in ("hexane", "toluene"):
        imported(db, tmp_path, name, PURE.replace("hexane", name))
    db.compute(["hexane", "toluene"], "pr")
    (tc,), (pc,), (omega,), (mass,) = constants(db, "toluene")
    expected = mass / PR(tc, pc, omega, T=300, P=1e5).V_l
    assert predictions(db, "toluene").calculated[0] == pytest.approx(expected, rel=1e-6)


@on_sqlite
def test_a_state_that_is_no_stable_liquid_is_flagged(db, tmp_path):
    rows = "400,0.1,550\n500,0.1,380\n480,,440\n600,,300\n"
    imported(db, tmp_path, "hot", "# components: hexane\n# kind: density\nT/K,P/MPa,rho/kg/m3\n" + rows)
    found = predictions(db, "hot")
    assert found.status.tolist() == ["metastable", "no_solution", "ok", "no_solution"]
    assert "not the stable one" in db.compute("hot", "pr").warnings().rows[0][-1]
    assert found.calculated.isna().tolist() == [False, True, False, True]
    (tc,), (pc,), (omega,), (mass,) = constants(db, "hexane")
    saturated = mass / PR(tc, pc, omega, T=480, P=1e6).V_l_sat(480)
    assert found.calculated[2] == pytest.approx(saturated, rel=1e-5)


@on_sqlite
def test_a_model_without_volumes_is_refused_and_a_ranking_is_unmoved(db, tmp_path):
    imported(db, tmp_path, "mixed", MIXED.replace("hexane; toluene", "toluene; octane"))
    ((*_, error),) = db.compute("mixed", "unifac").failures().rows
    assert "need a model with volumes" in error
    assert db.compute("toluene-octane-333K", "unifac").failures().rows == []
    ranking = db.rank(["toluene", "octane"], workers=1)
    assert "in 1 dataset" in ranking.basis and not any("rho" in name for name in ranking.table.columns)


@on_sqlite
def test_a_fit_finds_the_parameter_that_made_the_densities(db, tmp_path):
    *critical, masses = constants(db, "hexane", "toluene")
    kij = [[0, 0.03], [0.03, 0]]
    rho = {
        x: np.dot([x, 1 - x], masses) / PRMIX(*critical, [x, 1 - x], kij, T=400, P=2e6).V_l
        for x in (0.2, 0.5, 0.8)
    }
    text = "# components: hexane; toluene\nx1,rho/kg m-3\n" + "".join(f"{x},{value}\n" for x, value in rho.items())
    imported(db, tmp_path, "made", text, T=400, P=2e6)
    assert db.fit("made", "pr", save="made").parameters().dicts()[0]["value"] == pytest.approx(0.03, abs=1e-4)
    with pytest.warns(phasedb.PhaseDBWarning, match="outside its ground.*density data at 400 K"):
        db.mixture(["hexane", "toluene"], "pr").bubble_p(400, [0.5])


@on_sqlite
@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("rho_kg_m3", "655"),
        ("ρ/(kg·m⁻³)", "655"),
        ("ρ / g cm-3", "0.655"),
        ("Density [g/mL]", "0.655"),
        ("liquid density in kg/m^3", "655"),
        ("d/(g/cm3)", "0.655"),
        ("10^-3 ρ/(kg m-3)", "0.655"),
        ("Dichte (g/L)", "655"),
        ("密度 [g/cm³]", "0.655"),
        ("density", "655 kg/m3"),
    ],
)
def test_headings(db, tmp_path, heading, cell):
    report = imported(db, tmp_path, "one", f"# components: hexane\nT/K;{heading}\n298;{cell}\n299;{cell}\n")
    assert (report.error, report.warnings) == (None, [])
    assert db.sql("SELECT rho_kg_m3 FROM v_points WHERE dataset = 'one'").rows == [(655,), (655,)]


@on_sqlite
def test_a_missing_or_unlikely_unit_is_pointed_out(db, tmp_path):
    table = "# components: hexane\nT/K,{}\n298,0.655\n308,0.646\n"
    with pytest.raises(phasedb.PhaseDBError, match='--columns "T/K,rho/g/cm3"'):
        imported(db, tmp_path, "bare", table.format("density"))
    assert "check the unit" in imported(db, tmp_path, "slip", table.format("rho/kg/m3")).warnings[0]


@on_sqlite
@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (
            "# components: hexane; toluene\n# P: 1 atm\nT/K,x1,y1,density\n370,0.15,0.4,n.d.\n355,0.5,0.8,0.75\n",
            "vle",
        ),
        ("# components: hexane; toluene\n# P: 1 atm\nT/K,x1,rho/g/cm3\n370,0.15,0.83\n355,0.45,0.75\n", "vle"),
        ("# components: hexane\nT/K,P/kPa,rho_L/kg/m3,rho_V/kg/m3\n300,22,653,0.8\n320,48,635,1.6\n", "psat"),
        (
            "# components: hexane\nT/K,P/kPa,rho/kg/m3\n300,22,653\n300.1,22.2,653\n320,48,635\n320,48.4,635\n",
            "psat",
        ),
        ("# components: hexane\nT/K,P/kPa,density\n300,22,653\n", "psat"),
        (
            "# components: water; CO2\nT/K,P/MPa,x2,rho/kg/m3\n"
            "300,1,0.005,998\n300,2,0.01,999\n310,1,0.004,994\n310,2,0.008,995\n",
            "vle",
        ),
        (
            "# components: hexane; toluene\nT/K,P/kPa,x1,y1,rho_y,T(ρ)/K\n"
            "370,99,0.15,0.4,1,293\n355,99,0.5,0.8,1,293\n",
            "vle",
        ),
        ("# components: hexane; toluene\n# kind: he\nT/K,x1,HE/J/mol,rho\n298,0.3,400,1\n298,0.6,500,1\n", "he"),
    ],
)
def test_a_density_beside_other_data_is_passed_over(db, tmp_path, text, kind):
    report = imported(db, tmp_path, "other", text)
    assert [dataset.kind for dataset in report.datasets] == [kind]
    assert any("ignored column" in warning for warning in report.warnings)
    assert db.sql("SELECT count(rho_kg_m3) FROM v_points").rows == [(0,)]


@on_sqlite
@pytest.mark.parametrize(
    "text",
    [
        "# components: hexane\nT/K,P/kPa,rho/kg/m3,u\n293,100.9,659,1100\n303,101.2,650,1055\n",
        "# components: hexane; toluene\nT/K,P/MPa,x1,rho/kg/m3\n298,0.1,0.5,747\n298,10,0.5,755\n",
        "# components: hexane; toluene\nT/K,P/MPa,x1,rho/kg/m3\n298,0.1,0.25,801\n298,0.1,0.5,747\n",
    ],
)
def test_a_table_whose_pressure_was_set_is_of_densities(db, tmp_path, text):
    assert [dataset.kind for dataset in imported(db, tmp_path, "set", text).datasets] == ["density"]
    assert db.sql("SELECT count(rho_kg_m3), count(u_rho_kg_m3) FROM points").rows == [(2, 0)]


@on_sqlite
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "xml"])
def test_an_export_reads_back_the_same(db, tmp_path, suffix):
    tables = {"pure": PURE, "mixed": MIXED, "bare": "# components: water\nT/K,rho/kg/m3\n298,997\n308,994\n"}
    for name, text in tables.items():
        imported(db, tmp_path, name, text)
    path = db.export(list(tables), tmp_path / f"out.{suffix}")
    hashes = "SELECT name, hash FROM datasets WHERE kind = 'density' ORDER BY name"
    with phasedb.init(tmp_path / "other.db", empty=True) as other:
        other.import_files([path])
        assert other.sql(hashes).rows == db.sql(hashes).rows
    if suffix == "xml":
        etree.XMLSchema(file=str(outside_file("ThermoML.xsd"))).assertValid(etree.parse(Path(path)))


@on_sqlite
def test_the_figures_show_the_points_and_the_model(db, tmp_path):
    imported(db, tmp_path, "pure", PURE)
    imported(db, tmp_path, "mixed", MIXED)
    (axes,) = db.plot("mixed", "pr").axes
    points, line = axes.lines
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$x_1$", r"$\rho$ / (kg m$^{-3}$)")
    assert points.get_ydata().tolist() == [862, 801, 747, 699, 655]
    assert line.get_ydata()[[0, 50, -1]] == pytest.approx(predictions(db, "mixed").calculated[::2].to_numpy())
    with pytest.warns(phasedb.PhaseDBWarning, match="drawn as a liquid, but it boils at T/K = 34"):
        (axes,) = db.plot("pure", "pr", T=[300, 400]).axes
    assert axes.get_xlabel() == "$T$ / K" and len(axes.lines) == 4


@on_sqlite
def test_a_dataset_in_any_letter_case_goes_before_a_kind_of_figure(db, tmp_path):
    imported(db, tmp_path, "Density", MIXED)
    (axes,) = db.plot("density").axes
    assert axes.lines[0].get_ydata().tolist() == [862, 801, 747, 699, 655]
