import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import phasedb
from phasedb.chemistry import archive_curves, describe, identify
from phasedb.chemistry.estimates import Known, estimated
from phasedb.chemistry.structure import compound_written
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.rackett import Rackett
from phasedb.models.pure.vapor_pressure import NON_VOLATILE, VaporPressure
from phasedb.records import PRIORITY_ESTIMATE, PRIORITY_LIBRARY

ESTER = "smiles:CCC(CC)CC(=O)OCC(C)C"  # in no table
MOLECULES = [
    "CCOC(=O)C1CC1", "CB(C)C", "CCOP(=O)(OCC)OCC", "C[Si](C)(C)O[Si](C)(C)C", "CCS(=O)(=O)CC", "C#CF",
    "OCC(O)C(O)C(O)CO", "C" * 120,
]  # fmt: skip
NRTL = {"b12": 1400, "b21": 100, "alpha12": 0.3}  # synthetic; it splits


def estimates(smiles, **known):
    contents = estimated(compound_written(f"smiles:{smiles}"), Known(known, own=known))
    assert {row.priority for row in (*contents.constants, *contents.correlations)} <= {PRIORITY_ESTIMATE}
    return {each.property: each.value for each in contents.constants}, contents.correlations


def pressures(curve, *T):
    return np.exp(VaporPressure.build(PsatCorrelation(*curve.equation)).ln_p(np.array(T)))


def rises(curve, T):
    return (np.diff(VaporPressure.build(curve).ln_p(T)) > 0).all()


@pytest.mark.parametrize("smiles", MOLECULES, ids=lambda smiles: smiles[:24])
def test_a_molecule_gets_estimates_that_fit_together(smiles):
    values, (curve,) = estimates(smiles)
    tb, tc, pc = values["tb_k"], values["tc_k"], values["pc_pa"]
    defined = [101325, pc, pc / 10 ** (1 + values["omega"])]
    assert pressures(curve, tb, tc, 0.7 * tc) == pytest.approx(defined, rel=2e-3)
    assert rises(PsatCorrelation(*curve.equation), np.linspace(150, 1.5 * tc, 300))
    assert min(values["uniquac_r"], values["uniquac_q"], values["vc_m3_mol"]) > 0
    assert "typical error" in curve.source.citation
    if tc > 330:
        volume = Rackett(tc, pc, values["z_rackett"]).volume(np.array([298.15]))
        assert volume == pytest.approx(values["v25_m3_mol"], rel=1e-3)


def test_the_estimates_are_near_the_tables():
    """Ethyl acetate is in the fit, so this shows that the shipped weights suit the code, and no more."""
    values, _ = estimates("CCOC(C)=O")
    tabulated = {each.property: each.value for each in describe(identify("ethyl acetate")).constants}
    for name, tolerance in {
        "tb_k": 0.02,
        "tc_k": 0.02,
        "pc_pa": 0.06,
        "vc_m3_mol": 0.05,
        "uniquac_r": 0.07,
    }.items():
        assert values[name] == pytest.approx(tabulated[name], rel=tolerance)


@settings(max_examples=40)
@given(st.sampled_from(MOLECULES), st.floats(150, 900), st.floats(1.1, 1.9), st.floats(4e5, 9e6), st.booleans())
def test_the_curve_goes_through_the_users_constants(smiles, tb, ratio, pc, with_critical):
    critical = {"tc_k": ratio * tb, "pc_pa": pc} if with_critical else {}
    values, (curve,) = estimates(smiles, tb_k=tb, **critical)
    values |= critical
    assert pressures(curve, tb, values["tc_k"]) == pytest.approx([101325, values["pc_pa"]], rel=1e-3)
    assert rises(PsatCorrelation(*curve.equation), np.linspace(100, 2 * values["tc_k"], 200))


def test_the_curve_keeps_the_users_acentric_factor():
    _, (curve,) = estimates(MOLECULES[0], tc_k=600.0, pc_pa=3e6, omega=0.5)
    assert pressures(curve, 420, 600) == pytest.approx([3e6 / 10**1.5, 3e6], rel=1e-4)


def test_a_tables_boiling_point_at_reduced_pressure_is_not_followed():
    ester = compound_written("smiles:CCCCCCCCCCC(=O)OC")
    assert estimated(ester, Known({"tb_k": 344.15})).correlations == estimated(ester, Known({})).correlations


def test_an_ionic_liquid_has_sizes_and_no_critical_point():
    values, (curve,) = estimates("CCCCn1cc[n+](C)c1.F[B-](F)(F)F")
    assert values.keys() == {"uniquac_r", "uniquac_q", "v25_m3_mol"}
    assert 0.22602 / values["v25_m3_mol"] == pytest.approx(1200, rel=0.02)  # kg/m3
    assert curve.equation == NON_VOLATILE


