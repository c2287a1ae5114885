"""ChemSep's UNIQUAC pairs with the sizes that they pin, beside its pairs for the other models."""

import numpy as np
import pytest

from phasedb.errors import MissingData
from tests.marks import on_sqlite

pytestmark = on_sqlite


@pytest.mark.parametrize(
    ("names", "T"),
    [
        (("tetrahydrofuran", "water"), 339),
        (("1,4-dioxane", "methanol"), 338),
        (("cyclohexanone", "water"), 373),
        (("diethylene glycol", "water"), 373),
        (("m-cresol", "ethanol"), 351),
        (("2,3-butanediol", "water"), 373),
        (("3-methyl-1-butanol", "water"), 373),
        (("ethanol", "water"), 351),
    ],
)
def test_uniquac_agrees_with_another_model(db, names, T):
    x = np.linspace([0.1, 0.9], [0.9, 0.1], 9)
    models = ("uniquac", "wilson" if "m-cresol" in names else "nrtl")
    ours, other = (db.mixture(names, model).gamma(T, x).ge_rt for model in models)
    assert np.sqrt(np.mean((ours - other) ** 2)) < 0.035


@pytest.mark.parametrize(("name", "T"), [("tetrahydrofuran", 337.3), ("1,4-dioxane", 361.5)])
def test_a_cyclic_ether_boils_with_water_as_one_liquid(cli, name, T):
    (row,) = cli.rows("calc", "azeotrope", name, "water", "-m", "uniquac", "-P", "1atm")
    assert row["t_k"] == pytest.approx(T, abs=0.1)
    assert row.get("x1_ii") is None


def test_a_pair_that_is_plainly_wrong_is_left_out(db):
    with pytest.raises(MissingData, match=r"acetaldehyde \+ water"):
        db.mixture(["acetaldehyde", "water"], "uniquac").gamma(298.15, [0.5, 0.5])
