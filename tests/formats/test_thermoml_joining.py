"""Blocks are joined without doubt or not at all, and split into what was measured. All values are synthetic."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from tests.formats.synthetic_thermoml import (
    BUBBLE_P,
    BUBBLE_T,
    ETHANOL,
    HEXANE,
    L1,
    L2,
    WATER,
    G,
    P,
    T,
    block,
    column,
    pressures,
    read,
    vapours,
    x,
)

ROWS = [(0.1, 25, 0.45), (0.3, 31, 0.58), (0.5, 33, 0.66), (0.7, 34, 0.75), (0.8, 35, 0.82)]
PAIR = [ETHANOL, WATER]


def joined(*blocks):
    """The (x1, P in kPa, y1) that have all three."""
    rows = [
        zip(d.points.x[:, 0], d.points.p / 1000, d.points.y[:, 0], strict=True) for d in read(*blocks).datasets
    ]
    return sorted(row for dataset in rows for row in dataset if not np.isnan(row).any())


@given(st.permutations(ROWS), st.booleans(), st.booleans())
def test_the_join_holds_in_any_order_and_whichever_component_is_named(shuffled, x_of_water, y_of_water):
    rows = [(round(abs(x_of_water - x1), 2), round(abs(y_of_water - y1), 2)) for x1, _, y1 in shuffled]
    named = [x(PAIR[x_of_water])], [x(PAIR[y_of_water], G)]
    assert joined(pressures([row[:2] for row in ROWS]), block(PAIR[::-1], *named, rows, {T: 330})) == ROWS


def test_both_blocks_point_to_the_one_dataset():
    contents = read(pressures([(0.1, 25), (0.3, 31)]), vapours([(0.1, 0.45)]))
    assert [block.datasets for block in contents.blocks] == [("10.0000/synthetic#1",)] * 2
    assert_array_equal(contents.datasets[0].points.y[:, 0], [0.45, np.nan])


def test_a_repeated_x_is_joined_where_the_blocks_agree_row_for_row():
    found = joined(pressures([(0.1, 25), (0.1, 26), (0.3, 31)]), vapours([(0.1, 0.45), (0.1, 0.46), (0.3, 0.58)]))
    assert found == [(0.1, 25, 0.45), (0.1, 26, 0.46), (0.3, 31, 0.58)]


def test_a_repeated_x_is_otherwise_kept_apart():
    blocks = pressures([(0.1, 25), (0.1, 26), (0.3, 31)]), vapours([(0.3, 0.58), (0.1, 0.45), (0.1, 0.46)])
    assert joined(*blocks) == [(0.3, 31, 0.58)]
    assert len(read(*blocks).datasets[0].points) == 5


def test_a_repeated_x_is_joined_where_the_order_makes_no_difference():
    found = joined(pressures([(0.1, 25), (0.1, 26), (0.3, 31)]), vapours([(0.3, 0.58), (0.1, 0.45), (0.1, 0.45)]))
    assert len(found) == 3


def test_of_two_partners_the_better_one_is_taken_and_of_two_equal_ones_neither():
    vapour = vapours([(0.1, 0.45), (0.3, 0.58)])
    first = pressures([(0.1, 25), (0.3, 31)])
    assert joined(pressures([(0.1, 24), (0.5, 33)]), first, vapour) == ROWS[:2]
    assert joined(pressures([(0.1, 24), (0.3, 30)]), first, vapour) == []


def test_a_table_that_is_given_twice_stays_two_tables():
    twice = [pressures([(0.1, 25)]), vapours([(0.1, 0.45)])] * 2
    assert joined(*twice) == ROWS[:1] * 2


def test_bubble_and_dew_points_that_meet_by_chance_stay_apart():
    dew = block(PAIR, [x(ETHANOL, G)], [BUBBLE_P], [(0.2, 20), (0.45, 25), (0.6, 32)], {T: 330})
    assert joined(pressures([row[:2] for row in ROWS]), dew) == []


def test_one_column_under_two_headings_is_not_joined_but_reported():
    vapour = block(PAIR, [x(WATER)], [x(ETHANOL, G)], [(0.11 * k, 0.5) for k in range(1, 6)], {T: 330})
    contents = read(pressures([(0.11 * k, 20 + k) for k in range(1, 6)]), vapour)
    assert len(contents.datasets) == 2
    assert "blocks 1, 2: the same compositions stand under different headings" in contents.warnings[0]


def test_a_ternary_in_three_blocks():
    def ternary(named, result, value):
        return block([*PAIR, HEXANE], [x(component) for component in named], [result], [value], {P: 100})

    (dataset,) = read(
        ternary(PAIR, BUBBLE_T, (0.6, 0.3, 340)),
        ternary(PAIR, x(ETHANOL, G), (0.6, 0.3, 0.3)),
        ternary([WATER, HEXANE], x(HEXANE, G), (0.3, 0.1, 0.6)),
    ).datasets
    assert (dataset.points.t.tolist(), dataset.points.y.tolist()) == ([340], [[0.3, 0.1, 0.6]])


def test_a_binary_with_a_block_for_each_liquid():
    (dataset,) = read(
        block([HEXANE, WATER], [T], [x(HEXANE, L1)], [(300, 2e-6), (310, 3e-6)], phases=(L1, L2)),
        block([HEXANE, WATER], [T], [x(WATER, L2)], [(300, 5e-4)], phases=(L2, L1)),
    ).datasets
    assert_array_equal(dataset.points.x_i[:, 0], [0.9995, np.nan])
    assert_array_equal(dataset.points.x_ii[:, 0], [2e-6, 3e-6])


def test_an_azeotrope_in_two_blocks():
    (dataset,) = read(
        block(PAIR, [P], [column("Azeotropic temperature, K")], [(100, 351)]),
        block(PAIR, [P], [column("Azeotropic composition: mole fraction", WATER)], [(100, 0.1)]),
    ).datasets
    assert (dataset.kind, dataset.points.t.tolist(), dataset.points.x.tolist()) == (
        "azeotrope",
        [351],
        [[0.9, 0.1]],
    )


def test_mixed_tables_are_split_into_isotherms_or_isobars():
    rows = [(level + 0.01 * k, 0.2 * k, 320 + level / 10 + 3 * k) for k in (1, 2, 3) for level in (330, 300)]
    isotherms = read(block(PAIR, [T, x(ETHANOL)], [BUBBLE_P], rows)).datasets
    assert [(d.name[-4:], d.points.t.round().tolist()) for d in isotherms] == [
        ("#1.1", [300] * 3),
        ("#1.2", [330] * 3),
    ]
    isobars = read(block(PAIR, [P, x(ETHANOL)], [BUBBLE_T], rows)).datasets
    assert [d.points.p.round(-3).tolist() for d in isobars] == [[300e3] * 3, [330e3] * 3]


def test_a_table_at_no_fixed_level_stays_whole():
    rows = [(300 + 5 * k, 0.5, 10 + 3 * k) for k in range(6)]
    assert [len(d.points) for d in read(block(PAIR, [T, x(ETHANOL)], [BUBBLE_P], rows)).datasets] == [6]
