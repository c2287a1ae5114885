"""From what a user names (datasets, components, kinds, models) to the panels of a figure. It writes nothing."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sqlalchemy import Connection

from phasedb.analysis.kinds.base import TieLines
from phasedb.analysis.series import lies_at
from phasedb.db import datasets
from phasedb.db.catalog import Catalog
from phasedb.db.components import Component
from phasedb.db.datasets import DatasetInfo
from phasedb.errors import MissingData, PhaseDBError, UnknownName
from phasedb.jobs.dissent import dissent
from phasedb.jobs.mixture import Mixture, flattery_notes, ground_notes
from phasedb.jobs.opening import resolve_mixture
from phasedb.kinds import PROPERTY_KINDS
from phasedb.measurements import Measurements
from phasedb.reports.figures import kinds
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.drawing import require_room
from phasedb.reports.figures.series import Series, read_series
from phasedb.reports.figures.subject import Subject, held_in
from phasedb.reports.selection import datasets_named
from phasedb.selection import naming
from phasedb.selection.choices import model_choices
from phasedb.selection.specification import Choice
from phasedb.selection.suitability import Question, liquid_of


@dataclass(frozen=True)
class PlotRequest:
    names: Sequence[str]  # of datasets; a kind may come first, and components may stand in their place
    components: Sequence[str]
    kinds: Sequence[str]
    models: Sequence[str]
    params: Sequence[str]
    overrides: tuple[tuple[str, str], ...]
    temperatures: Sequence[float]
    pressures: Sequence[float]
    tie_lines: TieLines


def _sorted_out(catalog: Catalog, request: PlotRequest) -> tuple[list[str], list[DatasetInfo], list[Component]]:
    words, names = list(request.kinds), list(request.names)
    if names and kinds.spelled(names[0]):
        try:
            datasets.find(catalog.connection, names[:1])
        except UnknownName:
            words.append(names.pop(0))
    found = {name: datasets_named(catalog.connection, name) for name in names}
    infos = [info for own in found.values() for info in own]
    of_components = [*request.components, *(name for name in names if not found[name])]
    components = [naming.in_catalog(catalog, naming.identify(catalog.connection, name)) for name in of_components]
    naming.require_distinct(components)
    if not infos and not components:
        raise PhaseDBError("Name a dataset, or the components of a mixture")
    return words, list(dict.fromkeys(infos)), components


def _mixtures(
    infos: Sequence[DatasetInfo], first: Sequence[Component]
) -> dict[tuple[int, ...], list[DatasetInfo]]:
    """The datasets of each mixture. Its components are in the order asked for, or else in its first dataset's."""
    orders: dict[frozenset[int], tuple[int, ...]] = {}
    found: dict[tuple[int, ...], list[DatasetInfo]] = {}
    for info in infos:
        if absent := [component.name for component in first if component.id not in info.components]:
            raise PhaseDBError(f"{info.name} holds no {absent[0]}; beside datasets, components only set the order")
        order = tuple(dict.fromkeys([*(component.id for component in first), *info.components]))
        found.setdefault(orders.setdefault(frozenset(order), order), []).append(info)
    return found


