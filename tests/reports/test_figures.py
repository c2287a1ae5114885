"""What figures draw: the coordinates of their points and lines, against the data and other calculations."""

import warnings

import numpy as np
import pytest

from phasedb.db import datasets
from phasedb.db.engine import Store
from phasedb.errors import PhaseDBWarning
from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.mixture import Mixture
from phasedb.reports.figures.drawing import illustrate
from phasedb.reports.figures.series import read_series
from phasedb.reports.figures.ternary import CORNERS
from tests.marks import on_sqlite

pytestmark = [on_sqlite, pytest.mark.filterwarnings("error", "ignore:.*nearby disagree")]

ISOBAR, TIE_LINES = "ethanol-water-101kPa", "heptane-methanol-benzene-293K"


def drawn(figure, label, axes=0):
    return [line.get_xydata() for line in figure.axes[axes].lines if line.get_label().lstrip("_") == label]


def collection(figure, label):
    return next(each for each in figure.axes[0].collections if each.get_label() == f"_{label}")


def legend(figure):
    return [text.get_text() for each in figure.legends for text in each.texts]


def small_print(figure):
    return " ".join(" ".join(text.get_text().split()) for text in figure.texts)


def synthetic(db, folder, name, components, table):
    path = folder / f"{name}.csv"
    path.write_text(f"# name: {name}\n# components: {components}\n# source: synthetic\n{table}\n")
    with warnings.catch_warnings(action="ignore"):
        db.import_files([path])
    return name


def test_an_isobar_shows_the_measurements_and_the_bubble_and_dew_curves(db):
    figure = db.plot(ISOBAR, "nrtl")
    stored = np.array(db.sql("select x1, y1, t_k from v_points where dataset = ? order by point", [ISOBAR]).rows)
    liquid, vapour = drawn(figure, "measured")
    assert liquid == pytest.approx(stored[:, [0, 2]]) and vapour == pytest.approx(stored[:, [1, 2]])
    bubble, dew = drawn(figure, "nrtl (chemsep-nrtl)")
    mixture = db.mixture(["ethanol", "water"], "nrtl")
    assert bubble[:, 1] == pytest.approx(mixture.bubble_t(101300, bubble[:, :1]).t)
    assert dew[:, 1] == pytest.approx(mixture.dew_t(101300, dew[:, :1]).t)
    assert figure.axes[0].get_ylabel() == "$T$ / K"


def test_an_envelope_ends_at_its_critical_point(db):
    figure = db.plot("co2-butane-344K", "pr", overrides={"l12": 0.1352})
    (((x1, p),),) = drawn(figure, "critical")
    assert x1 == pytest.approx(0.717, abs=0.002)
    assert p == pytest.approx(np.nanmax(drawn(figure, "pr (l12 = 0.1352)")[0][:, 1]), rel=1e-3)
    assert figure.axes[0].get_ylabel() == "$P$ / MPa"


def test_measured_activity_coefficients_and_their_bars(db, tmp_path):
    psat = [db.mixture([name], "ideal").bubble_p(330, [1]).p[0] / 1e3 for name in ("ethanol", "water")]
    table = "T/K,P/kPa,x1,y1,u(y1)\n330,35,0.2,0.5,0.01\n330,40,0.6,0.7,0.01"
    figure = db.plot(synthetic(db, tmp_path, "made-up", "ethanol; water", table), kind="gamma")
    first, second = drawn(figure, "measured")
    assert first[:, 1] == pytest.approx([0.5 * 35 / 0.2 / psat[0], 0.7 * 40 / 0.6 / psat[0]])
    assert second[:, 1] == pytest.approx([0.5 * 35 / 0.8 / psat[1], 0.3 * 40 / 0.4 / psat[1]])
    bars = np.array(figure.axes[0].collections[0].get_segments())
    assert np.ptp(bars[..., 1], axis=1) / 2 == pytest.approx(first[:, 1] * 0.01 / np.array([0.5, 0.7]))


def test_the_terms_of_ln_gamma_are_those_of_shimoyama_et_al(db):
    figure = db.plot("toluene-octane-333K", params="shimoyama-2007", kind="terms")
    found = [
        np.interp(0.5, *drawn(figure, term, axes)[0].T)
        for axes in (0, 1)
        for term in ("heat of mixing term", "excess entropy term")
    ]
    assert found == pytest.approx([0.132, -0.027, 0.085, -0.020], abs=1e-3)


