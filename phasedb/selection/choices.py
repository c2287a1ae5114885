"""Which of the parameter sets and overrides that a user gives belong to which of several models."""

from __future__ import annotations

from collections.abc import Sequence

from phasedb.db.catalog import Catalog
from phasedb.db.parameter_sets import unknown_set
from phasedb.errors import PhaseDBError
from phasedb.models.registry import Model, parse_model
from phasedb.names import split
from phasedb.selection.overrides import parse_overrides
from phasedb.selection.specification import Choice


def _made_for(catalog: Catalog, params: str) -> Model:
    name = next(iter(split(params)), params)
    if info := catalog.set_named(name):
        return parse_model(info.model)
    raise unknown_set(catalog.connection, name)


def _refusal(model: Model, override: tuple[str, str], size: int) -> PhaseDBError | None:
    try:
        parse_overrides(model, [override], size)
    except PhaseDBError as refusal:
        return refusal
    return None


def model_choices(
    catalog: Catalog, names: Sequence[str], params: Sequence[str], overrides: Sequence[tuple[str, str]], size: int
) -> list[Choice]:
    """A set or an override goes to each model that takes it. Sets without a model are taken one by one.

    Where a model is named several times, its last mentions take a set each, and the very last the overrides.
    """
    owners = [_made_for(catalog, each) for each in params]
    models = [parse_model(name) for name in names] or owners
    for each, owner in zip(params, owners, strict=True):
        if not any(model.accepts(owner) for model in models):
            raise PhaseDBError(f"The parameter set {each!r} is for {owner.name}; add --model {owner.name}")
    for override in overrides:
        refusals = [_refusal(model, override, size) for model in models]
        if all(refusals):
            raise next(filter(None, refusals), PhaseDBError(f"{override[0]} belongs to a model; give --model"))
    choices = []
    for i, model in enumerate(models):
        sets = [each for each, owner in zip(params, owners, strict=True) if model.accepts(owner)]
        mentions, later = models.count(model), models[i + 1 :].count(model)
        if not names:
            sets = [params[i]]
        elif mentions > 1 and len(sets) > mentions:
            raise PhaseDBError(f"{model.name} is named {mentions} times, with {len(sets)} parameter sets")
        elif mentions > 1:
            sets = sets[::-1][later : later + 1]
        own = tuple(each for each in overrides if not later and not _refusal(model, each, size))
        choices.append(Choice(model.name, split(",".join(sets)), own))
    return choices
