"""Constraints, weights and the binaries first, on synthetic data of known models."""

from dataclasses import replace

import numpy as np
import pytest

from phasedb.analysis.regression import Options, fit_antoine, search
from phasedb.analysis.regression.evidence import Evidence, Shown, Sign, signs
from phasedb.analysis.regression.miscibility import Penalties, held_pairs
from phasedb.analysis.regression.mixtures import mixtures_of
from phasedb.analysis.regression.plan import plan
from phasedb.analysis.regression.request import MisciblePair
from phasedb.measurements import Measurements
from phasedb.models.registry import parse_model
from phasedb.solvers import dispatch
from tests.analysis.regression_support import (
    ETHANOL_WATER,
    NRTL,
    binary,
    bubbles,
    fit,
    inputs_of,
    noisy,
    sample,
    system_of,
    tie_lines,
    values,
    warned,
)

T = 298.15
NAMES = ("heptane", "methanol", "benzene")  # as labels only
TYPE_I = {"b12": 900, "b21": 800, "b13": 50, "b31": 150, "b23": 200, "b32": 100, "alpha": 0.3}
TYPE_II = TYPE_I | {"b23": 700, "b32": 600}
SPLITTING = {"b12": 100, "b21": 850, "alpha12": 0.3}
HELD = MisciblePair(ETHANOL_WATER, "stored data", (330, 330))


def lines(truth, solute):
    solute = np.array(solute)
    return tie_lines("nrtl", NAMES, truth, T, np.column_stack([(1 - solute) / 2, (1 - solute) / 2, solute]))


def held_by_own_data(kind, points):
    """With no other data, and no predictive model."""
    found = list(signs("own", kind, points))
    span = points.t.min(), points.t.max()
    weighed = {pair: Evidence([s for at, s in found if at == pair], ["own"], *span) for pair, _ in found}
    return {pair for pair, e in weighed.items() if e.reason or (e.is_open and e.settled(None, np.nan))}


def gaps(settings, T):
    z = binary(np.linspace(0.005, 0.995, 100))
    return (dispatch.lle(system_of("nrtl", ETHANOL_WATER, settings).liquid, np.full(100, T), z).phases > 1).any()


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (1, 2, 0)])
@pytest.mark.parametrize(
    ("truth", "miscible"), [(TYPE_I, [{0, 2}, {1, 2}]), (TYPE_II, [{0, 2}])], ids=["type I", "type II"]
)
def test_tie_lines_alone_show_which_pairs_mix(truth, miscible, order):
    points = lines(truth, [0.05, 0.12, 0.2, 0.28, 0.35])
    found = held_by_own_data("lle", replace(points, x_i=points.x_i[:, order], x_ii=points.x_ii[:, order]))
    assert sorted(({order[i], order[j]} for i, j in found), key=sorted) == miscible


def test_a_boiling_curve_through_a_gap_does_not_show_a_miscible_pair():
    x = binary(np.linspace(0.02, 0.98, 25))
    for settings, expected in ((NRTL, {(0, 1)}), (SPLITTING | {"b21": 1100}, set())):
        found = dispatch.saturation("bubble_p", system_of("nrtl", ETHANOL_WATER, settings), np.full(25, 330.0), x)
        assert (found.liquids == 2).any() == (not expected)
        points = Measurements.of(25, 2, t=found.t, p=found.p, x=x, y=found.y)
        assert held_by_own_data("vle", points) == expected


@pytest.mark.parametrize(
    ("n_miscible", "split_at", "span", "held"),
    [
        (1, 300, (300, 300), False),
        (3, 300, (300, 300), True),  # the one is taken as mislabelled
        (1, 350, (300, 300), True),  # beyond a critical solution temperature
        (3, 350, (300, 345), False),
    ],
)
def test_a_measured_split_counts_where_it_was_measured(n_miscible, split_at, span, held):
    found = [Sign(f"synthetic {n}", "vle", Shown.MISCIBLE, 300, 300, 60) for n in range(n_miscible)]
    evidence = Evidence([*found, Sign("split", "lle", Shown.SPLIT, split_at, split_at)], [], *span)
    assert (bool(evidence.reason), evidence.is_open) == (held, False)