def _subject(
    catalog: Catalog, request: PlotRequest, ids: Sequence[int], series: Sequence[Series], topic: str = ""
) -> tuple[Subject, list[PhaseDBError]]:
    """With the refusals of the models that lack something for this mixture. With a topic, the sets suit it."""
    catalog.load(ids)
    names = [catalog.components[i].name for i in ids]
    mixtures: list[Mixture] = []
    refusals: list[PhaseDBError] = []
    notes: list[str] = []
    advice: list[str] = []
    drawn = Measurements.joined(
        [
            *(each.ordered(names).points.take(~each.excluded) for each in series),
            Measurements.of(len(request.temperatures), len(ids), t=request.temperatures),
            Measurements.of(len(request.pressures), len(ids), p=request.pressures),
        ]
    )
    question = Question.about(topic, drawn.t, drawn.p)
    for choice in model_choices(catalog, request.models, request.params, request.overrides, len(ids)):
        try:
            mixture = resolve_mixture(catalog, ids, choice, question)
        except MissingData as refusal:
            refusals.append(refusal)
            notes.append(f"{choice.model} is not drawn: {refusal}")
            continue
        if any((mixture.model, mixture.parameters) == (other.model, other.parameters) for other in mixtures):
            notes.append(f"{mixture.model} comes twice with the same parameters, and is drawn once")
        else:
            mixtures.append(mixture)
            notes += mixture.warnings
            notes += flattery_notes(mixture, catalog, ids) if series else []
            if topic:
                notes += ground_notes(mixture, topic, drawn.t, drawn.p, liquid_of(drawn))[1]
                advice += dissent(catalog, mixture, ids, question) if choice.by_default else []
    subject = replace(
        Subject.of(names, series, mixtures),
        temperatures=request.temperatures,
        pressures=request.pressures,
        tie_lines=request.tie_lines,
        notes=notes,
        advice=advice,
    )
    with suppress(MissingData):
        subject = replace(subject, reference=Calculator.of(resolve_mixture(catalog, ids, Choice("ideal")), names))
    return subject, refusals


def _belongs(series: Series, name: str, subject: Subject) -> bool:
    """Whether a dataset that was not named goes into a figure of its mixture."""
    held = held_in(series)
    if not kinds.KINDS[name].shows(series) or (name == "terms" and subject.temperatures):
        return False
    if name in kinds.ENVELOPES.values() and (held is None or kinds.ENVELOPES[held] != name):
        return False
    over_temperature = name in ("solubility", "pt", "gamma-inf", "azeotrope") or len(subject.components) == 1
    if over_temperature or not (subject.temperatures or subject.pressures):
        return True
    if name in PROPERTY_KINDS:
        held = "t" if subject.temperatures else "p"
    return held is not None and any(
        lies_at(held, getattr(series.points, held), v).any() for v in subject.asked(held)
    )


def _best(subject: Subject) -> list[tuple[str, Subject]]:
    """Each dataset in the kind that suits it best."""
    found: dict[str, list[Series]] = {}
    for series in subject.series:
        found.setdefault(kinds.suiting(series, bool(subject.models))[0], []).append(series)
    return [(name, replace(subject, series=series)) for name, series in found.items()]


def _panels(subject: Subject, words: Sequence[str], named: bool) -> list[tuple[str, Subject]]:
    wanted = [(name, subject) for name in dict.fromkeys(n for word in words for n in kinds.named(word, subject))]
    if not wanted and not named and (subject.temperatures or subject.pressures or not subject.series):
        usable = [(name, each) for name, each in _best(subject) if len(subject.components) > 2]
        usable = [(name, each) for name, each in usable if any(_belongs(s, name, each) for s in each.series)]
        wanted = usable or [(name, subject) for name in kinds.without_data(subject)]
    wanted = wanted or _best(subject)
    if named:
        return wanted
    return [
        (name, replace(each, series=[s for s in each.series if _belongs(s, name, each)])) for name, each in wanted
    ]


def panels_for(connection: Connection, request: PlotRequest) -> list[tuple[str, Subject]]:
    catalog = Catalog(connection)
    words, infos, components = _sorted_out(catalog, request)
    ids = tuple(component.id for component in components)
    mixtures = _mixtures(infos, components) if infos else {ids: datasets.of_mixture(connection, ids)}
    require_room(len(mixtures))
    subjects = {
        ids: _subject(catalog, request, ids, read_series(connection, own)) for ids, own in mixtures.items()
    }
    if not any(subject.models for subject, _ in subjects.values()):
        for _, refusals in subjects.values():
            if refusals:
                raise refusals[0]

    def suited(ids: Sequence[int], name: str, subject: Subject) -> Subject:
        """Only now is it known what the panel asks of its models."""
        topic = kinds.KINDS[name].topic or next((each.kind for each in subject.series), "")
        return _subject(catalog, request, ids, subject.series, topic)[0] if subject.models else subject

    return [
        (name, suited(ids, name, each))
        for ids, (subject, _) in subjects.items()
        for name, each in _panels(subject, words, named=bool(infos))
    ]
