"""All that a member of the ensemble is trained on, as arrays that a worker gets."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple, cast

import numpy as np

from phasedb.analysis.learning import teacher
from phasedb.analysis.learning.corpus import Columns, Corpus, CorpusSeries, Observed, Pair
from phasedb.models.batched import Array, Index
from phasedb.models.network import Network
from phasedb.models.pure.constants import CATION
from phasedb.models.pure.descriptors import Descriptors

# How many series of each lesson a step draws, at most.
DRAWN = {"boiling": 124, "dilution": 116, "enthalpy": 54, "tie line": 70, "solubility": 24, "taught": 128}
POINTS = 4  # drawn from each series
MAX_TAUGHT_PAIRS = 120_000
NOISE = 0.06  # on the vector of a molecule, so that similar ones get similar answers
ONLY_TAUGHT = 0.2  # what a molecule without measurements counts for, in the next two
RARE = 5.0  # an environment that this many molecules have is trusted by half
FORGOTTEN = 0.4  # one that n have is hidden from a step at odds of this to n, so that the others must do


class Lesson(NamedTuple):
    """Series of one sort. Each has three molecules: a binary repeats its first, at a fraction of zero."""

    systems: Index  # (series, 3)
    odds: Array  # of being drawn
    counts: Index  # of their points
    columns: Columns  # all points, one series after the other

    def drawn(self, n: int, rng: np.random.Generator) -> tuple[Index, Columns]:
        """Systems, and POINTS from all along each series."""
        chosen = np.searchsorted(bounds := self.odds.cumsum(), bounds[-1] * rng.random(n))
        along = (np.arange(POINTS) + rng.random((n, POINTS))) / POINTS
        rows = (self.counts.cumsum() - self.counts)[chosen, None] + (self.counts[chosen, None] * along).astype(int)
        return self.systems[chosen], {name: values[rows] for name, values in self.columns.items()}


class Molecules(NamedTuple):
    rows: Index  # (molecules, most environments): their places in the vocabulary
    amounts: Array  # (molecules, most environments, 2), zero in the padding
    traits: Array
    sizes: Array

    @classmethod
    def of(cls, molecules: Sequence[Mapping[str, int]], vocabulary: Sequence[str]) -> Molecules:
        places, described = {name: i for i, name in enumerate(vocabulary)}, list(map(Descriptors.of, molecules))
        rows = np.zeros((len(molecules), max(map(len, molecules))), dtype=np.intp)
        amounts = np.zeros((*rows.shape, 2))
        for i, molecule in enumerate(molecules):
            known = sorted(molecule.keys() & places.keys())
            rows[i, : len(known)] = [places[name] for name in known]
            amounts[i, : len(known)] = described[i].amounts(np.array([molecule[name] for name in known])).T
        return cls(rows, amounts, np.array([d.traits for d in described]), np.array([d.sizes for d in described]))


class Syllabus(NamedTuple):
    vocabulary: list[str]
    trust: Array  # in each environment: a factor on its embedding
    hidden: Array  # the chance of each to be left out
    noise: float
    molecules: Molecules  # those of the corpus, and then those of a parent
    lessons: dict[str, Lesson]
    remembered: Index  # (pairs, 2): those that a parent was trained on


def syllabus_of(
    corpus: Corpus, trained: Sequence[int], parent: Network | None, steps: int, rng: np.random.Generator
) -> Syllabus:
    molecules = list(map(corpus.environments, range(len(corpus.skeletons))))
    by_lesson: dict[str, list[tuple[CorpusSeries, Columns]]] = defaultdict(list)
    for i in trained:
        found = cast(Observed, corpus.observed[i])
        by_lesson[found.lesson].append((corpus.series[i], found.columns))
    lessons = {name: _measured(name, each, molecules) for name, each in sorted(by_lesson.items())}
    used = {k for i in trained for k in corpus.series[i].components}
    holders = Counter(name for k in used for name in molecules[k])
    if parent:
        holders.update(name for molecule in parent.molecules for name in molecule)
        vocabulary = [*parent.vocabulary, *sorted(holders.keys() - parent.vocabulary.keys())]
        remembered = len(molecules) + _remembered(
            parent, {p for i in trained for p in corpus.pairs(corpus.series[i])}
        )
        molecules += parent.molecules
    else:
        if lesson := _taught(corpus, trained, min(MAX_TAUGHT_PAIRS, steps * DRAWN["taught"]), rng):
            lessons["taught"] = lesson
            only_taught = set(lesson.systems.ravel().tolist()) - used
            for name in (name for k in only_taught for name in molecules[k]):
                holders[name] += ONLY_TAUGHT  # type: ignore[assignment]
        vocabulary = sorted(name for name, n in holders.items() if n > ONLY_TAUGHT)
        remembered = np.empty((0, 2), dtype=np.intp)
    counts = np.array([holders[name] for name in vocabulary], dtype=float)
    # A parent's embeddings hold their factors already, and what it knows of a molecule is to be kept whole.
    trust = np.ones(len(counts)) if parent else np.sqrt(counts / (counts + RARE))
    hidden = np.zeros(len(counts)) if parent else FORGOTTEN / (counts + FORGOTTEN)
    noise = 0.0 if parent else NOISE
    return Syllabus(vocabulary, trust, hidden, noise, Molecules.of(molecules, vocabulary), lessons, remembered)


def _remembered(parent: Network, measured: set[Pair]) -> Index:
    """Its pairs. The other pairs of the molecules that are measured anew are most at risk, and make up half."""
    pairs, skeletons = np.array(parent.about["pairs"]), parent.about["skeletons"]
    touched = pairs[np.isin(skeletons, [skeleton for pair in measured for skeleton in pair])[pairs].any(1)]
    at_risk = [(i, j) for i, j in touched if (skeletons[i], skeletons[j]) not in measured]
    return np.concatenate([pairs, np.resize(at_risk, pairs.shape)]) if at_risk else pairs


def _padded(values: Array) -> Array:
    if values.ndim == 2 and values.shape[1] == 2:
        values = np.column_stack([values, np.zeros(len(values))])
    return values.astype(np.float32)


def _measured(
    name: str, found: Sequence[tuple[CorpusSeries, Columns]], molecules: Sequence[Mapping[str, int]]
) -> Lesson:
    systems = [(*series.components, series.components[0])[:3] for series, _ in found]
    counts = np.array([len(columns["t"]) for _, columns in found])
    # A much-measured mixture counts for more than a rare one, but not in proportion.
    repeats = Counter(map(frozenset, systems))
    odds = np.array([repeats[frozenset(system)] for system in systems]) ** -0.5
    if name == "dilution":  # nine in ten are in ionic liquids
        odds *= [1 if any(CATION in molecules[k] for k in system) else 2 for system in systems]
    else:
        odds *= np.sqrt(np.minimum(counts, 8))
    joined = {column: np.concatenate([_padded(each[column]) for _, each in found]) for column in found[0][1]}
    return Lesson(np.array(systems), odds, counts, joined)


def _taught(corpus: Corpus, trained: Sequence[int], n_pairs: int, rng: np.random.Generator) -> Lesson | None:
    """Common molecules are drawn more often, held-out ones never, and no pair that has been measured."""
    series = [corpus.series[i] for i in trained]
    articles = Counter(k for k, _ in {(k, each.article) for each in series for k in each.components})
    tested = {k for each, found in zip(corpus.series, corpus.observed, strict=True) if not isinstance(found, str)
              for k in each.components} - articles.keys()  # fmt: skip
    odds = np.array([(articles[k] + 0.3) ** 0.7 * (k not in tested) for k in range(len(corpus.skeletons))])
    pairs, columns = teacher.taught(corpus.inputs, odds, n_pairs, rng)
    measured = {frozenset(each.components) for each in series}
    kept = np.array([frozenset(pair) not in measured for pair in pairs.tolist()], dtype=bool)
    if not kept.any():
        return None
    flat = {name: _padded(values[kept].reshape(-1, *values.shape[2:])) for name, values in columns.items()}
    return Lesson(pairs[kept][:, [0, 1, 0]], np.ones(kept.sum()), np.full(kept.sum(), teacher.POINTS), flat)
