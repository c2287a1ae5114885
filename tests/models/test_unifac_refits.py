"""UNIFAC 2.0, Dortmund 2.0 and NIST's UNIFAC, from the rows that a database starts with."""

import pytest
from numpy.testing import assert_allclose
from thermo.unifac import UNIFAC

from phasedb.chemistry import describe, identify, unifac
from phasedb.errors import UnknownName
from tests.support import thermo_tables


@pytest.mark.parametrize(
    ("model", "version", "molecules"),
    [
        ("unifac-2", 0, [{1: 1, 2: 1, 14: 1}, {1: 1, 18: 1}, {16: 1}]),
        ("unifac-dortmund-2", 1, [{1: 1, 2: 1, 14: 1}, {1: 1, 18: 1}, {16: 1}]),
        ("unifac-nist", 1, [{1: 1, 2: 1, 14: 1}, {1: 1, 18: 1}, {16: 1}]),
    ],
)
def test_the_stored_tables_give_thermos_gamma(db, model, version, molecules):
    x = [0.2, 0.3, 0.5]
    peer = UNIFAC.from_subgroups(330.0, x, molecules, *thermo_tables(model), version)
    assert_allclose(
        db.mixture(["ethanol", "acetone", "water"], model).gamma(330, x).gamma.ravel(), peer.gammas(), 1e-9
    )


def test_a_labs_groups_serve_the_parent_and_its_refit(db, tmp_path):
    (file := tmp_path / "groups.csv").write_text("component,UNIFAC 2.0\nethanol,CH3:2; CH2:4\n")
    db.import_files(file)
    for model in ("unifac", "unifac-2"):  # ethanol is now hexane
        assert_allclose(db.mixture(["ethanol", "hexane"], model).gamma(300, [0.3, 0.7]).gamma, 1)
    with pytest.raises(UnknownName, match="no main group of unifac-2"):
        db.mixture(["water", "hexane"], "unifac-2", overrides={"CH3:H2O": 1})


def test_nists_chlorinated_groups_have_their_own_interactions():
    """NIST kept Dortmund's values for ACCl with water, and those of CCl4 with alkanes are near to Dortmund's."""
    at_300 = {(i.scheme, i.m, i.n): i.a + i.b * 300 + i.c * 300**2 for i in unifac.interactions()}
    assert at_300["unifac-nist", "H2O", "ACCl"] == pytest.approx(at_300["unifac-dortmund", "H2O", "ACCL"], abs=1)
    assert at_300["unifac-nist", "CH2", "CCl4"] == pytest.approx(at_300["unifac-dortmund", "CH2", "CCL4"], abs=20)


@pytest.mark.parametrize(
    ("name", "groups"),  # model-labelled
    [
        ("water", {"H2O": 1}),
        ("2-butanol", {"CH3": 2, "CH2": 1, "CH": 1, "OH sec": 1}),
        ("glycerol", {"Glycerol": 1}),
        ("cyclohexene", {"c-CH2": 4, "c-CH=CH": 1}),
        ("tetrahydrofuran", {"c-CH2": 2, "CH2-O-CH2": 1}),
        ("2-methylfuran", {"AC2HO": 1, "ACH": 2, "CH3": 1}),
        ("furfural", {"Furfural": 1}),
        ("N-methylacetamide", {"CH3": 1, "CONHCH3": 1}),
        ("N-methylpiperidine", {"c-CH2": 4, "c-CH2-NCH3": 1}),
        ("acetic anhydride", {"CH3": 2, "COOCO": 1}),
        ("benzoic acid", {"ACH": 5, "ACCOOH": 1}),
    ],
)
def test_nists_groups(name, groups):
    found = {each.scheme: each.counts for each in describe(identify(name)).assignments}
    assert found["unifac-nist"] == groups and not found.keys() & {"unifac-2", "unifac-dortmund-2"}
