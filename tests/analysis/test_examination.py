"""The examination, on synthetic data. NRTL with alpha = 0 is Margules' equation, g^E/RT = A x1 x2 at 330 K."""

from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasedb.analysis.examination import examine, wording
from phasedb.analysis.examination.subject import ExaminedData, FittedModel, systems_of
from phasedb.measurements import Measurements
from phasedb.models.parameters import Slot
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.models.registry import parse_model
from tests.analysis.regression_support import ETHANOL_WATER, binary
from tests.support import make_inputs, vapor_pressures

T = 330.0
X = np.linspace(0.025, 0.975, 39)
TERNARY = (*ETHANOL_WATER, "cyclohexane")


def psat(t=T):
    return np.exp(VaporPressures.build(list(vapor_pressures(ETHANOL_WATER).values())).ln_p(np.array([t])))


def isotherm(a, t=T, fitted=False, with_y=True, factor=1.0):
    """Flat where the liquid splits."""
    x = binary(np.where(abs(X - 0.5) < 0.5 - solubility(a), solubility(a), X) if a > 2 else X)
    partial = x * np.exp(a * x[:, ::-1] ** 2) * psat(t).T
    p = partial.sum(1)
    y = partial / p[:, None] if with_y else np.nan
    return ExaminedData(
        "vle", ETHANOL_WATER, Measurements.of(len(X), 2, t=t, p=factor * p, x=binary(X), y=y), fitted
    )


def solubility(a):
    x = 0.0
    for _ in range(500):
        x = 1 / (1 + np.exp(a * (1 - 2 * x)))
    return x


def liquids(x, names=ETHANOL_WATER, fitted=False):
    return ExaminedData("lle", names, Measurements.of(1, 2, t=T, x_i=[1 - x, x], x_ii=[x, 1 - x]), fitted)


def margules(a, *evidence, names=ETHANOL_WATER, miscible=None, inputs=None):
    values = {}
    for pair in combinations(range(len(names)), 2):
        values |= {Slot("b", pair): a * T / 2, Slot("b", pair[::-1]): a * T / 2, Slot("alpha", pair): 0.0}
    estimates = [SimpleNamespace(slot=slot, value=value) for slot, value in values.items()]
    fit = SimpleNamespace(components=names, temperatures=np.array([T]), estimates=estimates)
    own = ExaminedData("lle", names, Measurements.of(0, len(names)), True)
    kept = {frozenset(names): miscible} if miscible else {}
    return FittedModel(
        parse_model("nrtl"), fit, [inputs or make_inputs(names, vapor_pressures(names))], [own, *evidence], kept
    )


def found(subject, aspect, **where):
    (findings,) = examine([subject])
    return [f for f in findings if f.aspect == aspect and all(getattr(f, k) == v for k, v in where.items())]


def warnings(subject):
    return wording.warnings(examine([subject])[0])


def test_pairs_are_those_of_a_dataset_and_the_whole_needs_them_all():
    assert systems_of(["ab", "cb"]) == [("a", "b"), ("b", "c")]
    assert systems_of(["ab", "cb", "ca"])[-1] == ("a", "b", "c") == systems_of(["ab", "cba"])[-1]
    assert systems_of(["a"]) == []


@settings(max_examples=10)
@given(st.floats(-1.5, 1.8))
def test_the_model_behind_the_data_has_no_defect(a):
    (findings,) = examine([margules(a, isotherm(a), isotherm(a, with_y=False))])
    assert not wording.warnings(findings)
    limits = [f.calculated for f in findings if f.aspect == "infinite dilution"]
    assert limits == pytest.approx([np.exp(a)] * 2)
    assert [f.deviation for f in findings if f.aspect == "deviation"] == pytest.approx([0, 0], abs=1e-7)


def test_a_gap_is_a_fact_unless_something_shows_that_the_pair_mixes():
    (gap,) = found(margules(3), "gap")
    assert (gap.calculated, gap.calculated_to) == pytest.approx((solubility(3), 1 - solubility(3)))
    assert not gap.defect
    assert not found(margules(3, isotherm(3)), "gap")[0].defect  # VLE across two liquids
    assert found(margules(3, miscible=(300, 330)), "gap")[0].defect
    assert not found(margules(3, miscible=(340, 360)), "gap")[0].defect
    assert found(margules(3, isotherm(1)), "gap")[0].defect
    assert not found(margules(3, isotherm(1, with_y=False)), "gap")[0].defect  # P alone does not tell
    assert not found(margules(3, isotherm(1), liquids(0.07)), "gap")[0].defect