def test_a_mixture_without_data_has_a_line_of_its_own_style_for_each_temperature(db):
    figure = db.plot(components=["MTBE", "decane"], model="unifac", kind="ge", T=[300, 330, 360])
    lines, mixture = figure.axes[0].lines, db.mixture(["MTBE", "decane"], "unifac")
    for line, T in zip(lines, [300, 330, 360], strict=True):
        assert line.get_ydata() == pytest.approx(mixture.gamma(T, line.get_xdata()[:, None]).ge_rt)
    assert len({line.get_color() for line in lines}) == 3
    assert [line.is_dashed() for line in lines] == [False, True, True]
    assert legend(figure) == ["lines: unifac", "300 K", "330 K", "360 K"]


def test_a_ternary_has_the_tie_lines_of_the_job_and_a_binodal_through_its_plait_point(db):
    figure = db.plot(TIE_LINES, "nishimura")
    measured, calculated = (np.array(collection(figure, n).get_segments()) for n in ("measured", "calculated"))
    assert measured[1, 0] == pytest.approx([0.1734 + 0.0456 / 2, 0.0456 * np.sqrt(3) / 2])
    middles = np.linalg.solve(np.vstack([CORNERS.T, [1, 1, 1]]), np.vstack([measured.mean(1).T, np.ones(6)])).T
    split = db.mixture(["heptane", "methanol", "benzene"], "nishimura").lle(293.15, middles.clip(0))
    assert calculated == pytest.approx(np.stack([split.x_i, split.x_ii], axis=1) @ CORNERS, abs=1e-6)
    ((plait,),) = drawn(figure, "critical")
    for side in drawn(figure, "nishimura (nishimura-1985)"):
        assert np.linalg.norm(side[[0, -1]] - plait, axis=1).min() < 1e-12


def test_a_solubility_curve_closes_at_its_critical_solution_point(db):
    figure = db.plot("heptane-methanol-lle", "unifac-dortmund")
    ((top,),) = drawn(figure, "critical")
    first, second = drawn(figure, "unifac-dortmund")
    assert first[-1] == pytest.approx(top) and second[-1] == pytest.approx(top)
    assert top[1] == first[:, 1].max()


def test_residuals_and_parity_are_the_stored_predictions(db):
    db.compute(ISOBAR, "nrtl")
    query = "select measured, calculated from v_predictions where quantity = 't_k' order by point"
    stored = np.array(db.sql(query).rows)
    assert drawn(db.plot(ISOBAR, "nrtl", kind="parity"), "measured")[0] == pytest.approx(stored)
    residuals = drawn(db.plot(ISOBAR, "nrtl", kind="residuals"), "measured")[0]
    assert residuals[:, 1] == pytest.approx(stored[:, 1] - stored[:, 0])


def test_datasets_in_different_orders_agree(db, tmp_path):
    names = [
        synthetic(db, tmp_path, "forward", "heptane; methanol", "T/K,x1_I,x1_II\n290,0.87,0.08\n300,0.84,0.1"),
        synthetic(db, tmp_path, "backward", "methanol; heptane", "T/K,x1_I,x1_II\n290,0.92,0.13\n300,0.9,0.16"),
    ]
    for kind in ("solubility", "residuals"):
        points = drawn(db.plot(names, "unifac-lle", kind=kind), "measured")
        assert len(points) == 4 and np.array(points[:2]) == pytest.approx(np.array(points[2:]))
    turned = drawn(db.plot(names[0], components="methanol"), "measured")
    assert turned[0][:, 0] == pytest.approx([0.92, 0.9])


@pytest.mark.parametrize(
    ("dataset", "model", "kind"),
    [(ISOBAR, "nrtl", "gamma"), ("co2-butane-344K", "pr", "pxy"), (TIE_LINES, "nishimura", "ternary")],
)
def test_a_mixture_in_another_order_draws_the_same(db, location, dataset, model, kind):
    with Store(location).read() as connection:
        (series,) = read_series(connection, datasets.find(connection, [dataset]))
    orders = series.components, series.components[1:] + series.components[:1]
    same, other = (illustrate(kind, [series], [db.mixture(names, model)], labels=["m"]).figure for names in orders)
    for label in ("measured", "critical"):
        assert np.array(drawn(same, label)) == pytest.approx(np.array(drawn(other, label)), rel=2e-3)
    first, second = (np.concatenate(drawn(figure, "m")) for figure in (same, other))
    assert (np.abs(first[:, None] - second) / np.ptp(first, axis=0)).max(2).min(1).max() < 0.03