@pytest.mark.parametrize("smiles", ["[Na+].[Cl-]", "CC(=O)[O-].[K+]", "[NH4+].N#C[S-]", "C[Sb](C)C", "N", "[CH3]"])
def test_what_is_no_organic_liquid_gets_nothing(smiles):
    assert estimates(smiles) == ({}, [])


def test_the_archives_curves_rise_and_cite_their_articles():
    for inchikey in archive_curves._rows():
        curve, source = archive_curves.archive_curve(inchikey)
        assert rises(curve, np.linspace(200, 1.3 * curve.t_max, 30)), inchikey
        assert "doi:10." in source.citation
    (fitted,) = describe(identify("bromocyclohexane")).correlations
    assert fitted.priority == PRIORITY_LIBRARY
    assert pressures(fitted, 439) == pytest.approx(101325, rel=0.1)  # its listed boiling point


def test_a_read_only_user_is_told_what_is_estimated(sqlite_template):
    with phasedb.connect(sqlite_template, read_only=True) as db:
        with pytest.warns(phasedb.PhaseDBWarning) as caught:
            mixture = db.mixture([ESTER, "toluene"], "pr")
        assert mixture.bubble_t(101325, [[0.5, 0.5]]).ok.all()
    told = [str(each.message) for each in caught]
    assert all("is only estimated" in each and "typical error" in each for each in told)
    assert [each.split(" of ")[0] for each in told] == [
        "the critical temperature",
        "the critical pressure",
        "the acentric factor",
    ]


@pytest.mark.filterwarnings("ignore:.*only estimated")
def test_imported_values_go_before_estimates_and_move_them(cli, db, tmp_path):
    def imported(text):
        (tmp_path / "synthetic.csv").write_text(text)
        return cli("import", "synthetic.csv")

    def boils_at():
        return db.mixture([ESTER], "ideal").bubble_t(101325, [[1.0]]).t.item()

    assert 450 < boils_at() < 510
    imported(f"component,tb_k\n{ESTER},440\n")
    assert boils_at() == pytest.approx(440, abs=0.01)
    assert cli.value("SELECT count(*) FROM vapor_pressures WHERE supersedes_id IS NOT NULL AND priority = 5") == 1
    # A curve far from the estimated boiling point is no slip.
    other = ESTER + "C"
    imported(f"component,equation,A,B,C\n{other},ln(p/Pa) = A - B/(T/K + C),21.526,3500,-50\n")
    tb = cli.value("SELECT tb_k FROM v_components ORDER BY component_id DESC LIMIT 1")
    assert tb == pytest.approx(400, abs=0.2)


@pytest.mark.filterwarnings("ignore:.*(only estimated|extrapolated)")
def test_an_ionic_liquid_stays_liquid(sqlite_template):
    with phasedb.connect(sqlite_template, read_only=True) as db:
        mixture = db.mixture(["water", "[bmim][NTf2]"], "nrtl", overrides=NRTL)
    x = [[0, 1], [0.2, 0.8], [0.9, 0.1], [1, 0]]
    for found in (mixture.bubble_p(350, x), mixture.bubble_t(101325, x)):
        assert list(found.status) == ["no_solution", "ok", "ok", "ok"]
        assert found.y[1:].tolist() == [[1, 0]] * 3
    for found in (mixture.dew_p(350, x), mixture.dew_t(101325, x)):
        assert list(found.status) == ["no_solution"] * 3 + ["ok"]
    split = mixture.flash(380, 101325, x)
    assert list(split.status) == ["one_phase", "one_phase", "ok", "one_phase"]
    assert split.y[2].tolist() == pytest.approx([1, 0], rel=1e-12, abs=0)
    assert mixture.bubble_p(380, split.x_i[2:3]).p == pytest.approx(101325)


def test_a_set_with_an_ionic_liquid_is_read_back(cli, tmp_path):
    (tmp_path / "synthetic.csv").write_text("x1,P/kPa\n0.2,8\n0.4,17\n0.6,27\n0.8,37\n")
    cli("import", "synthetic.csv", "-c", "water", "-c", "[bmim][BF4]", "-T", "353K", "--name", "synthetic")
    assert "non-volatile" in cli("fit", "synthetic", "--model", "wilson", "--save", "salt").err
    cli("export", "--params", "salt", "--to", "salt.csv")
    cli("import", "salt.csv", "--replace")
    calculation = "calc bubble-p water [bmim][BF4] --model wilson --params salt -T 353K -x 0.4"
    assert cli.rows(*calculation.split())[0]["p_kpa"] == pytest.approx(17, rel=0.05)
