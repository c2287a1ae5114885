"""Which parameter sets serve a mixture, and the values that they give it. docs/parameters.md states the rule."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from phasedb.db.catalog import Catalog, SetInfo, StoredParameter
from phasedb.db.parameter_sets import unknown_set
from phasedb.errors import MissingData, PhaseDBError
from phasedb.models.parameters import Scope, Slot, lacking
from phasedb.models.registry import Model, parse_model
from phasedb.records import PRIORITY_BANK, PRIORITY_LAB, PRIORITY_LIBRARY
from phasedb.selection.specification import Read
from phasedb.selection.suitability import BOILING, Bearing, Footing, Question

Subject = frozenset[int]  # the positions of a pair, or of one component


class Offer(NamedTuple):
    """What one set has for one mixture."""

    info: SetInfo
    values: dict[Slot, Read]
    subjects: set[Subject]
    settings: dict[Slot, float]  # values of the whole set, such as Wilson's C
    footings: dict[Subject, Footing]  # none where its ground is not known

    def of(self, subjects: set[Subject]) -> "Offer":
        """Its part for these."""
        values = {
            slot: read for slot, read in self.values.items() if not (own := subject_of(slot)) or own in subjects
        }
        return self._replace(values=values, subjects=subjects)


def subject_of(slot: Slot) -> Subject:
    return frozenset(position for position in slot.at if isinstance(position, int))


def _offer(catalog: Catalog, info: SetInfo, own: list[StoredParameter], ids: Sequence[int], model: Model) -> Offer:
    declared = {parameter.name: parameter for parameter in model.parameters}
    mixture = frozenset(ids)
    general = catalog.general(info.id)
    candidates: dict[Slot, list[tuple[int, Read]]] = defaultdict(list)
    for stored in (*own, *general):
        if stored.name not in declared or (stored.system is not None and not mixture <= stored.system):
            continue
        slot, sign = Slot(stored.name, stored.groups), 1.0
        if stored.components:
            slot, sign = declared[stored.name].slot(*map(ids.index, stored.components))
        read = Read(
            "stored" if sign > 0 else "negated", sign * stored.value, "parameter_id", stored.id, info.label
        )
        # This very system's value goes first, then one for any system, and then those of larger systems.
        candidates[slot].append((0 if stored.system == mixture else 1 if stored.system is None else 2, read))
    values = {}
    for slot, found in candidates.items():
        nearest = min(distance for distance, _ in found)
        reads = [read for distance, read in found if distance == nearest]
        # A pair may have a value in each of several larger systems. Unless they agree, it has none of its own.
        if len({read.value for read in reads}) == 1:
            values[slot] = reads[0]
    settings = {Slot(s.name): s.value for s in general if s.system is None and not s.groups}
    subjects, footings = {subject_of(slot) for slot in values} - {frozenset()}, {}
    grounds = catalog.grounds([info.id])[info.id]
    for subject in map(frozenset, combinations(range(len(ids)), 2) if grounds else ()):
        if behind := [ground for ground in grounds if set(ground.pair) == {ids[at] for at in subject}]:
            pair = " + ".join(catalog.components[ids[at]].name for at in sorted(subject))
            footings[subject] = Footing(info.label, pair, behind, tuple(ids), model.has_volume)
    return Offer(info, values, subjects, settings, footings)


def _own_values(catalog: Catalog, ids: Sequence[int]) -> dict[int, list[StoredParameter]]:
    by_set = defaultdict(list)
    for components in (*permutations(ids, 1), *permutations(ids, 2)):
        for stored in catalog.parameters.get(components, ()):
            by_set[stored.set_id].append(stored)
    return by_set


def settings_of(offer: Offer, model: Model) -> dict[Slot, float]:
    """Those that its pairs were made under. Only pairs depend on settings."""
    return {
        Slot(p.name): offer.settings.get(Slot(p.name), p.default)
        for p in model.parameters
        if p.scope is Scope.SYSTEM and p.default is not None
    }


def set_named(catalog: Catalog, name: str) -> SetInfo:
    if info := catalog.set_named(name):
        return info
    raise unknown_set(catalog.connection, name)


def named_sets(catalog: Catalog, names: Sequence[str], model: Model) -> list[SetInfo]:
    infos = []
    for name in names:
        infos.append(info := set_named(catalog, name))
        if not (model.accepts(owner := parse_model(info.model)) or model.borrows(owner)):
            raise PhaseDBError(f"The parameter set {name!r} is for {info.model}, not for {model.name}")
    return infos


def named_offers(catalog: Catalog, ids: Sequence[int], model: Model, names: Sequence[str]) -> list[Offer]:
    own = _own_values(catalog, ids)
    offers = [
        _offer(catalog, info, own.get(info.id, []), ids, model) for info in named_sets(catalog, names, model)
    ]
    paired = [offer for offer in offers if offer.subjects]
    for offer in paired[1:]:
        if settings_of(offer, model) != settings_of(paired[0], model):
            raise PhaseDBError(
                f"The parameter sets {paired[0].info.name!r} and {offer.info.name!r} were made with different "
                "settings, such as Wilson's C, and cannot be put together"
            )
    return offers


def _in_force(info: SetInfo, model: Model) -> bool:
    return not info.superseded and not info.retired and model.accepts(parse_model(info.model))


def candidates(
    catalog: Catalog, ids: Sequence[int], model: Model, avoided: Collection[int], overrides: Collection[Slot]
) -> list[Offer]:
    """All that could be picked, without their half pairs."""
    values = _own_values(catalog, ids)
    usable = [i for i in values if i not in avoided and _in_force(catalog.sets[i], model)]
    catalog.grounds(usable)
    offers = [_offer(catalog, catalog.sets[i], values[i], ids, model) for i in usable]

    def halves(offer: Offer) -> set[Subject]:
        pairs = (pair for pair in combinations(range(len(ids)), 2) if frozenset(pair) in offer.subjects)
        return {frozenset(pair) for pair in pairs if lacking(model.parameters, {*offer.values, *overrides}, pair)}

    return [offer.of(offer.subjects - half) if (half := halves(offer)) else offer for offer in offers]


def _standing(offer: Offer, pair: Subject, question: Question, agrees: bool) -> tuple[int, bool, bool, bool]:
    """Of a set's claim to one pair. `agrees` says that it was made with the settings that are asked for."""
    info = offer.info
    if pair in offer.footings:
        bearing, within = offer.footings[pair].suits(question)
    else:
        # A lab is trusted to know what it imports. A published pair is taken to come from VLE.
        within = agrees and info.priority >= PRIORITY_LAB
        bearing = Bearing.DIRECT if within or BOILING.intersection(question.kinds) else Bearing.RELATED
    if info.priority < PRIORITY_LIBRARY:  # it only fills gaps
        return -1, False, not info.stale, within
    return bearing, agrees and info.priority >= PRIORITY_BANK, not info.stale, within


