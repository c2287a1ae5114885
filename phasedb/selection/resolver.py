"""From a mixture and a choice of model to its specification, by building the model over the catalog."""

import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from phasedb.analysis.intervals import Spread
from phasedb.db.catalog import Catalog
from phasedb.db.parameter_sets import read_covariances
from phasedb.errors import MissingData, PhaseDBError, PhaseDBWarning
from phasedb.models.inputs import Inputs, Key
from phasedb.models.parameters import Slot
from phasedb.models.registry import Model, parse_model
from phasedb.selection import doubts, set_choice
from phasedb.selection.overrides import parse_overrides, sign_doubts, with_main_groups
from phasedb.selection.recorder import Recorder
from phasedb.selection.set_choice import Offer, Subject
from phasedb.selection.specification import Choice, Read, Specification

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
        signs = sign_doubts(model, choice.overrides)
        return replace(found, warnings=(*found.warnings, *signs)) if signs else found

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
        if offers and model.takes_vapor_model and not model.modifier:
            # With the vapour model that the set was made with.
            model = replace(model, modifier=parse_model(offers[0].info.model).modifier)
        parameters: dict[Slot, Read | None] = dict(set_choice.merged(offers, settled))
        if overrides:
            given = Inputs(names, cas, {}).overridden(overrides, model.parameters).overrides
            parameters |= {slot: None if value is None else Read("set", value) for slot, value in given.items()}
        pins = [self.catalog.pins(offer.info.id) for offer in offers]
        recorder = Recorder(self.catalog, ids, parameters, pins, {p.name: p.default for p in model.parameters})
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PhaseDBWarning)
            read(model, Inputs(names, cas, recorder))
        notes = [str(warning.message) for warning in caught if warning.category is PhaseDBWarning]
        notes += doubts.about_rows(recorder, names) + doubts.about_fits(self.catalog.connection, offers)
        if overrides:
            notes += doubts.about_overrides(model, offers, recorder, overrides, names, named)
        else:
            notes += doubts.about_idle_sets(model, offers, recorder, names)
        fitted = any(offer.info.coverage_factor for offer in offers)
        return Specification(
            names,
            cas,
            model.name,
            ",".join(offer.info.name for offer in offers) or None,
            recorder.reads,
            spread_of(self.catalog.connection, recorder.reads) if fitted else None,
            warnings=tuple(dict.fromkeys(notes)),
        )
