"""The common scale, on made-up statistics."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasedb.analysis.deviations import Statistic
from phasedb.analysis.ranking import coverage, scores
from phasedb.measurements import Measurements

POINTS = {"d": Measurements.of(10, 2, t=300, p=1e5)}


def pressures(errors_pct, n_failed=0):
    errors = np.array(errors_pct, dtype=float)
    mean, largest = errors.mean(), 1e3 * errors.max()
    return {("d", "p_pa"): Statistic("p_pa", len(errors), n_failed, 1e3 * mean, mean, None, None, largest)}


def test_quantities_share_one_scale():
    results = pressures([2] * 10) | {("d", "y"): Statistic("y", 5, 0, 0.005, None, None, None, 0.005)}
    score = scores({"a": results}, POINTS)["a"]
    assert score.value == pytest.approx((10 * 2 + 5 * 0.5) / 15)
    assert score[1:4] == (10, 0, {"p_pa": 2, "y": 0.005})


@given(st.lists(st.floats(0, 5000), min_size=2, max_size=10), st.data())
def test_failing_on_the_hardest_points_never_pays(errors, data):
    dropped = data.draw(st.integers(1, len(errors) - 1))
    found = scores({"all": pressures(errors), "easy": pressures(sorted(errors)[:-dropped], dropped)}, POINTS)
    assert found["easy"].value >= found["all"].value * (1 - 1e-12)
    assert found["easy"].n_failed == dropped


def test_a_dataset_without_results_has_failed_throughout():
    assert scores({"a": pressures([1] * 10), "b": {}}, POINTS)["b"][:3] == (100, 0, 10)


def test_one_bad_dataset_is_named_and_leaves_the_typical_error_alone():
    def score(**errors):
        results = {(name, "p_pa"): pressures(each)["d", "p_pa"] for name, each in errors.items()}
        return scores({"a": results}, dict.fromkeys(errors, POINTS["d"]))["a"]

    spoilt = score(good=[2] * 10, fair=[4] * 10, bad=[60] * 5)
    assert (spoilt.value, spoilt.typical_error) == pytest.approx((14.4, 4))
    assert spoilt.outsize() == [("bad", pytest.approx(300 / 360), 0.2)]
    assert score(large=[20] * 10, small=[15] * 2).outsize() == []
    assert score(exact=[0.01] * 10, good=[1] * 10).outsize() == score(alone=[50] * 10).outsize() == []


def test_coverage_follows_the_named_component():
    first = Measurements.of(2, 2, t=[300, 310], x=[[0.2, 0.8], [0.3, 0.7]])
    second = Measurements.of(1, 2, t=290, x_i=[0.9, 0.1], x_ii=[0.4, 0.6])
    assert coverage([(first, 0), (second, 1)]) == (290, 310, None, None, 0.1, 0.6)