def default_offers(
    offers: Sequence[Offer],
    model: Model,
    settled: set[Subject],
    overrides: Mapping[Slot, float],
    question: Question,
) -> list[Offer]:
    """Each with the pairs that it suits best, which `settled` pairs are not among."""
    agrees = {
        offer.info.id: all(overrides.get(slot, made) == made for slot, made in settings_of(offer, model).items())
        for offer in offers
    }
    claims = {
        offer.info.id: {
            pair: _standing(offer, pair, question, agrees[offer.info.id])
            for pair in offer.subjects
            if len(pair) == 2
        }
        for offer in offers
    }
    chosen: list[Offer] = []
    covered = set(settled)

    def won(offer: Offer) -> Offer:
        own = claims[offer.info.id]
        lost = {
            pair for pair in own if any(own[pair] < claims[other.info.id].get(pair, own[pair]) for other in offers)
        }
        # Its values of single components were made with its pairs, and go where those go.
        return offer.of(offer.subjects - lost if own.keys() != lost else set()) if lost else offer

    def merit(offer: Offer) -> tuple[object, ...]:
        info, size = offer.info, len(offer.subjects - covered)
        if model.transferable:
            return (
                agrees[info.id] and info.priority >= PRIORITY_LAB,
                size,
                agrees[info.id],
                info.priority,
                info.first_id,
            )
        return size, min(claims[info.id].values(), default=()), agrees[info.id], info.priority, info.first_id

    while open_ones := [o for o in (map(won, offers) if model.transferable else offers) if o.subjects - covered]:
        best = max(open_ones, key=merit)
        chosen.append(best.of(best.subjects - covered) if best.subjects & covered else best)
        covered |= best.subjects
        if not model.transferable:
            break
        settings = settings_of(best, model)
        offers = [o for o in offers if o.info.id != best.info.id and settings_of(o, model) == settings]
    return chosen


def explained(
    catalog: Catalog, ids: Sequence[int], model: Model, named: Sequence[str], refusal: MissingData
) -> MissingData:
    """Adds where a missing pair does have values: in other systems, which do not lend them."""
    missing = {gap.subject for gap in refusal.gaps if gap.what == "parameters"}
    homes: dict[str, set[frozenset[int]]] = defaultdict(set)
    for pair in permutations(ids, 2) if missing else ():
        for stored in catalog.parameters.get(pair, ()):
            info = catalog.sets[stored.set_id]
            serves = info in map(catalog.set_named, named) if named else _in_force(info, model)
            if stored.system and serves and _system_name(catalog, pair) in missing:
                homes[info.name].add(stored.system)
    hints = [
        f"{name} has values only within {' and within '.join(sorted(_system_name(catalog, s) for s in systems))}"
        for name, systems in sorted(homes.items())
    ]
    if not hints:
        return refusal
    advice = "To use them, name all components of one system, with 0 for a mole fraction"
    return MissingData(refusal.gaps, ". ".join([refusal.remedy, *hints, advice]))


def _system_name(catalog: Catalog, ids: Collection[int]) -> str:
    catalog.load(ids)
    return " + ".join(sorted(catalog.components[i].name for i in ids))


def merged(offers: Sequence[Offer], settled: set[Subject]) -> dict[Slot, Read]:
    """All values of a pair come from one set: the first that has the pair."""
    values: dict[Slot, Read] = {}
    taken = set(settled)
    for offer in offers:
        values = {slot: read for slot, read in offer.values.items() if subject_of(slot) not in taken} | values
        taken |= offer.subjects
    return values


def footings(offers: Sequence[Offer], settled: set[Subject]) -> tuple[Footing, ...]:
    """Of the pairs in `merged`, but for the `settled` ones. A set of groups stands for the pairs that it saw."""
    first = {
        pair: offer.footings.get(pair)
        for offer in reversed(offers)
        for pair in (offer.subjects or set(offer.footings)) - settled
    }
    return tuple(footing for pair in sorted(first, key=sorted) if (footing := first[pair]))
