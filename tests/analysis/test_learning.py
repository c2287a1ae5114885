"""Training, on synthetic measurements that a known model gives."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from phasedb.analysis import learning
from phasedb.analysis.learning import losses, member, teacher, training
from phasedb.analysis.learning.calibration import Errors, calibrated
from phasedb.analysis.learning.holdout import trained_series
from phasedb.analysis.learning.syllabus import syllabus_of
from phasedb.errors import PhaseDBError
from phasedb.measurements import Measurements
from phasedb.models.activity.learned import Learned
from phasedb.models.scatter import SOURCES
from phasedb.solvers import dispatch
from tests.support import (
    learned_values,
    liquid,
    liquid_inputs,
    make_inputs,
    shipped_network,
    unifac_table,
    unifac_values,
    vapor_pressures,
)

NAMES = ("water", "ethanol", "toluene", "acetone", "hexane", "1-butanol")
T, X = np.full(4, 320.0), np.array([[0.1, 0.9], [0.4, 0.6], [0.7, 0.3], [0.9, 0.1]])

pytestmark = pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")


def corpus_of(*series, names=NAMES):
    values = learned_values(names) | vapor_pressures(NAMES) | unifac_values("unifac-dortmund", NAMES)
    return learning.Corpus(
        list(names), make_inputs(names, values | unifac_table("unifac-dortmund-2")), list(series)
    )


def dilution(components, gamma=2.0, article="synthetic"):
    x = np.eye(len(components))[-1]
    return learning.CorpusSeries(
        "", "gamma_inf", components, Measurements.of(1, len(x), t=320, x=x, gamma_inf=gamma), article
    )


def ln_dilute(network, *names):
    model = Learned.build(make_inputs(names, learned_values(names, network)))
    return model.at(T[:1]).ln_gamma(np.array([[0.0], [1.0]]))[0, 0]


def shipped_liquid(corpus, systems, tweak=0.0):
    """Its first member, as training evaluates it."""
    syllabus = syllabus_of(corpus, [0], shipped_network(), 1, rng := np.random.default_rng(0))
    first = training._inherited(shipped_network(), len(syllabus.vocabulary))[0]
    weights, systems = {name: torch.tensor(values) for name, values in first.items()}, np.array([systems])
    return member.liquid_of(member.coefficients(weights, syllabus, systems, rng) + tweak, syllabus, systems)


def first_member(names):
    inputs = liquid_inputs("learned", names, vapor_pressures(names))
    system, molecules = Learned.build_system(inputs, ""), inputs.assignments("environments")
    own = shipped_network().coefficients([tuple(sorted(each.items())) for each in molecules])[0]
    return system.with_liquid(replace(system.liquid, coefficients=own[..., None]))


def test_training_and_prediction_share_their_equations():
    x, temperatures = np.random.default_rng(0).dirichlet(np.ones(3), 4), np.array([280.0, 320, 360, 420])
    trained, predicted = shipped_liquid(corpus_of(dilution((0, 1))), (0, 1, 2)), first_member(NAMES[:3]).liquid
    states = [torch.tensor(values[None], dtype=torch.float32) for values in (temperatures, x)]
    assert_allclose(trained.ln_gamma(*states)[0], predicted.at(temperatures).ln_gamma(x.T).T, atol=1e-4)
    assert_allclose(trained.h_excess(*states)[0], predicted.h_excess(temperatures, x.T), atol=1)


def _own_answers(lesson):
    components = (0, 5) if lesson in ("tie line", "solubility") else (1, 3)
    system = first_member([NAMES[i] for i in components])
    boiling, excess = dispatch.saturation("bubble_p", system, T, X), dispatch.excess(system.liquid, T, X)
    split, pure = dispatch.solubility(system.liquid, T, X), np.tile([0.0, 1.0], (4, 1))
    kind, values = {
        "boiling": ("vle", {"x": X, "p": boiling.p, "y": boiling.y}),
        "enthalpy": ("he", {"x": X, "he": excess.he}),
        "dilution": ("gamma_inf", {"x": pure, "gamma_inf": dispatch.excess(system.liquid, T, pure).gamma[:, 0]}),
        "tie line": ("lle", {"x_i": split.x_i, "x_ii": split.x_ii}),
        "solubility": ("lle", {"x_i": split.x_i}),
    }[lesson]
    return learning.CorpusSeries("", kind, components, Measurements.of(4, 2, t=T, **values), "synthetic")


@pytest.mark.parametrize("lesson", ["boiling", "enthalpy", "dilution", "tie line", "solubility"])
def test_a_loss_vanishes_for_the_model_that_made_the_data_and_for_no_other(lesson):
    corpus, rng = corpus_of(_own_answers(lesson)), np.random.default_rng(0)
    systems, points = syllabus_of(corpus, [0], shipped_network(), 1, rng).lessons[lesson].drawn(1, rng)
    torch.manual_seed(0)
    points = {name: torch.from_numpy(values) for name, values in points.items()}
    right, *wrong = (losses.LOSSES[lesson](shipped_liquid(corpus, systems[0], d), points) for d in (0, -0.1, 0.1))
    assert right < 0.03 * min(wrong)


def test_the_teacher_is_the_mean_of_both_dortmund_tables():
    pairs, points = teacher.taught(corpus_of().inputs, np.ones(len(NAMES)), 5, np.random.default_rng(1))
    assert len(pairs)
    for k, pair in enumerate(pairs):
        both = [liquid(table, [NAMES[i] for i in pair]) for table in teacher.TABLES]
        t, x = points["t"][k], points["x"][k].T
        assert_allclose(points["ln_gamma"][k].T, np.mean([each.at(t).ln_gamma(x) for each in both], 0), atol=1e-9)
        assert_allclose(points["he"][k], np.mean([each.h_excess(t, x) for each in both], 0), atol=1e-4)


_SYSTEMS = [*combinations(range(6), 2), *combinations(range(6), 3)]


@given(
    measured=st.lists(st.tuples(st.sampled_from(_SYSTEMS), st.integers(0, 60)), min_size=1, max_size=40),
    fraction=st.floats(0, 1),
)
def test_a_held_out_dataset_has_a_pair_that_is_in_no_trained_one(measured, fraction):
    series = [dilution(system, article=f"synthetic {k}") for system, k in measured]
    corpus = learning.Corpus(list(NAMES), make_inputs(NAMES, learned_values(NAMES)), series)
    trained = trained_series(corpus, fraction, ())
    seen = {pair for i in trained for pair in corpus.pairs(series[i])}
    assert [i for i, each in enumerate(series) if seen.issuperset(corpus.pairs(each))] == trained
    assert len(trained_series(corpus, 0, ())) == len(series)


def test_an_interrupted_training_resumes_to_the_same_model(tmp_path, monkeypatch):
    monkeypatch.setattr(training, "STINT", 2)
    corpus, schedule, stints = corpus_of(dilution((1, 0))), learning.Schedule(3, 0, 4, 1), []

    def interrupt(done):
        if done:
            raise KeyboardInterrupt

    def launch(function, stint):
        stints.append(stint.steps)
        return lambda: function(stint)

    with pytest.raises(KeyboardInterrupt):
        learning.train(corpus, schedule, None, interrupt, tmp_path)
    resumed = learning.train(corpus, schedule, None, None, tmp_path, launch)
    assert stints == [range(2, 4)]
    assert resumed == learning.train(corpus, schedule) != learning.train(corpus, schedule._replace(seed=4))


def test_a_continued_model_follows_the_lab_resists_a_slip_and_keeps_the_rest():
    whole = shipped_network()
    parent = type(whole).of({name: each[:1] for name, each in whole.stored_weights.items()}, whole.about, {})
    names, new = (*NAMES, "CCOC(=O)C1CC1"), ("CCOC(=O)C1CC1", "ethanol")
    measured = ln_dilute(parent, *new) + 0.5
    series = [dilution((6, 1), np.exp(measured) * slip) for slip in (1, 1, 1000)]
    child = learning.train(corpus_of(*series, names=names), learning.Schedule(holdout=0, steps=40), parent)
    assert ln_dilute(child, *new) == pytest.approx(measured, abs=0.1)
    for pair in (("ethanol", "water"), ("hexane", "toluene"), ("acetone", "hexane")):
        assert ln_dilute(child, *pair) == pytest.approx(ln_dilute(parent, *pair), abs=0.05)
    assert child.pairs == parent.pairs | {new}


def test_data_that_teach_nothing_are_refused_with_the_reason():
    with pytest.raises(PhaseDBError, match="inorganic salt"):
        learning.train(corpus_of(dilution((0, 6)), names=(*NAMES, "[Na+].[Cl-]")), learning.Schedule())


def test_calibration_finds_the_90_percent_interval_of_normal_errors():
    rng = np.random.default_rng(0)
    variances = np.eye(len(SOURCES))[:, :1] * rng.uniform(0.1, 4, (200, 1, 20))
    errors = [Errors("synthetic", False, np.abs(rng.normal(0, 2 * np.sqrt(v[0]))), v) for v in variances]
    assert calibrated(errors)[SOURCES[0]] == pytest.approx(2 * 1.645, rel=0.05)
    assert calibrated(errors[:10]) is None
    assert calibrated([each._replace(sizes=np.empty(0)) for each in errors]) is None
