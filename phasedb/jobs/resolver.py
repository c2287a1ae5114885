"""Builds a model over the catalog, and notes every answer that it gets."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection

from phasedb import units
from phasedb.analysis.intervals import Spread
from phasedb.db.catalog import Catalog, Entry
from phasedb.db.parameter_sets import read_covariances
from phasedb.errors import MissingData, PhaseDBError, PhaseDBWarning
from phasedb.jobs import set_choice
from phasedb.jobs.set_choice import Offer, Subject
from phasedb.jobs.specification import Read, Specification, typed
from phasedb.jobs.tasks import Choice
from phasedb.models.inputs import Inputs, Key
from phasedb.models.parameters import Slot, parse_key
from phasedb.models.registry import Model, parse_model
from phasedb.records import PRIORITY_FITTED, PRIORITY_PINNED

Reader = Callable[[Model, Inputs], object]


def parse_overrides(model: Model, overrides: Sequence[tuple[str, float | str]], size: int) -> dict[Slot, float]:
    values: dict[Slot, float] = {}
    for key, given in overrides:
        parameter, slots, sign = parse_key(key, model.parameters, size)
        try:
            values |= dict.fromkeys(slots, sign * units.parameter_value(str(given), parameter.unit))
        except PhaseDBError as error:
            raise PhaseDBError(f"{key}: {error}") from None
    return values


def spread_of(connection: Connection, reads: Mapping[Key, Read]) -> Spread | None:
    """The covariance of those values that come from fits."""
    stored = {
        read.row_id: (key, read) for key, read in reads.items() if read.column == "parameter_id" and read.row_id
    }
    covariances = read_covariances(connection, list(stored))
    fitted = [i for i in sorted(stored) if (i, i) in covariances]
    if not fitted:
        return None
    sign = {i: -1 if stored[i][1].origin == "negated" else 1 for i in fitted}
    return Spread(
        tuple(Slot(stored[i][0][1], stored[i][0][2:]) for i in fitted),
        tuple(tuple(sign[i] * sign[j] * covariances.get((i, j), 0.0) for j in fitted) for i in fitted),
    )


class _Recorder:
    def __init__(
        self,
        catalog: Catalog,
        ids: Sequence[int],
        parameters: Mapping[Slot, Read | None],
        pins: Sequence[Mapping[Any, Entry]],
        defaults: Mapping[str, float | None],
    ) -> None:
        self.catalog, self.ids, self.parameters, self.pins, self.defaults = (
            catalog,
            ids,
            parameters,
            pins,
            defaults,
        )
        self.reads: dict[Key, Read] = {}
        self.estimated: list[int] = []  # the positions of components whose vapour pressure is only an estimate

    def _entry(self, key: Key) -> Entry | None:
        if key[0] in ("group", "interaction"):
            return self.catalog.scheme(key[1]).get((key[0], *key[2:]))
        component, subject = self.ids[key[1]], (key[0], *key[2:])
        for pinned in self.pins:
            if entry := pinned.get((component, *subject)):
                return entry
        return self.catalog.pure[component].get(subject)

    def get(self, key: Key, /) -> Any:
        if key[0] == "parameter":
            read = self.parameters.get((key[1], key[2:])) if self.parameters else None  # type: ignore[call-overload]
        elif key[0] == "default":
            read = Read("default", float(self.defaults.get(key[1]) or 0))
        else:
            entry = self._entry(key)
            read = Read("stored", entry.value, entry.column, entry.id, entry.source) if entry else None
            if entry and key[0] == "psat" and PRIORITY_PINNED < entry.priority < PRIORITY_FITTED:
                self.estimated.append(key[1])
        if read is None:
            return None
        self.reads[key] = read
        return typed(key, read.value)


class Resolver:
    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog
        self.cache: dict[Any, Specification] = {}  # for job kinds, whose datasets share mixtures

    def specify(
        self, ids: Sequence[int], choice: Choice, read: Reader, avoided: Collection[int] = ()
    ) -> Specification:
        """What `read` reads, or its refusal. Sets whose ids are `avoided` are not picked by default."""
        catalog, model = self.catalog, parse_model(choice.model)
        catalog.load(ids)
        try:
            overrides = parse_overrides(model, choice.overrides, len(ids))
            if choice.params:
                offers = set_choice.named_offers(catalog, ids, model, choice.params)
                return self._attempt(ids, model, offers, set(), overrides, read)
            # A pair that the user sets gets nothing from an unnamed set, unless it then lacks a value.
            settled = {set_choice.subject_of(slot) for slot in overrides} - {frozenset()}
            offers = set_choice.default_offers(catalog, ids, model, settled, avoided)
            try:
                return self._attempt(ids, model, offers, settled, overrides, read)
            except MissingData:
                if not settled:
                    raise
            offers = set_choice.default_offers(catalog, ids, model, set(), avoided)
            return self._attempt(ids, model, offers, set(), overrides, read)
        except PhaseDBError as refusal:
            names = ",".join(choice.params) or None
            return Specification(*self._identity(ids), model.name, names, {}, refusal=refusal.with_traceback(None))

    def _identity(self, ids: Sequence[int]) -> tuple[tuple[str, ...], tuple[str | None, ...]]:
        parts = [self.catalog.components[i] for i in ids]
        return tuple(part.name for part in parts), tuple(part.cas for part in parts)

    def _attempt(
        self,
        ids: Sequence[int],
        model: Model,
        offers: Sequence[Offer],
        settled: set[Subject],
        overrides: Mapping[Slot, float],
        read: Reader,
    ) -> Specification:
        names, cas = self._identity(ids)
        if offers and not model.is_eos and not model.modifier:
            model = parse_model(offers[0].info.model)  # with the vapour model that the set was made with
        parameters: dict[Slot, Read | None] = dict(set_choice.merged(offers, settled))
        if overrides:
            given = Inputs(names, cas, {}).overridden(overrides, model.parameters).overrides
            parameters |= {slot: None if value is None else Read("set", value) for slot, value in given.items()}
        pins = [self.catalog.pins(offer.info.id) for offer in offers]
        recorder = _Recorder(self.catalog, ids, parameters, pins, {p.name: p.default for p in model.parameters})
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PhaseDBWarning)
            read(model, Inputs(names, cas, recorder))
        notes = [str(warning.message) for warning in caught if warning.category is PhaseDBWarning]
        notes += [
            f"the vapour pressure of {names[i]} is only estimated from Tc, Pc and omega"
            for i in recorder.estimated
        ]
        reads = recorder.reads
        if unread := [str(slot) for slot in overrides if ("parameter", slot.name, *slot.at) not in reads]:
            notes.append(f"{', '.join(unread)} has no effect on {' + '.join(names)}")
        used = {read.source for read in reads.values()}
        if idle := [offer.info.name for offer in offers if len(ids) > 1 and offer.info.name not in used]:
            notes += [f"{name} gives no parameter for {' + '.join(names)}" for name in idle if not overrides]
        fitted = any(offer.info.coverage_factor for offer in offers)
        return Specification(
            names,
            cas,
            model.name,
            ",".join(offer.info.name for offer in offers) or None,
            reads,
            spread_of(self.catalog.connection, reads) if fitted else None,
            warnings=tuple(dict.fromkeys(notes)),
        )
