"""Which model to trust for a mixture. A ranking is no job itself: it is read off fit and compute jobs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection

from phasedb.analysis.kinds import ANSWERED_BY_ALL
from phasedb.analysis.prediction import choose_methods, needs_vapor
from phasedb.analysis.ranking import RANKED, Coverage, Score, coverage, scores, typical
from phasedb.db import datasets
from phasedb.db.catalog import Catalog
from phasedb.db.datasets import DatasetInfo
from phasedb.db.engine import Store
from phasedb.db.parameter_sets import slug
from phasedb.db.query import Rows, fetch
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.plans import Plan, load_tasks
from phasedb.jobs.engine.tasks import JobSample, Request
from phasedb.jobs.engine.workers import Progress, Workers
from phasedb.jobs.fit import saving
from phasedb.jobs.rank import verdict
from phasedb.jobs.rank.candidates import (
    PREDICTIVE,
    Candidate,
    Target,
    first_fits,
    further_fits,
    too_slow,
    with_dimers,
)
from phasedb.jobs.rank.similar import similar
from phasedb.jobs.rank.trials import Trial, run_trials
from phasedb.physics import T25
from phasedb.records import PRIORITY_FITTED
from phasedb.selection import naming
from phasedb.selection.resolver import Resolver
from phasedb.selection.specification import Specification
from phasedb.tabular import Columnar, Tabular, columnar

DEVIATIONS = [f"aard_{each.name}_pct" if each.relative else f"aad_{each.column}" for each in RANKED.values()]
COLUMNS = (
    "rank",
    "model",
    "parameter_set",
    "score",
    "n",
    "n_failed",
    *DEVIATIONS,
    *Coverage._fields,
    "job_id",
    "note",
)
LARGE = 300  # points; with more, or with over two components, the slowest fits are left out
LEFT_OUT = "left out of a ranking this large, to save time; `phasedb fit` tries it"
FEW = 0.05  # of the points: so many above a critical temperature count in the score, but bar no model
FIRST_SHARE = 0.7  # of the time, for the first round of fits


@dataclass(frozen=True)
class Ranking(Tabular):
    """`table` has a row for each candidate, the best first. The next three go into `Database.mixture`.

    If no model is `usable`, nothing is saved, and they name the least bad one that needs no fit, if there is one.
    """

    table: Rows
    model: str
    parameter_set: str | None
    overrides: dict[str, float]
    components: tuple[str, ...]
    basis: str  # the data that the scores rest on, in words
    warnings: tuple[str, ...]  # about the data, and of the jobs of the best candidate
    usable: bool = True  # if not, the first warning says why

    def _columnar(self) -> Columnar:
        return columnar(*self.table)

    def _caption(self) -> str:
        return ". ".join((f"Based on {self.basis}", *self.warnings))


class _Field(NamedTuple):
    """What is to be tried, and on what."""

    names: tuple[str, ...]
    ids: tuple[int, ...]
    candidates: list[Candidate]
    refused: Mapping[Candidate, str]
    samples: list[list[JobSample]]  # the mixture's own; or those of each similar binary
    basis: str
    covered: Coverage | None = None  # None: the samples are those of other mixtures


def _samples(connection: Connection, infos: Sequence[DatasetInfo]) -> list[JobSample]:
    """Without excluded points, and without datasets that `fit` and `compute` cannot both use."""
    infos = [info for info in infos if info.kind in ANSWERED_BY_ALL and not info.at_partial_pressure]
    standing, blank = datasets.standing_exclusions(connection), Specification((), (), "", None, {})
    plan = Plan(Request(""), infos, [blank] * len(infos), [standing.get(i.id, {}) for i in infos])
    (task,) = load_tasks(connection, [plan])
    return [
        sample
        for sample in task.samples
        if choose_methods(sample.kind, sample.points)[
            ~(sample.points.x >= 1).any(1) | (sample.kind != "vle")
        ].any()
    ]


def _counted(n: int, one: str, many: str) -> str:
    return f"{n:,} {one if n == 1 else many}"


def _with_data(target: Target, infos: Sequence[DatasetInfo], samples: list[JobSample]) -> _Field:
    notes = []
    liquids = [sample for sample in samples if not needs_vapor(sample.kind)]
    if len(samples) > len(liquids) > 0 and all(target.refusal(each) for each in PREDICTIVE):
        notes.append(f"; {len(samples) - len(liquids)} with a vapour are left out, for want of vapour pressures")
        samples = liquids
    if unusable := len(infos) - len(samples) if not notes else 0:
        notes.append(f"; {unusable} more have no point that can be compared")
    with_vapor, kept = len(samples) > len(liquids), {sample.name for sample in samples}
    infos = [info for info in infos if info.name in kept]
    if not with_vapor:
        notes.append("; none has a vapour, so the choice is untested for VLE")

    def span(chosen: Sequence[JobSample]) -> Coverage:
        first = target.ids[0]
        return coverage((s.points, s.components.index(first) if first in s.components else None) for s in chosen)

    low, high = span(samples)[:2]
    fits = first_fits((high or 0) - (low or 0), any(sample.kind == "he" for sample in samples))
    candidates = [*target.published(), *PREDICTIVE, *fits]
    if with_vapor and target.has_dimers():
        candidates = with_dimers(candidates)
    reasons = {c: target.unfittable(c, infos) if c.fitted else target.refusal(c, with_vapor) for c in candidates}
    whole = [sample for sample in samples if len(sample.components) == len(target.ids)]
    if len(whole) < len(samples):
        notes.insert(0, f", {len(whole) or 'none'} of them of the whole mixture")
    basis = f"{sum(len(s.points) for s in samples):,} points in {_counted(len(samples), 'dataset', 'datasets')}"
    refused = {candidate: reason for candidate, reason in reasons.items() if reason}
    return _Field(
        target.names, target.ids, candidates, refused, [samples], basis + "".join(notes), span(whole or samples)
    )


def _without_data(connection: Connection, target: Target, usable: Sequence[DatasetInfo]) -> _Field:
    predictive = [each for each in PREDICTIVE if each.model != "unifac-lle"]  # which is not made for VLE
    if target.has_dimers():
        predictive = with_dimers(predictive)
    refused = {each: reason for each in predictive if (reason := target.refusal(each))}
    if len(refused) == len(predictive):
        raise PhaseDBError(
            f"No data of {' + '.join(target.names)} are stored, and no predictive model can be built. "
            f"{predictive[0].model}: {refused[predictive[0]]}"
        )
    found = similar(target, [each for each in predictive if each not in refused], usable)
    samples = [own for infos in found.datasets if (own := _samples(connection, infos))]
    published = {
        each: target.refusal(each) or "published; no stored data can judge it" for each in target.published()
    }
    basis = "no data of this mixture, and no similar mixture: the choice follows common experience"
    if samples:
        binaries = _counted(len(samples), "stored binary", "stored binaries")
        basis = f"no data of this mixture, but the median over {binaries} {found.likeness}"
    return _Field(target.names, target.ids, [*predictive, *published], refused | published, samples, basis)


def _field(store: Store, names: Sequence[str]) -> _Field:
    if len(names) < 2:
        raise PhaseDBError("A ranking is for a mixture. Name at least two components")
    found = naming.components_named(store, names)
    with store.read() as connection:
        catalog = Catalog(connection)
        components = [naming.in_catalog(catalog, each) for each in found]
        naming.require_distinct(components)
        target = Target(Resolver(catalog), [part.id for part in components])
        usable = list(datasets.usable(connection))
        own = [info for info in usable if len(info.components) > 1 and set(info.components) <= set(target.ids)]
        own.sort(key=lambda info: (-len(info.components), info.name))
        if own and (samples := _samples(connection, own)):
            return _with_data(target, own, samples)
        return _without_data(connection, target, usable)


def _ranked(trials: Mapping[Candidate, Trial], samples: Sequence[Sequence[JobSample]]) -> dict[Candidate, Score]:
    """The best first, and those with an objection last; equals stay in the order in which they were tried."""
    by_mixture = []
    for own in samples:
        points = {sample.name: sample.points for sample in own}
        results = {
            candidate: {cell: statistic for cell, statistic in trial.results.items() if cell[0] in points}
            for candidate, trial in trials.items()
            if not trial.problem
        }
        if found := scores(results, points):
            by_mixture.append(found)
    scored = {each: typical([found[each] for found in by_mixture]) for each in (by_mixture or [{}])[0]}
    answering = (item for item in scored.items() if item[1].n)
    return dict(
        sorted(answering, key=lambda item: (bool(trials[item[0]].objection), float(f"{item[1].value:.4g}")))
    )


def _doubts(store: Store, samples: Sequence[JobSample]) -> list[str]:
    """What the stored checks hold against the data. Bad data favour the model that bends to them."""
    with store.read() as connection:
        found = fetch(connection, "SELECT dataset FROM v_quality WHERE status = 'failed' OR n_disagreeing > 0")
    if doubted := sorted({name for (name,) in found.rows} & {sample.name for sample in samples}):
        return [
            f"The ranking rests on datasets that fail a check or disagree with others: {'; '.join(doubted)}. "
            "`phasedb check` says why; exclude those that you distrust, and rank again"
        ]
    return []


def _save(store: Store, names: Sequence[str], trial: Trial) -> str:
    """Below every other set, so that a ranking changes no answer that the database gave before."""
    name = "_".join(["rank", *map(slug, sorted(names)), trial.input_hash[:8]])
    with store.write() as connection:
        saving.save(connection, trial.job_ids[0], name, PRIORITY_FITTED)
    return name


def _row(place: int | None, each: Candidate, trial: Trial, score: Score | None, field: _Field) -> list[Any]:
    if each.fitted:
        note = f"fitted: {', '.join(trial.varied)}; cross-validated"
    else:
        note = "published" if each.params else "predictive" + ", with l = 0" * bool(each.overrides)
    if field.covered is None:
        note += f"; on {_counted(len(field.samples), 'similar mixture', 'similar mixtures')}"
    if seen := trial.trained_on:
        pairs = ", ".join(seen) if field.covered else f"{len(seen)} of them"
        note += f"; trained on {pairs}, so the score flatters it"
    job_id = trial.job_ids[0] if len(trial.job_ids) == 1 else None
    if score is None:
        figures: Sequence[Any] = [None] * (3 + len(RANKED) + len(Coverage._fields))
        note = trial.problem or ("no answer at any point" if field.samples else note)
        note = f"{' '.join(['fitting', ', '.join(each.vary)]).strip()}: {note}" if each.fitted else note
    else:
        figures = [*score[:3], *map(score.deviations.get, RANKED), *(field.covered or Coverage())]
    if trial.objection and not trial.problem:
        place, note = None, f"{note}; cannot win: {trial.objection}"
    return [place, trial.model or each.model, each.params, *figures, job_id, note]


def _hottest(field: _Field) -> dict[int, tuple[float, str]]:
    """By component, a temperature that only a few of its points with a vapour exceed, and a dataset of it."""
    boiling = [sample for own in field.samples for sample in own if needs_vapor(sample.kind)]
    if field.covered is None:
        tops = [float(np.nanmax(sample.points.t, initial=0)) for sample in boiling]
        return dict.fromkeys(field.ids, (median(tops or [T25]), "a usual measurement"))

    def top(component: int) -> tuple[float, str]:
        own = (sample for sample in boiling if component in sample.components)
        points = sorted((T, sample.name) for sample in own for T in np.nan_to_num(sample.points.t).tolist())
        return points[-1 - int(FEW * len(points))] if points else (0, "")

    return {i: top(i) for i in field.ids}


def _tried(store: Store, field: _Field, workers: Workers, progress: Progress | None) -> dict[Candidate, Trial]:
    samples = [sample for own in field.samples for sample in own]
    large = len(field.names) > 2 or sum(len(sample.points) for sample in samples) > LARGE
    trials: dict[Candidate, Trial] = {}
    hottest = _hottest(field)

    def attempt(candidates: Sequence[Candidate], start: float, end: float) -> None:
        for each in candidates:
            slow = large and too_slow(each, len(field.names))
            trials[each] = Trial(problem=field.refused.get(each) or (LEFT_OUT if slow else None))
        if samples:
            usable, names = [each for each in candidates if not trials[each].problem], [s.name for s in samples]
            share = (lambda done: progress(start + (end - start) * done)) if progress else None
            trials.update(run_trials(store, usable, names, workers, share))
        with store.read() as connection:
            target = Target(Resolver(Catalog(connection)), field.ids)
            for each in candidates:
                trials[each].objection = target.objection(trials[each].model or each.model, hottest)
                trials[each].trained_on = target.trained_on(each, (sample.components for sample in samples))

    attempt(field.candidates, 0, FIRST_SHARE)
    leaders = [each for each in _ranked(trials, field.samples) if not trials[each].objection]
    further = further_fits(leaders, any(needs_vapor(s.kind) for s in samples), large)
    attempt([each for each in further if each not in trials], FIRST_SHARE, 1)
    return trials


def rank(store: Store, names: Sequence[str], workers: Workers, progress: Progress | None) -> Ranking:
    field = _field(store, names)
    trials = _tried(store, field, workers, progress)
    ranked = _ranked(trials, field.samples)
    if not ranked and field.covered is not None:
        problems = dict.fromkeys(trial.problem for trial in trials.values() if trial.problem)
        shortest = "; ".join(sorted(problems, key=len)[:3])
        raise PhaseDBError(f"No model can be used for the data of {' + '.join(field.names)}: {shortest}")
    possible = (each for each in trials if each not in field.refused)
    order = list(ranked) or [min(possible, key=lambda each: bool(trials[each].objection))]
    rows = [_row(place, each, trials[each], ranked.get(each), field) for place, each in enumerate(order, 1)]
    rows += [_row(None, each, trial, None, field) for each, trial in trials.items() if each not in order]
    best = order[0]
    flaw = verdict.flaw(best, trials[best], ranked.get(best), field.refused, field.covered is not None)
    warned = [*filter(None, [flaw]), *verdict.passed_over(trials, ranked)]
    if field.covered:
        warned += [*verdict.outsize(ranked[best]), *_doubts(store, field.samples[0]), *trials[best].warnings]
    if flaw:
        best = next((each for each in order if not each.fitted), best)
    elif best.fitted:
        rows[0][2] = _save(store, field.names, trials[best])
    overrides = {key: float(value) for key, value in best.overrides}
    table, (_, model, parameter_set, *_) = Rows(COLUMNS, list(map(tuple, rows))), rows[order.index(best)]
    return Ranking(table, model, parameter_set, overrides, field.names, field.basis, tuple(warned), not flaw)
