"""The standard data that a database lacks: what `init` and `describe` give today, less what it has.

Nothing here names a table, a scheme or a property, so whatever a release adds to those is on offer.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Connection, select

from phasedb._version import __version__
from phasedb.chemistry import describe, standard_contents
from phasedb.db import datasets, standard_data
from phasedb.db.bulk import insert_row, signed
from phasedb.db.catalog import Catalog, Entry
from phasedb.db.components import Component, all_components, find_component
from phasedb.db.parameter_sets import namesakes
from phasedb.db.schema.fits import fitted_vapor_pressures
from phasedb.db.schema.jobs import jobs
from phasedb.db.schema.measurements import imports
from phasedb.db.sources import SourceIds
from phasedb.importing.estimates import new_estimates
from phasedb.importing.standard import library_origin, seed_files
from phasedb.importing.storing import Origin, store_contents, store_reference
from phasedb.importing.trained import load_shipped_model, new_shipped_model
from phasedb.jobs.engine.staleness import Change, record_change
from phasedb.jobs.engine.workers import Progress
from phasedb.records import (
    PRIORITY_BANK,
    PRIORITY_ESTIMATE,
    PRIORITY_LIBRARY,
    Assignment,
    Compound,
    Constant,
    Contents,
    Correlation,
)
from phasedb.selection.naming import Namer, by_identifiers
from phasedb.selection.networks import SHIPPED

Pure = TypeVar("Pure", Constant, Correlation, Assignment)

MOST_NAMED = 6


class StandardOffer(NamedTuple):
    library: Contents  # its compounds are those that are not stored, and its pure rows are of stored ones
    files: list[tuple[Origin, Contents]]
    has_model: bool = False

    def lines(self) -> list[str]:
        """In words; none if there is nothing."""
        parts = [self.library, *(contents for _, contents in self.files)]

        def every(field: str) -> list[Any]:
            return [record for part in parts for record in getattr(part, field)]

        found = {
            "components": [each.name for each in self.library.compounds],
            "constants": [each.property for each in every("constants")],
            "vapour pressures": [each.name for each in dict.fromkeys(c.compound for c in every("correlations"))],
            "group assignments": [each.scheme for each in every("assignments")],
            "groups": [each.scheme for each in every("groups")],
            "group interactions": [each.scheme for each in every("interactions")],
            "parameter sets": [each.name for each in every("parameter_sets")],
            "trained models": [SHIPPED] * self.has_model,
            "datasets": [each.name for each in every("datasets")],
        }
        return [f"  {what}: {len(names):,} ({_commonest(names)})" for what, names in found.items() if names]


def _commonest(names: Sequence[str]) -> str:
    ranked = [name for name, _ in Counter(names).most_common()]
    return "; ".join(ranked[:MOST_NAMED] + ["..."] * (len(ranked) > MOST_NAMED))


def _subject(record: Pure) -> tuple[str, ...]:
    if isinstance(record, Constant):
        return "constant", record.property
    return ("groups", record.scheme) if isinstance(record, Assignment) else ("psat",)


def _value(record: Pure) -> Any:
    if isinstance(record, Constant):
        return record.value
    return record.counts if isinstance(record, Assignment) else record.equation


def _firm(records: Sequence[Pure], compound: Compound) -> list[Pure]:
    """Without the estimates, which must go through the lab's own values too."""
    return [replace(each, compound=compound) for each in records if each.priority > PRIORITY_ESTIMATE]