@pytest.mark.parametrize("objective", [None, "likelihood"])
def test_a_constraint_that_does_not_bind_changes_nothing(objective):
    points = noisy(bubbles("nrtl", ETHANOL_WATER, NRTL, T=330), np.random.default_rng(1), p=0.003, y=0.002)
    data = sample("vle", points, ETHANOL_WATER)
    free, held = (fit("nrtl", data, miscible=pairs, objective=objective, folds=3) for pairs in ((), (HELD,)))
    for name in ("estimates", "cost", "degrees_of_freedom", "warnings", "deviations"):
        assert getattr(held, name) == getattr(free, name)


def test_a_binding_constraint_closes_the_gap_and_is_no_datum():
    points = bubbles("nrtl", ETHANOL_WATER, SPLITTING, T=330)
    data = sample("vle", points, ETHANOL_WATER)
    free, held = (fit("nrtl", data, miscible=pairs, fixed={"alpha": 0.3}, folds=3) for pairs in ((), (HELD,)))
    assert gaps(values(free), 330)
    assert not any(gaps(values(held), T) for T in (320, 330, 340))
    assert held.degrees_of_freedom == free.degrees_of_freedom == len(points) - 2
    calculated = bubbles("nrtl", ETHANOL_WATER, values(held), T=330)
    assert held.cost == pytest.approx((((calculated.p / points.p - 1) / 0.01) ** 2).sum())
    # A fold without the constraint would come back to the exact values.
    assert (
        held.deviations["cross-validated"].overall["p_pa"].aad > 0.9 * held.deviations["after"].overall["p_pa"].aad
    )
    assert "going by stored data" in warned(held)
    assert "--may-split 'ethanol + water'" in warned(held)


def test_a_higher_alpha_fits_a_pair_that_all_but_splits():
    truth = {"b12": 620, "b21": 560, "alpha12": 0.47}
    data = sample("vle", bubbles("nrtl", ETHANOL_WATER, truth, T=330), ETHANOL_WATER)
    assert gaps(values(fit("nrtl", data)), 330)
    held = fit("nrtl", data, miscible=(HELD,))
    assert values(held) == pytest.approx(truth, rel=1e-4)
    assert "alpha12 was held at 0.47" in warned(held)
    assert "going by stored data" in warned(held)


def test_a_coefficient_that_underflows_has_finite_penalties():
    data = [sample("lle", lines(TYPE_I, [0.1]), NAMES)]
    mixtures = mixtures_of(plan(parse_model("nrtl"), data, Options()), data)
    pairs = held_pairs([MisciblePair(NAMES[1:], "unifac", (T, T), (1.0, 1.0))], mixtures)
    with np.errstate(all="ignore"):
        assert 0 < (Penalties(pairs, 1.0)(np.full((1, 6), -9000.0)) ** 2).sum() < np.inf


def test_a_constraint_that_cannot_be_met_is_said():
    data = sample("vle", bubbles("nrtl", ETHANOL_WATER, SPLITTING, T=330), ETHANOL_WATER)
    fitted = fit(
        "nrtl", data, miscible=(HELD,), fixed={"alpha": 0.3}, bounds={"b12": (100, 200), "b21": (850, 900)}
    )
    assert "no values were found that keep it so" in warned(fitted)


def test_a_pair_without_a_varied_value_is_left_alone():
    held = {key: value for key, value in TYPE_II.items() if key not in ("b13", "b31")}
    data = sample("lle", lines(TYPE_II, [0.1, 0.3]), NAMES)
    fitted = fit("nrtl", data, fixed=held, miscible=(MisciblePair(NAMES[1:], "unifac", (T, T)),))
    assert values(fitted)["b13"] == pytest.approx(TYPE_II["b13"], abs=0.1)
    assert "miscible" not in warned(fitted)


