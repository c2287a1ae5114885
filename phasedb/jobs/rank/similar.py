"""Stored binaries that are like a mixture of which nothing is stored."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from phasedb.db.catalog import Catalog
from phasedb.db.datasets import DatasetInfo
from phasedb.hashing import digest
from phasedb.jobs.rank.candidates import Candidate, Target

FEWEST_MIXTURES = (1, 5, 1)  # for each likeness in turn: it is drawn on while there are fewer
MOST_MIXTURES = 20
MOST_DATASETS = 3  # of each
GAS_TC = 400.0  # K; a component with a lower critical temperature is called a gas


class Similar(NamedTuple):
    datasets: list[list[DatasetInfo]]  # of each binary
    likeness: str


def _family(catalog: Catalog, component: int) -> str:
    entry = catalog.pure[component].get(("groups", "family"))
    return min(entry.value) if entry and entry.value else "other"


def _has_gas(catalog: Catalog, ids: Iterable[int]) -> bool:
    return any(tc < GAS_TC for i in ids if (tc := catalog.constant(i, "tc_k")))


def similar(target: Target, candidates: Sequence[Candidate], usable: Iterable[DatasetInfo]) -> Similar:
    """Only binaries for which all the candidates can be built, so that all face the same points."""
    catalog = target.resolver.catalog
    by_pair = defaultdict(list)
    for info in usable:
        if len(info.components) == 2 and info.kind in ("vle", "lle"):
            by_pair[tuple(sorted(info.components))].append(info)
    catalog.load(i for pair in by_pair for i in pair)

    def families(pair: Iterable[int]) -> tuple[str, ...]:
        return tuple(sorted(_family(catalog, i) for i in pair))

    wanted = sorted({families(pair) for pair in combinations(target.ids, 2)})
    any_of, gas = set(families(target.ids)), _has_gas(catalog, target.ids)
    likenesses = (
        f"of the families {' or '.join(' + '.join(pair) for pair in wanted)}",
        f"with a component of the family {' or '.join(sorted(any_of))}",
        "of other families or states, since none is like it",
    )

    def distance(pair: tuple[int, ...]) -> int:
        if _has_gas(catalog, pair) != gas or any_of.isdisjoint(families(pair)):
            return 2
        return int(families(pair) not in wanted)

    def is_predictable(pair: tuple[int, ...]) -> bool:
        other = Target(target.resolver, pair)
        return not any(other.refusal(candidate) for candidate in candidates)

    # Shuffled by name, so that the sample is the same every time and is not that of a few articles.
    pairs = sorted(by_pair, key=lambda pair: digest(sorted(catalog.components[i].name for i in pair)))
    chosen: list[tuple[int, ...]] = []
    widest = 0
    for level, fewest in enumerate(FEWEST_MIXTURES):
        if len(chosen) < fewest:
            near = (pair for pair in pairs if distance(pair) == level and is_predictable(pair))
            more = list(islice(near, MOST_MIXTURES - len(chosen)))
            chosen, widest = chosen + more, level if more else widest
    largest = (sorted(by_pair[pair], key=lambda info: (-info.n_points, info.name)) for pair in chosen)
    return Similar([infos[:MOST_DATASETS] for infos in largest], likenesses[widest])
