"""Builds a model over the catalog, and notes every answer that it gets."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from phasedb.analysis.intervals import Spread
from phasedb.db.catalog import Catalog, Entry
from phasedb.db.parameter_sets import read_covariances
from phasedb.errors import MissingData, PhaseDBError, PhaseDBWarning
from phasedb.jobs import set_choice
from phasedb.jobs.overrides import parse_overrides as parse_overrides
from phasedb.jobs.overrides import sign_doubts, with_main_groups
from phasedb.jobs.set_choice import Offer, Subject
from phasedb.jobs.specification import Read, Specification, typed
from phasedb.jobs.tasks import Choice
from phasedb.models.inputs import Inputs, Key
from phasedb.models.parameters import Scope, Slot
from phasedb.models.registry import Model, parse_model
from phasedb.records import PRIORITY_FITTED, PRIORITY_LAB, PRIORITY_PINNED

Reader = Callable[[Model, Inputs], object]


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


def _mixed_origins(model: Model, offers: Sequence[Offer], reads: Mapping[Key, Read], named: bool) -> list[str]:
    """Where values that the user sets meet stored ones that were not made to go with them."""
    values = {Slot(key[1], key[2:]): read for key, read in reads.items() if key[0] == "parameter"}
    given = {slot: read.value for slot, read in values.items() if read.origin == "set"}
    stored = {slot: read for slot, read in values.items() if slot not in given}
    notes = [
        f"the pairs of {offer.info.name} were made with {slot} = {made:g}, not {given[slot]:g}"
        for offer in offers
        if any(read.source == offer.info.name and slot.at for slot, read in stored.items())
        for slot, made in set_choice.settings_of(offer, model).items()
        if given.get(slot, made) != made
    ]
    directed = {parameter.name for parameter in model.parameters if parameter.scope is Scope.DIRECTED}
    touched = {slot.at: slot for slot in given if slot.name in directed}
    return notes + [
        f"{slot} = {read.value:g} of {read.source} stays in force beside your {touched[slot.at]}; set it too"
        for slot, read in stored.items()
        if not named and slot.name in directed and slot.at in touched and read.value
    ]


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
        self.passed_over: list[Key] = []  # the lab's own rows, where a pinned row went before them

    def _entry(self, key: Key) -> Entry | None:
        if key[0] in ("group", "interaction"):
            return self.catalog.scheme(key[1]).get((key[0], *key[2:]))
        component, subject = self.ids[key[1]], (key[0], *key[2:])
        current = self.catalog.pure[component].get(subject)
        for pinned in self.pins:
            if entry := pinned.get((component, *subject)):
                if current and current.priority >= PRIORITY_LAB and current.value != entry.value:
                    self.passed_over.append(key)
                return entry
        return current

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
            found = self._specify(ids, model, choice, read, avoided)
        except PhaseDBError as refusal:
            if isinstance(refusal, MissingData):
                refusal = set_choice.explained(catalog, ids, model, choice.params, refusal)
            names = ",".join(choice.params) or None
            return Specification(*self._identity(ids), model.name, names, {}, refusal=refusal.with_traceback(None))
        doubts = sign_doubts(model, choice.overrides)
        return replace(found, warnings=(*found.warnings, *doubts)) if doubts else found

    def _specify(
        self, ids: Sequence[int], model: Model, choice: Choice, read: Reader, avoided: Collection[int]
    ) -> Specification:
        catalog = self.catalog
        overrides = with_main_groups(catalog, model, parse_overrides(model, choice.overrides, len(ids)))
        if choice.params:
            offers = set_choice.named_offers(catalog, ids, model, choice.params)
            return self._attempt(ids, model, offers, set(), overrides, read, named=True)
        # A pair that the user sets gets nothing from an unnamed set, unless it then lacks a value.
        settled = {set_choice.subject_of(slot) for slot in overrides} - {frozenset()}
        offers = set_choice.default_offers(catalog, ids, model, settled, avoided, overrides)
        try:
            return self._attempt(ids, model, offers, settled, overrides, read)
        except MissingData:
            if not settled:
                raise
        offers = set_choice.default_offers(catalog, ids, model, set(), avoided, overrides)
        return self._attempt(ids, model, offers, set(), overrides, read)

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
        named: bool = False,
    ) -> Specification:
        names, cas = self._identity(ids)
        if offers and not model.is_eos and not model.modifier:
            # With the vapour model that the set was made with.
            model = replace(model, modifier=parse_model(offers[0].info.model).modifier)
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
        notes += [
            f"the parameter set brings its own {' '.join(key[2:]) or 'vapour pressure'} of {names[key[1]]}, "
            "so the one that you imported is not used"
            for key in recorder.passed_over
        ]
        reads = recorder.reads
        notes += _mixed_origins(model, offers, reads, named) if overrides else []
        if unread := [str(slot) for slot in overrides if ("parameter", slot.name, *slot.at) not in reads]:
            notes.append(f"{', '.join(unread)} has no effect on {' + '.join(names)}")
        used = {read.source for read in reads.values()}
        if not model.parameters:  # such a model takes a set for its pinned rows
            rows = {(read.column, read.row_id) for read in reads.values()}
            for offer, pinned in zip(offers, pins, strict=True):
                if any((entry.column, entry.id) in rows for entry in pinned.values()):
                    used.add(offer.info.name)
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
