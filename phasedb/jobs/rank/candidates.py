"""The models that a ranking tries on a mixture, and why it cannot try the others."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from phasedb.db.datasets import DatasetInfo
from phasedb.errors import PhaseDBWarning
from phasedb.jobs.engine.tasks import Request, encode_options
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Scope
from phasedb.models.registry import MODELS, Model, modifiers, parse_model
from phasedb.models.vapor.association import association
from phasedb.selection.networks import LEARNED, trained_among
from phasedb.selection.resolver import Resolver
from phasedb.selection.specification import Choice

DIMERS = "hayden-oconnell"
WIDE_SPAN = 30.0  # K; over less, a dependence on temperature is not worth two more parameters
QUICK_RULES = ("", "adachi-sugie")
_NO_INTERACTION = (("l", "0.0"),)


class Candidate(NamedTuple):
    model: str
    fitted: bool = False
    vary: tuple[str, ...] = ()  # none: what the model usually fits
    params: str | None = None  # a published set
    overrides: tuple[tuple[str, str], ...] = ()

    @property
    def choice(self) -> Choice:
        return Choice(self.model, (self.params,) if self.params else (), self.overrides)

    def requests(self, datasets: Sequence[str]) -> list[Request]:
        """The same that `fit` or `compute` would make, so that they share their jobs."""
        if self.fitted:
            return [Request("fit", tuple(datasets), self.model, encode_options(vary=self.vary))]
        options = encode_options(params=self.choice.params, set=self.overrides)
        return [Request("compute", (name,), self.model, options) for name in datasets]


# Best first, by common experience. l is set, so that no stored set comes in unseen.
PREDICTIVE = (
    Candidate("unifac-dortmund"),
    Candidate(LEARNED),
    Candidate("unifac"),
    Candidate("unifac-lle"),
    Candidate("pr", overrides=_NO_INTERACTION),
    Candidate("srk", overrides=_NO_INTERACTION),
    Candidate("regular-solution", overrides=_NO_INTERACTION),
    Candidate("ideal"),
)


class Target:
    """The mixture that is ranked."""

    def __init__(self, resolver: Resolver, ids: Sequence[int]) -> None:
        self.resolver, self.ids = resolver, tuple(ids)
        resolver.catalog.load(ids)
        self.names = tuple(resolver.catalog.components[i].name for i in ids)

    def refusal(self, candidate: Candidate, with_vapor: bool = True) -> str | None:
        """Why a model cannot be built as it is."""
        found = self.resolver.specify(
            self.ids, candidate.choice, Model.build if with_vapor else Model.build_liquid
        )
        return str(found.refusal) if found.refusal else None

    def objection(self, name: str, hottest: Mapping[int, tuple[float, str]]) -> str | None:
        """Why a model does not suit the components. `hottest` has the top temperature of each, and its data.

        Only what the model says of itself counts. A job also warns of its data and its fitted values.
        """
        model = parse_model(name)
        for i, component in zip(self.ids, self.names, strict=True):
            tc, (top, data) = self.resolver.catalog.constant(i, "tc_k"), hottest[i]
            if model.needs_vapor_pressures and tc and top > tc:
                return (
                    f"{component} has no vapour pressure above its critical temperature, {tc:.1f} K, "
                    f"and {data} reaches {top:.1f} K"
                )
        said: list[str] = []

        def read(unfitted: Model, inputs: Inputs) -> None:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", PhaseDBWarning)
                unfitted.build(inputs)
            said.extend(str(each.message) for each in caught if each.category is PhaseDBWarning)

        # The part of it that needs no parameters: the vapour model, the equation, or all of a trained model.
        only_vapor = model.takes_vapor_model and not model.declared.trained_range
        part = Model("ideal", model.modifier) if only_vapor else Model(model.base)
        self.resolver.specify(self.ids, Choice(part.name), read)
        return next(iter(said), None)

    def trained_on(self, candidate: Candidate, mixtures: Iterable[Sequence[int]]) -> list[str]:
        """The pairs in these mixtures that a trained model has seen, so that their data do not test it."""
        if parse_model(candidate.model).base != LEARNED:
            return []
        specification = self.resolver.specify(self.ids, candidate.choice, Model.build_liquid)
        pairs = sorted({pair for ids in mixtures for pair in combinations(sorted(ids), 2)})
        self.resolver.catalog.load(i for pair in pairs for i in pair)
        return trained_among(self.resolver.catalog, specification, pairs)

    def has_dimers(self) -> bool:
        """Whether its vapour holds an acid, and the model for that can be built."""
        kinds: list[str] = []

        def read(model: Model, inputs: Inputs) -> None:
            kinds.extend(association(inputs, i).kind for i in range(len(inputs)))
            model.build(inputs)

        return not self.resolver.specify(self.ids, Choice(f"ideal+{DIMERS}"), read).refusal and "acid" in kinds

    def published(self) -> list[Candidate]:
        """The imported sets with values for its pairs. A fitted set has seen the data, and is fitted anew."""
        catalog = self.resolver.catalog
        sets = {
            catalog.sets[value.set_id]
            for pair in permutations(self.ids, 2)
            for value in catalog.parameters.get(pair, ())
        }
        return [
            Candidate(info.model, params=info.name)
            for info in sorted(sets)
            if not (info.fit_job_id or info.superseded or info.retired)
        ]

    def unfittable(self, candidate: Candidate, datasets: Sequence[DatasetInfo]) -> str | None:
        """Why a fit to these datasets would not give a model of the whole mixture."""
        for (i, first), (j, second) in combinations(zip(self.ids, self.names, strict=True), 2):
            if not any({i, j} <= set(info.components) for info in datasets):
                return f"no stored data hold {first} + {second}"
        if (model := parse_model(candidate.model)).has_volume and (lack := self.refusal(Candidate(model.base))):
            return lack  # a fit would make up the constants that it lacks
        whole = any(len(info.components) == len(self.ids) for info in datasets)
        for parameter in model.parameters:
            if parameter.scope is Scope.SYSTEM and parameter.fitted and not whole:
                return f"{parameter.name} needs data of the whole mixture"
        return None


def with_dimers(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Published sets and trained models keep the vapour that they were made with."""
    return [
        each
        if each.params or not (model := parse_model(each.model)).takes_vapor_model or model.declared.trained_range
        else each._replace(model=f"{each.model}+{DIMERS}")
        for each in candidates
    ]