@pytest.mark.parametrize("objective", [None, "k-values", "likelihood"])
def test_a_weight_of_three_is_the_dataset_three_times(objective):
    one, other = (
        replace(
            sample("vle", bubbles("nrtl", ETHANOL_WATER, NRTL | {"b21": b}, T=330), ETHANOL_WATER), name=str(b)
        )
        for b in (600, 650)
    )
    weighted = fit("nrtl", one, other, weights={"650": 3}, objective=objective)
    repeated = fit("nrtl", one, other, other, other, objective=objective)
    assert values(weighted) == pytest.approx(values(repeated), abs=0.02)
    assert weighted.cost == pytest.approx(repeated.cost, rel=1e-4)


def test_weights_of_vapour_pressures():
    T = np.linspace(300, 380, 9)
    exact = np.exp(21 - 3400 / (T - 55))
    one, other = (
        replace(sample("psat", Measurements.of(9, 1, t=T, p=factor * exact), ("water",)), name=str(factor))
        for factor in (1, 1.008)
    )
    fitted = fit_antoine([one, other], Options(weights={"1.008": 3}))
    A, B, C = map(values(fitted).get, "ABC")
    assert A - B / (T + C) - np.log(exact) == pytest.approx(0.75 * np.log(1.008), abs=1e-5)


def binary_of(i, j):
    own = {"b12": TYPE_I[f"b{i + 1}{j + 1}"], "b21": TYPE_I[f"b{j + 1}{i + 1}"], "alpha12": 0.3}
    names = NAMES[i], NAMES[j]
    if (i, j) == (0, 1):
        return sample("lle", tie_lines("nrtl", names, own, T, [[0.5, 0.5]]), names)
    return sample("vle", bubbles("nrtl", names, own, T=330), names, (i, j))


def test_pairs_follow_their_binaries_and_the_rest_the_ternary():
    ternary = sample("lle", lines(TYPE_I | {"b13": 120}, [0.05, 0.2, 0.35]), NAMES)
    found = values(fit("nrtl", ternary, binary_of(2, 0), binary_of(1, 2), binaries_first=True))
    pairs = {key: TYPE_I[key] for key in ("b13", "b31", "b23", "b32")}
    assert {key: found[key] for key in pairs} == pytest.approx(pairs, abs=0.01)
    rest = values(fit("nrtl", ternary, fixed=pairs))
    assert found == pytest.approx(rest, abs=1)


def test_with_binaries_of_every_pair_the_ternary_is_predicted():
    ternary = sample("lle", lines(TYPE_I | {"b13": 120}, [0.05, 0.2]), NAMES)
    binaries = [binary_of(0, 1), binary_of(2, 0), binary_of(1, 2)]
    fitted = fit("nrtl", ternary, *binaries, binaries_first=True)
    assert {k: v for k, v in values(fitted).items() if k[0] == "b"} == pytest.approx(
        {k: v for k, v in TYPE_I.items() if k[0] == "b"}, abs=0.01
    )
    assert fitted.deviations["after"].by_sample[0]["x_lle"].rmsd > 1e-3
    assert fitted.degrees_of_freedom == 2 + 12 + 12 - 6
    assert "predicted and not fitted" in warned(fitted)


def test_a_better_minimum_is_not_credited_to_alpha(monkeypatch):
    truth = {"b12": 900, "b21": 800, "alpha12": 0.2988}
    data = sample("lle", tie_lines("nrtl", NAMES[:2], truth, T, [[0.5, 0.5]]), NAMES[:2])
    data = replace(data, inputs=inputs_of("nrtl", NAMES[:2], **truth))
    run, calls = search.Search.run, []

    def unlucky_at_first(self, starts):
        calls.append(found := run(self, starts))
        poor = found.values + 200
        return found._replace(values=poor, cost=self.cost(poor)) if len(calls) == 1 else found

    monkeypatch.setattr(search.Search, "run", unlucky_at_first)
    fitted = fit("nrtl", data)
    assert values(fitted) == pytest.approx(truth, rel=1e-5)
    assert "better than" not in warned(fitted)