def test_infinite_dilution_keeps_its_solute_in_any_order(db, tmp_path):
    name = synthetic(db, tmp_path, "dilute", "ethanol; water", "T/K,gamma_inf\n300,4\n340,5")
    expected = db.mixture(["ethanol", "water"], "nrtl").gamma([300, 340], [0, 1]).gamma[:, 0]
    figure = db.plot(name, "nrtl", components="water")
    assert np.interp([300, 340], *drawn(figure, "nrtl (chemsep-nrtl)")[0].T) == pytest.approx(expected, rel=1e-4)
    assert "_{2}" in figure.axes[0].get_ylabel()
    parity = db.plot(name, "nrtl", components="water", kind="parity")
    assert drawn(parity, "measured")[0][:, 1] == pytest.approx(expected)


def test_a_stale_job_is_drawn_as_it_was_computed(db, location, tmp_path):
    (job,) = db.compute(ISOBAR, "nrtl").ids
    stored = db.sql("select calculated from v_predictions where quantity = 't_k' order by point").rows
    path = tmp_path / "own.csv"
    path.write_text(
        "# name: own\n# model: nrtl\ncomponent1,component2,b12/K,b21/K,alpha\nethanol,water,100,400,0.3\n"
    )
    db.import_files([path])
    db.exclude(ISOBAR, "a test", [2])
    assert db.mixture(["ethanol", "water"], "nrtl").parameter_set == "own"
    with Store(location).read() as connection:
        plan = read_plans(connection, [job])[job]
        series = read_series(connection, plan.datasets, plan.exclusions)
    figure = illustrate("parity", series, [Mixture(plan.specifications[0])]).figure
    assert drawn(figure, "measured")[0][:, 1] == pytest.approx(np.ravel(stored))


def test_excluded_points_are_marked(db):
    db.exclude(ISOBAR, "a test", [2, 5])
    figure = db.plot(ISOBAR, kind="xy")
    assert [len(drawn(figure, label)[0]) for label in ("measured", "excluded")] == [19, 2]
    assert "excluded" in legend(figure)


@pytest.mark.parametrize("dataset", [ISOBAR, TIE_LINES, "heptane-methanol-lle"])
def test_an_excluded_dataset_is_drawn_only_if_it_is_named(db, dataset):
    db.exclude(dataset, "a test")
    figure = db.plot(dataset, "unifac")
    assert drawn(figure, "excluded") and not any(map(len, drawn(figure, "measured")))
    ((system,),) = db.sql("select system from v_datasets where dataset = ?", [dataset]).rows
    assert not drawn(db.plot(components=system.split(" + "), model="unifac", T=293.15), "excluded")


def test_the_band_of_a_fit_is_its_interval(db):
    db.fit("toluene-octane-333K", "nrtl", save="fitted", folds=0)
    figure = db.plot("toluene-octane-333K", params="fitted", kind="ge")
    (curve,) = drawn(figure, "nrtl (fitted)")
    top = curve[:, 1].argmax()
    mixture = db.mixture(["toluene", "octane"], "nrtl", "fitted")
    (width,) = mixture.half_widths(lambda shifted: shifted.gamma(333.15, curve[top, :1]).ge_rt)
    (outline,) = collection(figure, "band").get_paths()
    assert outline.vertices[:, 1].max() - curve[top, 1] == pytest.approx(width, rel=0.01)
    assert "95 % confidence" in legend(figure)
    assert "95 % confidence" not in legend(db.plot(ISOBAR, "nrtl"))


