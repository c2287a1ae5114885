"""From a mixture and a choice of model to its specification, by building the model over the catalog."""

import warnings
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from sqlalchemy import Connection

from phasedb.analysis.intervals import Spread
from phasedb.db.catalog import Catalog, SetInfo, read_covariances
from phasedb.errors import MissingData, PhaseDBError, PhaseDBWarning
from phasedb.models.inputs import Inputs, Key
from phasedb.models.parameters import Slot
from phasedb.models.registry import Model, parse_model
from phasedb.selection import doubts, networks, set_choice
from phasedb.selection.overrides import parse_overrides, sign_doubts, with_main_groups
from phasedb.selection.recorder import Recorder
from phasedb.selection.set_choice import Offer, Subject
from phasedb.selection.specification import Choice, Read, Specification
from phasedb.selection.suitability import Question

Reader = Callable[[Model, Inputs], object]


ANY_QUESTION = Question()


def spread_of(connection: Connection, reads: Mapping[Key, Read]) -> Spread | None:
    """The covariance of those values that come from fits."""
    return _spread(partial(read_covariances, connection), reads)


def _spread(
    look_up: Callable[[list[int]], Mapping[tuple[int, int], float]], reads: Mapping[Key, Read]
) -> Spread | None:
    stored = {
        read.row_id: (key, read) for key, read in reads.items() if read.column == "parameter_id" and read.row_id
    }
    covariances = look_up(list(stored))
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
        self._rivals: dict[tuple[tuple[int, ...], Choice], tuple[dict[Slot, float], list[Offer]]] = {}
        self._networks: dict[int, Read | PhaseDBError] = {}

    def network(self, info: SetInfo) -> Read:
        """Damaged weights too are read only once."""
        if info.id not in self._networks:
            try:
                self._networks[info.id] = networks.read_of(self.catalog.connection, info)
            except PhaseDBError as refusal:
                self._networks[info.id] = refusal
        if isinstance(found := self._networks[info.id], PhaseDBError):
            raise found
        return found

    def _overrides(self, ids: Sequence[int], choice: Choice) -> dict[Slot, float]:
        model = parse_model(choice.model)
        return with_main_groups(self.catalog, model, parse_overrides(model, choice.overrides, len(ids)))

    def rivals(self, ids: Sequence[int], choice: Choice) -> list[Offer]:
        """The sets among which a question decides; none where every question gets the same."""
        if (key := (tuple(ids), choice)) not in self._rivals:
            self._rivals[key] = {}, []
            self.catalog.load(ids)
            with suppress(PhaseDBError):  # which `specify` reports
                overrides, model = self._overrides(ids, choice), parse_model(choice.model)
                offers = [] if choice.params else set_choice.candidates(self.catalog, ids, model, (), overrides)
                if len(offers) > 1:
                    self._rivals[key] = overrides, offers
        return self._rivals[key][1]

    def verdict(self, ids: Sequence[int], choice: Choice, question: Question) -> Hashable:
        """Equal for questions that get the same specification."""
        if not (offers := self.rivals(ids, choice)):
            return ()
        pick = partial(
            set_choice.default_offers,
            model=parse_model(choice.model),
            overrides=self._rivals[tuple(ids), choice][0],
        )
        return tuple((o.info.id, frozenset(o.subjects)) for o in pick(offers, settled=set(), question=question))

    def specify(
        self,
        ids: Sequence[int],
        choice: Choice,
        read: Reader,
        avoided: Collection[int] = (),
        question: Question = ANY_QUESTION,
    ) -> Specification:
        """What `read` reads, or its refusal. Sets whose ids are `avoided` are not picked by default."""
        catalog, model = self.catalog, parse_model(choice.model)
        catalog.load(ids)
        try:
            found = self._specify(ids, model, choice, read, avoided, question)
        except PhaseDBError as refusal:
            if isinstance(refusal, MissingData):
                refusal = set_choice.explained(catalog, ids, model, choice.params, refusal)
            names = ",".join(choice.params) or None
            return Specification(*self._identity(ids), model.name, names, {}, refusal=refusal.with_traceback(None))
        signs = sign_doubts(model, choice.overrides)
        return replace(found, warnings=(*found.warnings, *signs)) if signs else found

    def _specify(
        self,
        ids: Sequence[int],
        model: Model,
        choice: Choice,
        read: Reader,
        avoided: Collection[int],
        question: Question,
    ) -> Specification:
        overrides = self._overrides(ids, choice)
        named, trained = choice.params, None
        if model.base == networks.LEARNED:
            trained = networks.only_trained(self.catalog, set_choice.named_sets(self.catalog, named, model))
            if not trained:
                trained = networks.default_model(self.catalog)
                named = (*named, trained.name)
        if named:
            offers = set_choice.named_offers(self.catalog, ids, model, named)
            network = trained and self.network(trained)
            return self._attempt(ids, model, offers, set(), overrides, read, named=named, network=network)
        every = set_choice.candidates(self.catalog, ids, model, avoided, overrides)

        def attempt(settled: set[Subject]) -> Specification:
            offers, passed_over = set_choice.default_offers(every, model, settled, overrides, question), []
            if stale := {offer.info.id for offer in every if offer.info.stale} - {o.info.id for o in offers}:
                as_fresh = [offer._replace(info=offer.info._replace(stale=False)) for offer in every]
                otherwise = set_choice.default_offers(as_fresh, model, settled, overrides, question)
                passed_over = [offer for offer in otherwise if offer.info.id in stale]
            return self._attempt(ids, model, offers, settled, overrides, read, passed_over)

        # A pair that the user sets gets nothing from an unnamed set, unless it then lacks a value.
        if settled := {set_choice.subject_of(slot) for slot in overrides} - {frozenset()}:
            with suppress(MissingData):
                return attempt(settled)
        return attempt(set())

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
        passed_over: Sequence[Offer] = (),
        named: Sequence[str] = (),
        network: Read | None = None,
    ) -> Specification:
        names, cas = self._identity(ids)
        if offers and model.takes_vapor_model and not model.modifier:
            # With the vapour model that the set was made with.
            model = replace(model, modifier=parse_model(offers[0].info.model).modifier)
        parameters: dict[Slot, Read | None] = dict(set_choice.merged(offers, settled))
        if overrides:
            given = Inputs(names, cas, {}).overridden(overrides, model.parameters).overrides
            parameters |= {slot: None if value is None else Read("set", value) for slot, value in given.items()}
        pins = self.catalog.pins([offer.info.id for offer in offers])
        defaults = {parameter.name: parameter.default for parameter in model.parameters}
        recorder = Recorder(self.catalog, ids, parameters, pins, defaults, network)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PhaseDBWarning)
            read(model, Inputs(names, cas, recorder))
        notes = [str(warning.message) for warning in caught if warning.category is PhaseDBWarning]
        notes += doubts.about_rows(recorder, names) + doubts.about_vapors(model, offers)
        if overrides:
            notes += doubts.about_overrides(model, offers, recorder, overrides, names, bool(named))
        else:
            notes += doubts.about_idle_sets(model, offers, recorder, names)
        fitted = any(offer.info.coverage_factor for offer in offers)
        return Specification(
            names,
            cas,
            model.name,
            ",".join(offer.info.label for offer in offers) or None,
            recorder.reads,
            _spread(self.catalog.covariances, recorder.reads) if fitted else None,
            warnings=tuple(dict.fromkeys(notes)),
            named_as=",".join(named or (offer.info.name for offer in offers)),
            doubts=tuple(dict.fromkeys(doubts.about_stale_rows(recorder, offers, passed_over))),
            footings=set_choice.footings(offers, settled | set(map(set_choice.subject_of, overrides))),
        )
