"""Each kind of block becomes the right dataset, or is skipped for the right reason. All values are synthetic."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.formats.synthetic_thermoml import (
    BUBBLE_P,
    BUBBLE_T,
    CO2,
    ETHANOL,
    HEXANE,
    L1,
    L2,
    OIL,
    SALT,
    WATER,
    G,
    L,
    P,
    T,
    block,
    column,
    pressures,
    read,
    w,
    x,
)

M_WATER, M_ETHANOL, M_SALT = 18.015, 46.068, 58.443
HE = column("Excess molar enthalpy (molar enthalpy of mixing), kJ/mol")


def only(*blocks):
    (dataset,) = read(*blocks).datasets
    return dataset


def test_a_dataset_has_its_name_source_compounds_and_si_values():
    contents = read(pressures([(0.7, 32.3)], expanded=0.2))
    (dataset,) = contents.datasets
    assert (dataset.name, dataset.kind, dataset.method) == ("10.0000/synthetic#1", "vle", "made up")
    assert dataset.source.citation == "Nobody, A. (2000). Synthetic data. No Journal 1, 2-3."
    assert [compound.formula for compound in contents.compounds] == ["C2H6O", "H2O"]
    assert (dataset.points.p[0], dataset.points.uncertainty("p")[0]) == (32300, 100)
    assert dataset.points.x.tolist() == [[0.7, 0.3]]


@pytest.mark.parametrize(
    ("tag", "value", "divisor"),
    [("nCombUncertLevOfConfid", 95, 2), ("nCombUncertLevOfConfid", 99, 2.5758), ("nCombCoverageFactor", 3, 3)],
)
def test_expanded_uncertainties_become_standard_ones(tag, value, divisor):
    assessment = f"<nCombUncertAssessNum>1</nCombUncertAssessNum><{tag}>{value}</{tag}>"
    dataset = only(
        pressures([(0.5, 30)], expanded=0.6, extra=f"<CombinedUncertainty>{assessment}</CombinedUncertainty>")
    )
    assert_allclose(dataset.points.uncertainty("p"), 600 / divisor, rtol=1e-4)


def test_pure_boiling_points():
    normal, other = read(
        block([WATER], [], [column("Normal boiling temperature, K")], [(373.1,)]),
        block([WATER], [P], [BUBBLE_T], [(50, 354.5)]),
    ).datasets
    assert [(d.kind, d.points.t[0], d.points.p[0]) for d in (normal, other)] == [
        ("psat", 373.1, 101325),
        ("psat", 354.5, 50000),
    ]


def test_dew_points_have_no_liquid():
    points = only(block([ETHANOL, WATER], [T, x(WATER, G)], [BUBBLE_P], [(330, 0.2, 30)])).points
    assert points.y.tolist() == [[0.8, 0.2]]
    assert np.isnan(points.x).all()


def test_a_mass_fraction_and_its_uncertainty_become_mole_fractions():
    points = only(block([ETHANOL, WATER], [T, P], [w(ETHANOL)], [(330, 30, 0.5)], expanded=0.02)).points
    x1 = M_WATER / (M_WATER + M_ETHANOL)
    assert_allclose(points.x, [[x1, 1 - x1]], rtol=1e-4)
    assert_allclose(points.uncertainty("x"), 0.01 * x1 * (1 - x1) / 0.25, rtol=1e-4)


@pytest.mark.parametrize(
    ("salt", "value", "ethanol", "share"),
    [
        (column("Molality, mol/kg", SALT, solvent=(WATER,)), 1000 / (8 * M_WATER), x(ETHANOL), 0.1),
        (
            column("Molality, mol/kg", SALT),
            1000 / (8 * M_WATER + M_ETHANOL),
            column("Solvent: Mole fraction", ETHANOL),
            1 / 9,
        ),
        (
            w(SALT),
            M_SALT / (M_SALT + 8 * M_WATER + M_ETHANOL),
            column("Solvent: Mass ratio of component to other component of binary solvent", ETHANOL),
            M_ETHANOL / (8 * M_WATER),
        ),
        (
            column("Amount ratio of solute to solvent", SALT),
            1 / 8,
            column("Mass ratio of solute to solvent", ETHANOL),
            M_ETHANOL / (8 * M_WATER),
        ),
    ],
)
def test_every_way_to_state_one_mixture_gives_the_same_mole_fractions(salt, value, ethanol, share):
    dataset = only(block([SALT, ETHANOL, WATER], [T, salt, ethanol], [BUBBLE_P], [(330, value, share, 20)]))
    assert_allclose(dataset.points.x, [[0.1, 0.1, 0.8]], rtol=1e-4)


def test_a_molality_that_names_only_its_solvent():
    molality = column("Molality, mol/kg", solvent=(WATER,))
    points = only(block([CO2, WATER], [T, P], [molality], [(300, 100, 1e-9)])).points
    assert_allclose(points.x[0, 0], 1e-12 * M_WATER, rtol=1e-4)


def test_liquid_one_is_the_richer_in_component_one():
    properties = [x(WATER, L1), x(HEXANE, L2), x(WATER, L2)]
    rows = [(0.01, 0.8, 0.9, 0.02)]
    dataset = only(block([HEXANE, ETHANOL, WATER], [x(HEXANE, L1)], properties, rows, {T: 300, P: 0}, (L1, L2)))
    assert dataset.kind == "lle"
    assert (dataset.points.x_i.tolist(), dataset.points.x_ii.tolist()) == (
        [[0.9, 0.08, 0.02]],
        [[0.01, 0.19, 0.8]],
    )
    assert np.isnan(dataset.points.p).all()


def test_tie_lines_of_no_length_get_a_warning():
    same = block([HEXANE, WATER], [T], [x(HEXANE, L1), x(HEXANE, L2)], [(300, 0.2, 0.2)], phases=(L1, L2))
    assert "both liquids are the same" in read(same).warnings[0]


def test_cloud_points_have_one_liquid():
    cloud = column("Liquid-liquid equilibrium temperature, K")
    points = only(
        block([HEXANE, WATER], [x(HEXANE, L1)], [cloud], [(0.1, 300), (0.8, 310)], phases=(L1, L2))
    ).points
    assert_array_equal(points.x_i[:, 0], [np.nan, 0.8])
    assert_array_equal(points.x_ii[:, 0], [0.1, np.nan])


def test_excess_enthalpies_are_in_joules():
    dataset = only(block([ETHANOL, WATER], [T, x(WATER)], [HE], [(300, 0.8, -0.7)], phases=(L,)))
    assert (dataset.kind, dataset.points.he[0]) == ("he", -700)


def test_the_dilute_solute_comes_first_and_finite_concentrations_are_counted():
    gamma = column("Activity coefficient", HEXANE)
    contents = read(block([ETHANOL, HEXANE], [T, x(HEXANE)], [gamma], [(300, 0, 11), (300, 0.1, 7)], phases=(L,)))
    (dataset,) = contents.datasets
    assert (dataset.compounds[0].name, dataset.points.x.tolist()) == ("hexane", [[0, 1]])
    assert contents.blocks[0].detail == "1 point left out: not at infinite dilution"


def test_a_gas_solubility_at_a_partial_pressure_says_so():
    contents = read(block([WATER, CO2], [T, column(P[0], CO2, G)], [x(CO2)], [(300, 100, 0.0006)]))
    assert (contents.datasets[0].partial_pressure_of, contents.datasets[0].method) == (2, "made up")
    for text in (contents.blocks[0].detail, contents.warnings[0]):
        assert "P is the partial pressure of carbon dioxide" in text


def test_all_partial_pressures_give_the_pressure_and_the_vapour():
    partial = [column("Partial pressure, kPa", component, G) for component in (ETHANOL, WATER)]
    points = only(block([ETHANOL, WATER], [T, x(ETHANOL)], partial, [(330, 0.5, 30, 10)])).points
    assert (points.p[0], points.y.tolist()) == (40000, [[0.75, 0.25]])


def test_a_value_that_cannot_be_placed_is_counted():
    properties = [x(WATER, L1), w(HEXANE, L2)]
    rows = [(300, 0.01, 0.8, 0.9)]
    contents = read(block([HEXANE, ETHANOL, WATER], [T, x(HEXANE, L1)], properties, rows, phases=(L1, L2)))
    assert contents.blocks[0].detail == "1 value left out: Mass fraction"


TERNARY, ONE_ROW = [CO2, ETHANOL, WATER], [(300, 0.1, 0.2, 30)]
MOLARITY = column("Amount concentration (molarity), mol/dm3", CO2)


@pytest.mark.parametrize(
    ("reason", "skipped"),
    [
        ("other property", block([WATER], [T], [column("Mass density, kg/m3")], [(300, 997)])),
        ("solid phase", block([SALT, WATER], [T, P], [x(SALT)], [(300, 100, 0.1)], phases=(L, "Crystal"))),
        ("solid phase", block([WATER], [T], [BUBBLE_P], [(260, 0.2)], phases=("Crystal 1", G))),
        ("other phases", pressures([(0.5, 30)], phases=(L, L1, L2))),
        ("not measured", pressures([(0.5, 30)], extra="<Prediction/>")),
        ("relative to a reference state", pressures([(0.5, 1)], extra="<ePresentation>Ratio</ePresentation>")),
        (
            "relative to a reference state",
            block(TERNARY, [T, x(CO2), column("Solvent: Mole fraction", WATER)], [HE], ONE_ROW, phases=(L,)),
        ),
        ("composition by volume", block([CO2, WATER], [T, MOLARITY], [BUBBLE_P], [(300, 0.1, 300)])),
        ("no molar mass", block([OIL, HEXANE], [T, w(OIL)], [BUBBLE_P], [(300, 0.1, 20)])),
        ("partial pressure only", block(TERNARY, [T, x(ETHANOL), x(CO2)], [column(P[0], CO2, G)], ONE_ROW)),
        ("incomplete state", block(TERNARY, [T, x(CO2)], [BUBBLE_P], [(300, 0.1, 300)])),
        ("incomplete state", pressures([])),
        ("impossible value", pressures([(1.2, 30), (0.5, 0)])),
        ("impossible value", pressures([(10, 30), (50, 31), (90, 32), (0.5, 29)])),
        ("malformed", pressures([(0.5, "NaN")])),
        ("malformed", block([WATER, WATER], [T, x(WATER)], [BUBBLE_P], [(300, 0.5, 3)])),
        ("malformed", block([WATER, ETHANOL], [T, x(HEXANE)], [BUBBLE_P], [(300, 0.5, 3)])),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_skipped_blocks_have_a_reason_and_leave_the_rest_alone(reason, skipped):
    contents = read(skipped, block([HEXANE], [T], [BUBBLE_P], [(300, 22)]))
    assert [block.skipped for block in contents.blocks] == [reason, None]
    assert [compound.name for compound in contents.compounds] == ["hexane"]