class _Holdings:
    """What a database has, to sift records by."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.catalog = connection, Catalog(connection)
        self.components = {component.compound(): component for component in all_components(connection)}
        self.catalog.load(component.id for component in self.components.values())
        self.fitted = set(connection.scalars(select(fitted_vapor_pressures.c.vapor_pressure_id)))

    def component(self, compound: Compound) -> Component | None:
        if compound in self.components:
            return self.components[compound]
        if compound.cas or compound.inchikey:
            return by_identifiers(self.connection, compound)
        return find_component(self.connection, compound.name)

    def news(self, records: Sequence[Pure]) -> Iterator[Pure]:
        """Of each subject, the best records, if they fill a gap or replace other values of the libraries.

        The catalog then holds them, for the estimates to go through.
        """
        subjects: dict[tuple[Compound, tuple[str, ...]], list[Pure]] = {}
        for record in records:
            subjects.setdefault((record.compound, _subject(record)), []).append(record)
        for (compound, subject), rivals in subjects.items():
            priority, component = max(record.priority for record in rivals), self.component(compound)
            best = [record for record in rivals if record.priority == priority]
            rows = self.catalog.pure[component.id] if component else {}
            if held := rows.get(subject):
                is_own = held.priority >= PRIORITY_BANK or (subject == ("psat",) and held.id in self.fitted)
                is_same = [row.value for row in held.rows] == list(map(_value, best))
                if is_own or held.priority > priority or (is_same and held.priority == priority):
                    continue
            first, *further = (Entry("", 0, 0, subject, _value(record), "", priority) for record in best)
            rows[subject] = first._replace(further=tuple(further))
            yield from best

    def lacking(self, contents: Contents) -> Contents:
        """A group, an interaction, a set or a dataset that is there stays, whoever gave it."""
        scheme = self.catalog.scheme
        stored = datasets.by_name(self.connection, (each.name for each in contents.datasets))
        return Contents(
            compounds=[each for each in contents.compounds if not self.component(each)],
            constants=list(self.news(contents.constants)),
            correlations=list(self.news(contents.correlations)),
            assignments=list(self.news(contents.assignments)),
            groups=[r for r in contents.groups if ("group", r.name) not in scheme(r.scheme)],
            interactions=[r for r in contents.interactions if ("interaction", r.m, r.n) not in scheme(r.scheme)],
            # Of two sets of one priority the newer is picked, and that must not be ours before the lab's.
            parameter_sets=[
                replace(each, priority=min(each.priority, PRIORITY_LIBRARY))
                for each in contents.parameter_sets
                if not namesakes(self.connection, each.name)
            ],
            datasets=[each for each in contents.datasets if each.name not in stored],
        )


def find_offer(connection: Connection, progress: Progress | None = None) -> StandardOffer:
    """It writes nothing."""
    holdings = _Holdings(connection)
    library = holdings.lacking(replace(standard_contents(), constants=[], correlations=[], assignments=[]))
    for done, (compound, component) in enumerate(holdings.components.items()):
        if progress:
            progress(done / len(holdings.components))
        described = describe(compound)
        library.constants += holdings.news(_firm(described.constants, compound))
        library.correlations += holdings.news(_firm(described.correlations, compound))
        library.assignments += holdings.news(_firm(described.assignments, compound))
        estimates = new_estimates(holdings.catalog, component)
        library.constants += estimates.constants
        library.correlations += estimates.correlations
    unread = (file for file in seed_files() if not standard_data.is_imported(connection, file[0].hash))
    files = [(origin, holdings.lacking(contents)) for origin, contents in unread]
    files = [file for file in files if StandardOffer(Contents(), [file]).lines()]
    return StandardOffer(library, files, new_shipped_model(connection) is not None)


def take_offer(connection: Connection, offer: StandardOffer) -> int:
    """Within the transaction that found it. Returns how many jobs have become stale."""
    stale = select(jobs.c.id).where(jobs.c.stale)
    before = set(connection.scalars(stale))
    namer, change = Namer(connection, SourceIds(connection)), Change()
    namer.update((component.compound(), component) for component in all_components(connection))
    for compound in offer.library.compounds:
        namer[compound]  # which stores it, with all that describes it
    store_reference(connection, offer.library, namer, change, replace=False)
    record_change(connection, change)
    for origin, contents in offer.files:
        store_contents(connection, contents, origin)
    load_shipped_model(connection)
    if not standard_data.are_taken(connection):
        insert_row(connection, imports, *library_origin(), __version__, *signed())
    return len(set(connection.scalars(stale)) - before)