def first_fits(t_span: float, has_enthalpies: bool) -> Iterator[Candidate]:
    """Every model with parameters for pairs; every equation with the two mixing rules that are quick to fit."""
    for name, model in MODELS.items():
        if not model.has_volume and any(parameter.fitted and parameter.of_pairs for parameter in model.parameters):
            yield Candidate(name, fitted=True)
    yield Candidate("nrtl", True, ("b", "alpha"))
    if t_span > WIDE_SPAN or has_enthalpies:
        yield from (Candidate(name, True, ("a", "b")) for name in ("nrtl", "uniquac", "wilson"))
    for name, model in MODELS.items():
        yield from (Candidate(Model(name, rule).name, True) for rule in QUICK_RULES if rule in model.modifiers)


def further_fits(best_first: Sequence[Candidate], with_vapor: bool, large: bool) -> Iterator[Candidate]:
    """The best activity model with each vapour model, and the best equation with each mixing rule.

    On a large problem, only the better of these two.
    """
    leaders: dict[str, Candidate] = {}
    for each in best_first:
        if each.fitted:
            leaders.setdefault(parse_model(each.model).declared.kind, each)
    for best in list(leaders.values())[: 1 if large else None]:
        model = parse_model(best.model)
        if with_vapor or not model.takes_vapor_model:
            yield from (best._replace(model=Model(model.base, other).name) for other in modifiers(model.base))


def too_slow(candidate: Candidate, n_components: int) -> bool:
    """For a large problem. The other equations differ from the two that are kept mainly in their volumes."""
    model = parse_model(candidate.model)
    if model.has_volume:
        return candidate.fitted and (model.base not in ("pr", "cubic") or model.modifier == "local-composition")
    return n_components > 2 and bool(candidate.vary) and (model.name, candidate.vary) != ("nrtl", ("a", "b"))
