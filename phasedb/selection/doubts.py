"""Warnings about what a model has read: where it may not be what the user means."""

from collections.abc import Collection, Sequence

from phasedb.models.parameters import Scope, Slot
from phasedb.models.pure.constants import PROPERTIES
from phasedb.models.registry import Model, parse_model
from phasedb.selection.recorder import Recorder
from phasedb.selection.set_choice import Offer, settings_of


def about_rows(recorder: Recorder, names: Sequence[str]) -> list[str]:
    estimates = [
        f"the {PROPERTIES[key[2]] if key[0] == 'constant' else 'vapour pressure'} of {names[key[1]]} "
        f"is only estimated: {method}"
        for key, method in recorder.estimated.items()
    ]
    return estimates + [
        f"the parameter set brings its own {' '.join(key[2:]) or 'vapour pressure'} of {names[key[1]]}, "
        "so the one that you imported is not used"
        for key in recorder.passed_over
    ]


def about_overrides(
    model: Model,
    offers: Sequence[Offer],
    recorder: Recorder,
    overridden: Collection[Slot],
    names: Sequence[str],
    named: bool,
) -> list[str]:
    """Where they clash with stored values, or have no effect. `named` says that the user chose the sets."""
    values = {Slot(key[1], key[2:]): read for key, read in recorder.reads.items() if key[0] == "parameter"}
    given = {slot: read.value for slot, read in values.items() if read.origin == "set"}
    stored = {slot: read for slot, read in values.items() if slot not in given}
    notes = [
        f"the pairs of {offer.info.name} were made with {slot} = {made:g}, not {given[slot]:g}"
        for offer in offers
        if any(read.source == offer.info.label and slot.at for slot, read in stored.items())
        for slot, made in settings_of(offer, model).items()
        if given.get(slot, made) != made
    ]
    directed = {parameter.name for parameter in model.parameters if parameter.scope is Scope.DIRECTED}
    touched = {slot.at: slot for slot in given if slot.name in directed}
    notes += [
        f"{slot} = {read.value:g} of {read.source} stays in force beside your {touched[slot.at]}; set it too"
        for slot, read in stored.items()
        if not named and slot.name in directed and slot.at in touched and read.value
    ]
    unread = [str(slot) for slot in overridden if slot not in values]
    return [*notes, f"{', '.join(unread)} has no effect on {' + '.join(names)}"] if unread else notes


def about_stale_rows(recorder: Recorder, offers: Sequence[Offer], rivals: Sequence[Offer]) -> list[str]:
    """`rivals` are the sets that would have been picked if they were fresh."""
    doubts = recorder.catalog.doubts
    rows = [("parameter_sets", offer.info.id) for offer in offers]
    rows += [("vapor_pressures", read.row_id or 0) for key, read in recorder.reads.items() if key[0] == "psat"]
    return [text for row in rows for text in doubts.get(row, ())] + [
        f"{offer.info.name} is passed over, since its fit is stale. `phasedb refresh` fits it again"
        for offer in rivals
    ]


def about_vapors(model: Model, offers: Sequence[Offer]) -> list[str]:
    """Only the first of several sets brings its vapour model."""
    if model.modifier and model.declared.trained_range:
        return [
            f"{model.base} was trained with an ideal vapour, so +{model.modifier} corrects for the vapour twice. "
            "With an acid, that can move a boiling point by several K"
        ]
    made = {offer.info.name: parse_model(offer.info.model) for offer in offers if offer.subjects}
    return [
        f"{name} was made with the vapour model {own.modifier}, which is not used here. "
        f"Ask for {model.base}+{own.modifier}"
        for name, own in made.items()
        if model.takes_vapor_model and own.modifier and not model.modifier
    ]


def about_idle_sets(model: Model, offers: Sequence[Offer], recorder: Recorder, names: Sequence[str]) -> list[str]:
    if not offers or len(names) == 1:
        return []
    used = {read.source for read in recorder.reads.values()}
    if not model.parameters:  # such a model takes a set for its pinned rows
        rows = {(read.column, read.row_id) for read in recorder.reads.values()}
        for offer, pinned in zip(offers, recorder.pins, strict=True):
            if any((entry.column, entry.id) in rows for entry in pinned.values()):
                used.add(offer.info.label)
    return [
        f"{o.info.name} gives no parameter for {' + '.join(names)}" for o in offers if o.info.label not in used
    ]
