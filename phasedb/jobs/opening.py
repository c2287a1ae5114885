"""From names and a choice of model to a `Mixture`, which then needs no database."""

from collections.abc import Hashable, Sequence
from itertools import product

from phasedb.analysis.kinds import RECIPES
from phasedb.db.catalog import Catalog
from phasedb.db.components import Component, synonym_positions
from phasedb.db.engine import Store
from phasedb.db.standard_data import ADVICE, may_fill
from phasedb.errors import MissingData, PhaseDBError
from phasedb.jobs.mixture import Mixture, equipped
from phasedb.models.inputs import Inputs
from phasedb.models.registry import Model, parse_model
from phasedb.names import name_key
from phasedb.records import Compound
from phasedb.selection import naming
from phasedb.selection.resolver import ANY_QUESTION, Resolver
from phasedb.selection.specification import Choice
from phasedb.selection.suitability import Question


def _read_all(model: Model, inputs: Inputs) -> None:
    model.build(inputs)
    for name, position in product((n for each in RECIPES.values() for n in each.constants), range(len(inputs))):
        inputs.constant(position, name)  # only a kind that needs it will refuse for want of it


def _resolved(resolver: Resolver, ids: Sequence[int], choice: Choice, question: Question) -> Mixture:
    used = whole = resolver.specify(ids, choice, _read_all, question=question)
    if isinstance(whole.refusal, MissingData):
        # Without vapour pressures there are still activity coefficients and liquid splits.
        used = resolver.specify(ids, choice, Model.build_liquid, question=question)
    refusal = whole.refusal
    if isinstance(refusal, MissingData) and may_fill(refusal.gaps) and not resolver.catalog.has_standard_data:
        refusal = MissingData(refusal.gaps, f"{refusal.remedy}. {ADVICE}")
    if used.refusal:
        raise refusal or used.refusal
    return Mixture(used, no_vapor=refusal)


def resolve_mixture(
    catalog: Catalog, ids: Sequence[int], choice: Choice, question: Question = ANY_QUESTION
) -> Mixture:
    """With the sets that suit this question, whatever it is asked later. It writes nothing."""
    return _resolved(Resolver(catalog), ids, choice, question)


class _Alternatives:
    """The mixture for each question. All that any of them reads is fetched at the start."""

    def __init__(self, resolver: Resolver, ids: Sequence[int], choice: Choice, first: Mixture) -> None:
        self.resolver, self.ids, self.choice = resolver, ids, choice
        self.found: dict[Hashable, Mixture] = {resolver.verdict(ids, choice, ANY_QUESTION): first}
        catalog, offers = resolver.catalog, resolver.rivals(ids, choice)
        catalog.pins([offer.info.id for offer in offers])
        catalog.covariances([read.row_id for offer in offers for read in offer.values.values() if read.row_id])
        own = (value for pair in product(ids, ids) for value in catalog.parameters.get(pair, ()))
        catalog.load({i for value in own for i in value.system or ()})
        resolver.specify(ids, choice, _read_all, avoided=catalog.sets)  # for the groups that a set may spare

    def __call__(self, question: Question) -> Mixture:
        if (verdict := self.resolver.verdict(self.ids, self.choice, question)) not in self.found:
            self.found[verdict] = _resolved(self.resolver, self.ids, self.choice, question)
        return self.found[verdict]


def identified(store: Store, names: Sequence[str], choice: Choice) -> list[Component | Compound]:
    if not names or not all(isinstance(name, str) for name in (*names, choice.model)):
        raise PhaseDBError("Name at least one component, and the model, each with a string")
    parse_model(choice.model)
    return naming.components_named(store, names)


def open_mixture(store: Store, names: Sequence[str], choice: Choice) -> Mixture:
    """It answers each question with the sets that suit that one."""
    found = identified(store, names, choice)
    with store.read() as connection:
        resolver = Resolver(Catalog(connection))
        ids = naming.ids_in(resolver.catalog, found)
        mixture = _resolved(resolver, ids, choice, ANY_QUESTION)
        synonyms = synonym_positions(connection, ids) | {name_key(n): i for i, n in enumerate(names)}
        varies = any(offer.footings for offer in resolver.rivals(ids, choice))
        return equipped(mixture, synonyms, _Alternatives(resolver, ids, choice, mixture) if varies else None)
