"""`learned` on the pairs that were held out of it, beside the published UNIFAC tables on the same datasets.

    phasedb compute --all --model learned --model unifac-dortmund --model unifac-dortmund-2 --model unifac-nist
    python -m benchmarks.learned DATABASE [SET]

SET is a model from `train --holdout`, scored with `compute --all --model learned --params SET`.
As on the scoreboard, a dataset with a failed point ranks last. Exits with 1 if a target is missed.
"""

from benchmarks.timing import race  # isort: skip

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

import phasedb
from phasedb.db.views.scoreboard import DEVIATION

RIVALS = ("unifac-dortmund", "unifac-dortmund-2", "unifac-nist")  # the targets are ratios to the first
HELD_OUT = ("held out", "unseen compound")
MISCIBLE, IMMISCIBLE = ("methanol", "ethanol", "acetone", "acetic acid"), ("hexane", "toluene", "1-butanol")
ROOM_K = 298.15


class Line(NamedTuple):
    title: str
    datasets: str  # a query on the scores
    limits: dict[str, float] = {}  # noqa: RUF012


_LOW = "kind == 'vle' and pressure_range == 'up to 500 kPa'"
_BELOW_ONE = float(np.nextafter(1, 0))
LINES = (
    Line(
        "binary VLE, AARD in P, %",
        f"{_LOW} and n_components == 2 and quantity == 'p_kpa'",
        {"median": 0.9, "p90": 0.65},
    ),
    Line(
        "binary VLE, AAD in T, K",
        f"{_LOW} and n_components == 2 and quantity == 't_k'",
        {"median": 0.9, "p90": 0.65},
    ),
    Line("infinite dilution, AAD in ln gamma", "kind == 'gamma_inf'", {"median": 0.75}),
    Line("excess enthalpy, AAD, J/mol", "kind == 'he'", {"median": 0.75}),
    Line(
        "ternary tie lines, AAD in x",
        "kind == 'lle' and n_components == 3",
        {"median": _BELOW_ONE, "failed": _BELOW_ONE},
    ),
    Line("ternary VLE, AARD in P, %", f"{_LOW} and n_components == 3 and quantity == 'p_kpa'", {"median": 1}),
    Line("ternary VLE, AAD in T, K", f"{_LOW} and n_components == 3 and quantity == 't_k'", {"median": 1}),
    Line("binary tie lines, AAD in x", "kind == 'lle' and n_components == 2"),
)

_MEMBERS = """
SELECT d.id AS dataset_id, c.tb_k, c.tc_k,
    c.component_id IN (SELECT component_id FROM v_groups WHERE group_name = 'inorganic salt') AS is_salt
FROM datasets d JOIN mixture_components k USING (mixture_id) JOIN v_components c USING (component_id)
WHERE NOT d.superseded AND d.kind NOT IN ('psat', 'density')
    AND d.id NOT IN (SELECT dataset_id FROM exclusions WHERE point IS NULL AND withdrawn_at IS NULL)"""
# Not a binodal without tie lines, say.
_CALCULABLE = """
SELECT dataset_id FROM v_set_scores s JOIN jobs j ON j.id = s.job_id
WHERE s.model = 'learned' AND coalesce(j.error, '') NOT LIKE 'No point can be calculated%'"""


def eligible_datasets(db: phasedb.Database) -> pd.Index:
    """A gas boils below 25 C, or else has a critical point below 450 K."""
    parts = db.query(_MEMBERS).astype({"tb_k": float, "tc_k": float})
    is_gas = (parts.tb_k < ROOM_K) | parts.tb_k.isna() & (parts.tc_k < 450)
    is_out = (is_gas | parts.is_salt.astype(bool)).groupby(parts.dataset_id).any()
    return is_out.index[~is_out]


def read_points(db: phasedb.Database, scores: pd.DataFrame) -> pd.DataFrame:
    """Of these jobs, in the quantity that each is scored by."""
    jobs = ",".join(map(str, scores.job_id)) or "0"
    columns = "job_id, quantity, measured, calculated, ci_low, ci_high"
    points = db.query(f"SELECT {columns} FROM v_predictions WHERE counted AND job_id IN ({jobs})")
    points = points.astype(dict.fromkeys(columns.split(", ")[2:], float)).dropna(subset=["measured", "calculated"])
    return points.merge(scores[["job_id", "quantity", "kind", "dataset_id"]])


def read_scores(db: phasedb.Database, name: str | None) -> pd.DataFrame:
    scores = db.query(f"SELECT *, {DEVIATION} AS deviation FROM v_set_scores WHERE quantity IS NOT NULL")
    is_learned = (scores.model == "learned") & (scores.params.fillna("") == (name or ""))
    scores = scores[is_learned | scores.model.isin(RIVALS) & scores.params.isna()].astype({"deviation": float})
    points = read_points(db, scores.query("kind == 'gamma_inf'"))
    in_ln = np.log(points.calculated / points.measured).abs().groupby(points.job_id).mean()
    deviation = scores.deviation.mask(scores.kind == "gamma_inf", scores.job_id.map(in_ln))
    return scores.assign(deviation=deviation.where(scores.n_failed == 0).fillna(np.inf))


