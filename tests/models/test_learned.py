"""The shipped model, beyond what the shared suite asks of every activity model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.analysis import intervals, sensitivity
from phasedb.analysis.deviations import compare
from phasedb.analysis.prediction import choose_methods, predict
from phasedb.db.catalog import Catalog
from phasedb.errors import MissingData, PhaseDBWarning
from phasedb.jobs.rank.candidates import Candidate, Target, with_dimers
from phasedb.measurements import Measurements
from phasedb.models.activity.learned import Learned
from phasedb.models.scatter import shifted_system
from phasedb.selection.resolver import Resolver
from phasedb.solvers import dispatch
from tests.marks import on_sqlite
from tests.support import environments, liquid, liquid_inputs, vapor_pressures

BMIM_BF4 = "CCCCn1cc[n+](C)c1.F[B-](F)(F)F"


def phases(other):
    """Of water and the other liquid, from 280 to 350 K and over all compositions."""
    T, x1 = (grid.ravel() for grid in np.meshgrid([280.0, 298.15, 325, 350], np.linspace(0.05, 0.95, 19)))
    return dispatch.lle(liquid("learned", ["water", other]), T, np.column_stack([x1, 1 - x1])).phases.reshape(
        -1, 4
    )


@pytest.mark.parametrize("other", ["methanol", "ethanol", "acetone", "acetic acid"])
def test_liquids_that_mix_with_water_do_not_split(other):
    assert (phases(other) == 1).all()


@pytest.mark.parametrize("other", ["hexane", "toluene", "1-butanol"])
def test_liquids_that_do_not_mix_with_water_split(other):
    assert (phases(other) == 2).any(0).all()


def test_resonance_forms_of_an_ion_are_one_molecule():
    assert environments(BMIM_BF4) == environments("CCCC[n+]1ccn(C)c1.F[B-](F)(F)F")
    assert environments("N#C[N-]C#N.C[N+](C)(C)C") == environments("N#CN=C=[N-].C[N+](C)(C)C")
    assert environments("OCCCO") != environments("CC(O)CO")


@pytest.mark.parametrize("salt", ["[Na+].[Cl-]", "[NH4+].[Br-]", "CC(=O)[O-].[K+]", "[Zn+2].[Cl-].[Cl-]"])
def test_an_inorganic_salt_is_refused_by_name(salt):
    with pytest.raises(MissingData) as refusal:
        liquid("learned", ["water", salt])
    assert f"inorganic salt for {salt}." in str(refusal.value)


@pytest.mark.parametrize("strange", ["CC[Ge](CC)(CC)CC", "O=C=O", "[HH]", "OS(=O)(=O)O"])
def test_a_molecule_unlike_the_trained_ones_is_flagged(strange):
    with pytest.warns(PhaseDBWarning, match="unlike the molecules") as caught:
        liquid("learned", ["hexane", strange, BMIM_BF4])
    assert [str(each.message).split()[0] for each in caught] == [strange]


_TERNARY = [[0.2, 0.3, 0.5], [0.6, 0.3, 0.1]]
CASES = {
    "bubble P": ("vle", {"t": 330, "p": [7e4, 8e4], "x": _TERNARY, "y": _TERNARY}),
    "bubble T": ("vle", {"t": [330, 340], "p": 1e5, "x": _TERNARY, "y": _TERNARY}),
    "dew P": ("vle", {"t": 330, "p": [7e4, 8e4], "y": _TERNARY}),
    "enthalpy": ("he", {"t": 300, "x": _TERNARY, "he": 100}),
    "dilution": ("gamma_inf", {"t": 300, "x": [[0, 1, 0], [0, 0.5, 0.5]], "gamma_inf": 2}),
    "tie line": ("lle", {"t": 300, "x_i": [[0.9, 0.09, 0.01], [0.8, 0.19, 0.01]], "x_ii": [0.01, 0.09, 0.9]}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_quick_intervals_of_a_job_equal_those_from_solving_again(case):
    """The points are synthetic: they only say what is to be calculated."""
    kind, values = CASES[case]
    names = ["water", "ethanol", "toluene" if kind == "lle" else "acetone"]
    inputs, points = liquid_inputs("learned", names, vapor_pressures(names)), Measurements.of(2, 3, **values)
    system, scatter, methods = (
        Learned.build_system(inputs, ""),
        Learned.scatter(inputs),
        choose_methods(kind, points),
    )
    predicted = predict(system, points, methods)
    variances = sensitivity.variances(system, [scatter], [2], points, predicted)
    for k, comparison in enumerate(compare(points, methods, predicted)):

        def solved(shifted, of_psat, k=k):
            again = predict(shifted_system(system, shifted, of_psat), points, methods, stability=False)
            return list(compare(points, methods, again))[k].calculated

        if comparison.quantity != "x":
            quick = sensitivity.widths(sensitivity.of_comparison(variances, comparison), scatter.factors)
            assert (quick > 0).all()
            # For two liquids, the quick way takes their amounts as equal.
            assert_allclose(quick, intervals.scattered(solved, scatter), rtol=0.25 if kind == "lle" else 0.01)


@on_sqlite
def test_a_new_molecule_is_answered_with_its_estimates_and_intervals(cli):
    request = (
        "calc",
        "bubble-t",
        "smiles:CCOC(=O)C1CC1",
        "water",
        "--model",
        "learned",
        "-P",
        "1atm",
        "-x",
        "0.01",
    )
    answer, (row,) = cli(*request), cli.rows(*request)
    assert "learned-thermoml" in answer.err and "only estimated" in answer.err
    # An ester that water hardly dissolves boils with it, below the boiling point of either.
    assert row["status"] == "ok" and 340 < row["t_k"] < 373 and 0 < row["t_k_ci90"] < 20


@on_sqlite
def test_a_state_that_it_was_never_trained_at_is_flagged_and_has_no_interval(db):
    mixture = db.mixture(["ethanol", "water"], "learned")
    for calculate, field in (
        (lambda mix: mix.bubble_t([1e5, 5e6], [0.3, 0.7]), "t"),
        (lambda mix: mix.gamma([300, 100], [0.3, 0.7]), "he"),
    ):
        with pytest.warns(PhaseDBWarning, match="outside its ground") as caught:
            answer = calculate(mixture)
            widths = mixture.half_widths(lambda mix, solve=calculate, name=field: getattr(solve(mix), name))
        assert answer.ok.all() and answer.outside_ground.tolist() == [False, True] and len(caught) == 1
        assert widths[0] > 0 and np.isnan(widths[1])


@on_sqlite
@pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")
def test_a_job_tells_of_its_training_data_and_its_ground(db, tmp_path):
    (file := tmp_path / "synthetic.csv").write_text("T/K,P/kPa,x1\n350,85,0.3\n480,3000,0.3\n")
    db.import_files(file, components=["ethanol", "water"])
    said = " ".join(row["message"] for row in db.compute("synthetic", "learned").warnings().dicts())
    assert "trained on ethanol + water" in said and "at 1 of 2 points, learned is used outside" in said
    assert db.sql("SELECT confidence_pct FROM v_predictions WHERE quantity = 'p_kpa' ORDER BY point").rows == [
        (90,),
        (None,),
    ]


@on_sqlite
def test_it_keeps_its_ideal_vapour_and_cannot_win_for_a_stranger(db):
    assert [each.model for each in with_dimers(map(Candidate, ["learned", "unifac"]))] == [
        "learned",
        "unifac+hayden-oconnell",
    ]
    with pytest.warns(PhaseDBWarning, match="corrects for the vapour twice"):
        db.mixture(["acetic acid", "water"], "learned+hayden-oconnell")
    ids = [i for (i,) in db.sql("SELECT id FROM components WHERE name IN ('carbon dioxide', 'hexane')").rows]
    with db._store.read() as connection:
        target = Target(Resolver(Catalog(connection)), ids)
        assert "carbon dioxide is unlike" in target.objection("learned", dict.fromkeys(ids, (250.0, "synthetic")))
