"""From the best minimum of the data alone to the best one that keeps miscible pairs miscible."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from shlex import quote
from typing import NamedTuple

import numpy as np

from phasedb.analysis.regression.miscibility import Faults, HeldPair, Penalties, faults_of, held_pairs
from phasedb.analysis.regression.optimisers import Minima
from phasedb.analysis.regression.request import STATED, MisciblePair
from phasedb.analysis.regression.search import Search
from phasedb.models.batched import Array

ROUNDS = 4
STRAINED = 1.2  # a factor in the cost
WORTH = 2.0  # the factor in the cost that may be paid to be rid of three liquids


class Tested(NamedTuple):
    search: Search
    best: Minima
    faults: Faults


class Constrained(NamedTuple):
    kept: Tested
    met_three_liquids: bool
    strained: list[tuple[str, str]]  # the pairs that fit their own datasets clearly worse for being held
    warnings: dict[str, str]  # by what they are about


def sounder(one: Faults, other: Faults, cost_ratio: float) -> bool:
    if len(one.split) != len(other.split):
        return len(one.split) < len(other.split)
    return other.three_liquids and not one.three_liquids and cost_ratio <= WORTH


def _rounds(free: Tested, pairs: Sequence[HeldPair], starts: Array) -> Iterator[Tested]:
    """Minima under ever firmer penalties, for as long as a fault is left."""
    penalties, last, afresh = Penalties(pairs, float(np.sqrt(free.best.cost[0]))), free, True
    first = 0.0 if free.faults.unacceptable else free.best.cost[0]
    for _ in range(ROUNDS):
        search = free.search.under(penalties)
        best = search.run(np.vstack([starts, last.best.values])) if afresh else search.refine(last.best.values)
        best = best._replace(cost=search.cost(best.values))
        yield (last := Tested(search, best, faults_of(pairs, best.values[0])))
        afresh = not last.faults.split
        if last.faults.split:
            penalties = replace(penalties, stiffness=8 * penalties.stiffness, fine=True)
        elif last.faults.three_liquids and best.cost[0] <= WORTH * (first := first or best.cost[0]):
            # A third liquid grows out of a pair that all but splits, or that is far from its true values.
            penalties = replace(penalties, floor=penalties.floor + 0.05, pull=3 * penalties.pull)
        else:
            return


def _named(pair: HeldPair) -> str:
    return " + ".join(pair.pair.names)


def _warnings(free: Tested, held: Tested, pairs: Sequence[HeldPair]) -> Iterator[tuple[str, str]]:
    for pair in pairs:
        reason, (low, high) = pair.pair.reason, pair.span
        why = "as stated" if reason == STATED else f"going by {reason}"
        lift = "Leave out --miscible" if reason == STATED else f"Give --may-split {quote(_named(pair))}"
        if pair in held.faults.split:
            text = f"{_named(pair)} is miscible, {why}, but no values were found that keep it so"
            yield (
                _named(pair),
                f"{text} from {low:.0f} to {high:.0f} K. Vary more parameters, or try another model",
            )
        elif pair in free.faults.split:
            text = f"{_named(pair)} was held miscible from {low:.0f} to {high:.0f} K, {why}"
            yield _named(pair), f"{text}; the best fit would split it. {lift} to allow that"
        elif pair in free.faults.extreme and held is not free:
            text = f"{_named(pair)} is miscible, {why}, and was drawn towards likely activity coefficients"
            yield _named(pair), f"{text}; the best fit has extreme ones at infinite dilution. {lift} to allow them"
    if held is not free:
        if free.faults.three_liquids and not held.faults.three_liquids:
            yield (
                "liquids",
                "The best fit has three liquids, though a pair is miscible, and gave way to one without",
            )
        text = f"The constraints changed the cost by a factor of {held.best.cost[0] / free.best.cost[0]:.3g}"
        yield (
            "cost",
            f"{text}, and the standard errors leave them out. --unconstrained lifts all that are not stated",
        )


def kept_physical(search: Search, best: Minima, miscible: Sequence[MisciblePair], starts: Array) -> Constrained:
    """A minimum without faults is kept as it is. The cost is always that of the data alone."""
    pairs = held_pairs(miscible, [block.mixture for block in search.residuals.blocks])
    free = Tested(search, best, faults_of(pairs, best.values[0]))
    if any(free.faults) and (moving := [p for p in pairs if p.moves(starts) or p.pair.reason == STATED]) != pairs:
        pairs, free = moving, free._replace(faults=faults_of(moving, best.values[0]))
    found = [] if free.faults.unacceptable else [free]
    if free.faults.unacceptable or (free.faults.three_liquids and not all(pair.measured for pair in pairs)):
        found += _rounds(free, pairs, starts)
    kept = found[0]
    for other in found[1:]:
        kept = other if sounder(other.faults, kept.faults, other.best.cost[0] / kept.best.cost[0]) else kept
    met_three = any(each.faults.three_liquids for each in (free, *found))
    costly = kept.best.cost[0] > STRAINED * best.cost[0]
    strained = [pair.pair.names for pair in free.faults.split if pair.measured and costly]
    return Constrained(kept, met_three, strained, dict(_warnings(free, kept, pairs)))