def figures(scores: pd.DataFrame) -> pd.Series:
    if scores.empty:
        return pd.Series(np.nan, ["median", "p90", "failed"])
    ranked = np.sort(scores.deviation)
    p90 = ranked[(9 * len(ranked) - 1) // 10]
    return pd.Series({"median": np.median(ranked), "p90": p90, "failed": scores.n_failed.sum()})


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def words(found: pd.Series) -> str:
    return f"{found['median']:.3g}, {found.p90:.3g}, {found.failed:.0f}".replace("nan", "-")


def compare(scores: pd.DataFrame, own: pd.DataFrame, title: str) -> Iterator[tuple[str, float, float, float]]:
    """Prints the table. Yields the targets: what, the figure, and its bounds."""
    print(f"\n{title}: median, 90th percentile and failed points, on the datasets that both score\n")
    row("data", "rival", "datasets", "learned", "rival", "ratios")
    row(*["---"] * 6)
    for line in LINES:
        ours = own.query(line.datasets)
        for rival in RIVALS:
            theirs = scores[scores.model == rival].merge(ours[["dataset_id", "quantity"]])
            here, there = figures(ours[ours.dataset_id.isin(theirs.dataset_id)]), figures(theirs)
            ratios = here / there
            row(
                line.title,
                rival,
                len(theirs),
                words(here),
                words(there),
                ", ".join(f"{r:.2f}" for r in ratios).replace("nan", "-"),
            )
            if rival == RIVALS[0]:
                yield from ((f"{line.title}: ratio, {k}", ratios[k], 0, most) for k, most in line.limits.items())
        row(line.title, "none: all it scores", len(ours), words(figures(ours)), "", "")


def splits(db: phasedb.Database, name: str | None, other: str) -> bool:
    x = np.linspace(0.001, 0.999, 500)
    gamma = db.mixture([other, "water"], "learned", name).gamma(ROOM_K, x[:, None]).gamma
    return bool((np.diff(x * gamma[:, 0]) < 0).any())


def costs(db: phasedb.Database, name: str | None) -> Iterator[tuple[str, float, float, float]]:
    """As ratios of CPU time, for 10,000 states that each have their own temperature or pressure."""
    rng = np.random.default_rng(0)
    for components in (["ethanol", "water"], ["acetone", "methanol", "water"]):
        x, T = rng.dirichlet(np.ones(len(components)), 10_000), rng.uniform(300, 360, 10_000)
        mixtures = {"ours": db.mixture(components, "learned", name), "theirs": db.mixture(components, RIVALS[0])}
        for method, given in (("gamma", T), ("bubble_t", 300 * T)):
            times = race({k: partial(getattr(each, method), given, x) for k, each in mixtures.items()}, len(x))
            ratio = times["ours"].microseconds / times["theirs"].microseconds
            yield f"cost beside Dortmund: {method}, {' + '.join(components)}", ratio, 0, 3


def targets(db: phasedb.Database, name: str | None) -> Iterator[tuple[str, float, float, float]]:
    scores = read_scores(db, name)
    learned = scores.query("model == 'learned' and kind != 'psat'")
    print("Datasets that learned scores:", learned.exposure.value_counts().to_dict())
    held = learned[learned.exposure.isin(HELD_OUT)]
    unseen = held[held.exposure == "unseen compound"]
    yield from compare(scores, held, "Held-out pairs")
    list(compare(scores, unseen, "Of these, with a compound that it never saw"))

    for title, own, most in (("held out", held, 0.15), ("with an unseen compound", unseen, np.inf)):
        ionic = own.query("kind == 'gamma_inf' and ionic_liquid == 'with'")
        yield (
            f"ionic liquids, {len(ionic)} datasets {title}: median AAD in ln gamma",
            figures(ionic)["median"],
            0,
            most,
        )
    eligible = eligible_datasets(db)
    answered = eligible.isin(learned.dataset_id[learned.n > 0])
    yield (
        f"answered, % of {len(eligible)} datasets without a gas or inorganic salt",
        100 * answered.mean(),
        95,
        100,
    )
    usable = eligible.isin(db.query(_CALCULABLE).dataset_id)
    yield (
        f"of the {usable.sum()} of those that any model could be scored on",
        100 * answered[usable].mean(),
        0,
        np.inf,
    )
    points = read_points(db, held)
    yield "held-out values with an interval, %", 100 * points.ci_low.notna().mean(), 0, np.inf
    points = points.dropna(subset="ci_low")
    within = 100.0 * points.measured.between(points.ci_low, points.ci_high)
    yield f"within the 90 % interval, % of {len(points)} held-out values", within.mean(), 85, 95
    yield "of those without a gas", within[points.dataset_id.isin(eligible)].mean(), 0, np.inf
    for (kind, quantity), own in within.groupby([points.kind, points.quantity]):
        yield f"of the {len(own)} of {quantity} in {kind}", own.mean(), 0, np.inf
    wrong = [other for other in MISCIBLE + IMMISCIBLE if splits(db, name, other) != (other in IMMISCIBLE)]
    yield f"wrong on miscibility with water at 25 C: {', '.join(wrong) or 'none'}", len(wrong), 0, 0
    yield from costs(db, name)


def main(location: str, name: str | None = None) -> int:
    warnings.simplefilter("ignore")
    with phasedb.connect(location, read_only=True) as db:
        found = list(targets(db, name))
    print()
    row("target", "figure", "bounds", "")
    row(*["---"] * 4)
    missed = 0
    for what, figure, least, most in found:
        is_target, is_met = np.isfinite(most), least <= figure <= most
        missed += is_target and not is_met
        verdict = (f"{least:g} to {most:g}", "met" if is_met else "MISSED") if is_target else ("", "")
        row(what, f"{figure:.3g}", *verdict)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