def test_a_pair_that_barely_mixes_when_hot_may_split_when_cool():
    hot = isotherm(1.7, t=400)
    assert not found(margules(2.2, hot), "gap")[0].defect
    assert found(margules(3, hot), "gap")[0].defect  # this gap reaches up to the data


def test_a_huge_limiting_coefficient_is_a_defect_of_a_miscible_pair():
    assert not warnings(margules(8))
    assert any("gamma-infinity of water 2,981" in text for text in warnings(margules(8, isotherm(0.5))))


@pytest.mark.parametrize("with_y", [True, False])
def test_the_azeotrope_is_set_beside_that_of_the_data(with_y):
    def azeotrope(a):
        return 0.5 + np.log(psat()[0, 0] / psat()[1, 0]) / (2 * a)

    (right,) = found(margules(1.8, isotherm(1.8, fitted=True, with_y=with_y)), "azeotrope")
    assert right.calculated == pytest.approx(azeotrope(1.8))
    assert right.measured == pytest.approx(azeotrope(1.8), abs=0.001 if with_y else 0.03)
    assert not right.defect
    for a in (0.9, 0.5):
        (wrong,) = found(margules(a, isotherm(1.8, with_y=with_y)), "azeotrope")
        assert wrong.defect
        assert wrong.calculated == (pytest.approx(azeotrope(a)) if azeotrope(a) < 1 else None)


def test_an_azeotrope_that_the_data_lack_is_a_defect_unless_they_are_far_away():
    assert "the data have none there" in warnings(margules(1.8, isotherm(0)))[0]
    assert not warnings(margules(1.8, isotherm(0, t=400)))


def test_stated_azeotropes_count_in_any_order_of_the_components():
    points = Measurements.of(1, 2, t=T, x=[0.1, 0.9])
    (finding,) = found(margules(1.8, ExaminedData("azeotrope", ETHANOL_WATER[::-1], points, False)), "azeotrope")
    assert (finding.component, finding.measured, finding.defect) == ("ethanol", 0.9, True)


def test_it_takes_a_majority_of_the_datasets_near_the_fitted_range():
    own, good, bad = isotherm(1, fitted=True), isotherm(1), isotherm(1, factor=2)
    assert not warnings(margules(1, own, bad))
    assert not warnings(margules(1, good, good, bad))
    assert warnings(margules(1, own, bad, bad)) == [
        "ethanol + water: P off by 50 %, in the median of 2 other datasets at 330 K"
    ]
    far = isotherm(1, t=400, factor=2)
    (extrapolated,) = found(margules(1, far, far), "deviation", quantity="p_pct")
    assert (extrapolated.data, extrapolated.defect, extrapolated.deviation > 50) == ("outside", False, True)


def test_traces_are_compared_as_ratios():
    subject = margules(8, liquids(solubility(8) / 19, fitted=True))
    assert [f.deviation for f in found(subject, "solubility", defect=True)] == pytest.approx([19, 19])
    assert "solubility of ethanol 19 times too high" in warnings(subject)[0]
    assert not warnings(margules(8, liquids(solubility(8) / 2)))
    assert "no split" in warnings(margules(1, liquids(0.01)))[0]

    measured = Measurements.of(1, 2, t=T, x=[0, 1], gamma_inf=3 * np.e)
    subject = margules(1, ExaminedData("gamma_inf", ETHANOL_WATER[::-1], measured, False))
    assert "gamma-infinity of water 3 times too low" in warnings(subject)[0]


def test_three_liquids_are_a_defect_unless_no_two_components_mix():
    def three(a, *evidence):
        return found(margules(a, *evidence, names=TERNARY), "three liquids")[0]

    assert (three(2.2).calculated, three(2.2).defect) == (0, False)
    apart = [liquids(solubility(4), pair) for pair in combinations(TERNARY, 2)]
    assert three(4, *apart[:2]).defect
    assert three(4, *apart).calculated > 0.5
    assert not three(4, *apart).defect


def test_what_lacks_vapour_pressures_or_cannot_be_calculated_is_skipped(monkeypatch):
    bare = margules(3, isotherm(1), inputs=make_inputs(ETHANOL_WATER))
    (skipped,) = found(bare, "skipped")
    assert "vapour pressure" in skipped.remark
    assert found(bare, "gap")[0].defect

    broken, sound = margules(1), margules(1.8, isotherm(1.8))
    alone = examine([sound])
    model = broken.built(ETHANOL_WATER, True)
    monkeypatch.setitem(broken._built, (ETHANOL_WATER, True), replace(model, psat=VaporPressures(())))
    together = examine([broken, sound])
    assert [f.aspect for f in together[0]] == ["gap", "infinite dilution", "infinite dilution", "skipped"]
    assert list(wording.summary(together[1])) == list(wording.summary(alone[0]))