def test_a_wide_band_has_no_holes(db):
    """Where it folds over, pieces that turned in opposite ways would cancel."""
    with pytest.warns(PhaseDBWarning, match="trained on ethanol . water"):
        figure = db.plot(ISOBAR, "learned")
    (band,) = collection(figure, "band").get_paths()
    corners = band.vertices.reshape(-1, 4, 2)
    turns = np.linalg.det(corners[:, 1:3] - corners[:, :1])
    assert turns.min() > -1e-9 and turns.sum() > 0 and "90 % confidence" in legend(figure)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"datasets": "mtbe-heptane-313K", "model": ["unifac", "nrtl"]}, "nrtl is not drawn: no parameters"),
        (
            {"datasets": "co2-butane-344K", "model": "ideal"},
            "ideal: a vapour pressure is extrapolated at 344.26 K",
        ),
        ({"datasets": "heptane-methanol-lle", "model": "ideal"}, "ideal: one liquid at every composition"),
        ({"datasets": "methane-propane-270K", "model": "pr", "T": 500}, "500 K: no solution"),
        ({"components": "water", "model": "pr", "T": [600, 700]}, "pr: no solution at T/K = 648"),
        ({"components": ["water", "toluene"], "model": "unifac", "T": 300, "kind": "gamma"}, "but it splits"),
        ({"datasets": TIE_LINES, "model": "ideal"}, "one phase at 6 of 6 points"),
        ({"datasets": ISOBAR, "model": ["nrtl", "nrtl"]}, "drawn once"),
    ],
)
def test_a_model_in_trouble_says_so_in_the_figure_and_in_a_warning(db, arguments, said):
    with pytest.warns(PhaseDBWarning) as caught:
        figure = db.plot(**arguments)
    assert said in small_print(figure)
    assert any(said in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("components", "table", "ordinate", "at"),
    [
        ("water", "T/K,P/kPa\n300,3.5\n350,41.7", "$P$ / kPa", (300, 3.5)),
        ("ethanol; heptane", "T/K,x1,HE/(J/mol)\n298,0.3,600\n298,0.6,500", "$h^", (0.3, 600)),
        ("ethanol; heptane; toluene", "T/K,x1,x2,HE/(J/mol)\n298,0.3,0.3,700", "$h^", (0.3, 700)),
        ("ethanol; water", "# kind: azeotrope\nT/K,P/kPa,x1\n351.3,101.3,0.89", "$x_1 = y_1$", (351.3, 0.89)),
        ("ethanol; water", "# kind: azeotrope\nP/kPa,x1\n101.3,0.89", "$x_1 = y_1$", (101.3, 0.89)),
        ("ethanol; water", "T/K,P/kPa,x1\n330,39,0.5\n340,62,0.5\n350,94,0.5", "$P$ / kPa", (330, 39)),
        ("ethanol; water", "T/K,P/kPa,x1\n330,36,0.3\n340,62,0.5\n350,95,0.7", "$P$ / kPa", (330, 36)),
        ("ethanol; water", "T/K,P/kPa,x1\n330,18,0.004\n330,19,0.009", "$P$ / kPa", (0.004, 18)),
        ("toluene; water", "T/K,x1_I,x1_II\n298,0.9975,0.0001", "$T$ / K", (0.9975, 298)),
        ("ethanol; water; acetone", "T/K,P/kPa,x1,x2\n330,70,0.3,0.4\n330,80,0.2,0.3", "$T$ / K", (1, 330)),
        (
            "toluene; water; ethanol; acetone",
            "T/K,x1_I,x2_I,x3_I,x1_II,x2_II,x3_II\n298,0.8,0.02,0.06,0.001,0.9,0.07",
            "$x_{4}$ in liquid II",
            (0.12, 0.029),
        ),
    ],
)
def test_every_kind_of_dataset_has_a_figure(db, tmp_path, components, table, ordinate, at):
    name = synthetic(db, tmp_path, "made-up", components, table)
    figure = db.plot(name)
    assert figure.axes[0].get_ylabel().startswith(ordinate)
    assert drawn(figure, "measured")[0][0] == pytest.approx(at)
    with warnings.catch_warnings(action="ignore", category=PhaseDBWarning):
        assert any("unifac" in entry for entry in legend(db.plot(name, "unifac")))


def test_a_temperature_picks_its_isotherm(db, tmp_path):
    table = "T/K,P/kPa,x1\n320,22,0.2\n320,26,0.6\n340,56,0.2\n340,64,0.6"
    name = synthetic(db, tmp_path, "made-up", "ethanol; water", table)
    assert len(drawn(db.plot(name), "measured")) == 2
    for figure in (db.plot(name, T=340), db.plot(components=["ethanol", "water"], T=340)):
        assert np.concatenate(drawn(figure, "measured")).tolist() == [[0.2, 56], [0.6, 64]]
