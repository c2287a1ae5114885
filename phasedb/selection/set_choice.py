"""Which parameter sets serve a mixture, and the values that they give it. docs/parameters.md states the rule."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from phasedb.db.catalog import Catalog, SetInfo, StoredParameter
from phasedb.db.parameter_sets import unknown_set
from phasedb.errors import MissingData, PhaseDBError
from phasedb.models.parameters import Scope, Slot
from phasedb.models.registry import Model, parse_model
from phasedb.records import PRIORITY_LAB
from phasedb.selection.specification import Read

Subject = frozenset[int]  # the positions of a pair, or of one component


class Offer(NamedTuple):
    """What one set has for one mixture."""

    info: SetInfo
    values: dict[Slot, Read]
    subjects: set[Subject]
    settings: dict[Slot, float]  # values of the whole set, such as Wilson's C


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
        read = Read("stored" if sign > 0 else "negated", sign * stored.value, "parameter_id", stored.id, info.name)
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
    return Offer(info, values, {subject_of(slot) for slot in values} - {frozenset()}, settings)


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


def default_offers(
    catalog: Catalog,
    ids: Sequence[int],
    model: Model,
    settled: set[Subject],
    avoided: Collection[int],
    overrides: Mapping[Slot, float],
) -> list[Offer]:
    """The lab's own sets first, and those that cover most of the pairs left. `settled` pairs need no set."""
    offers = [
        _offer(catalog, info, own, ids, model)
        for set_id, own in _own_values(catalog, ids).items()
        if set_id not in avoided and model.accepts(parse_model((info := catalog.sets[set_id]).model))
    ]
    chosen: list[Offer] = []
    covered = set(settled)

    def merit(offer: Offer) -> tuple[bool, int, bool, int, int]:
        suits = all(overrides.get(slot, made) == made for slot, made in settings_of(offer, model).items())
        own = model.transferable and suits and offer.info.priority >= PRIORITY_LAB
        return own, len(offer.subjects - covered), suits, offer.info.priority, offer.info.id

    while offers := [offer for offer in offers if offer.subjects - covered]:
        best = max(offers, key=merit)
        chosen.append(best)
        covered |= best.subjects
        if not model.transferable:
            break
        offers = [offer for offer in offers if settings_of(offer, model) == settings_of(best, model)]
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
            serves = info.name in named if named else model.accepts(parse_model(info.model))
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
