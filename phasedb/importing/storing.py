"""Stores the contents of one file, within the caller's transaction."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from sys import intern
from typing import NamedTuple

from sqlalchemy import Connection

from phasedb._version import __version__
from phasedb.db.bulk import insert_row, insert_rows, signed
from phasedb.db.catalog import Catalog
from phasedb.db.components import Component, add_component
from phasedb.db.datasets import add_datasets
from phasedb.db.parameter_sets import add_parameter_set
from phasedb.db.reference import ReferenceWriter
from phasedb.db.schema.measurements import import_blocks, import_warnings, imports
from phasedb.db.sources import SourceIds
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.importing.account import FileReports
from phasedb.importing.estimates import revise_estimates
from phasedb.importing.names import FileNames
from phasedb.importing.pairs import require_usable_pairs
from phasedb.importing.second_look import second_look
from phasedb.jobs.engine.staleness import Change, record_change
from phasedb.models.pure.constants import FAMILIES
from phasedb.models.registry import parse_model
from phasedb.names import require_printable
from phasedb.records import Assignment, Contents, Dataset, ParameterSet
from phasedb.selection.naming import Namer, require_distinct
from phasedb.tabular import Columnar, Tabular


class Origin(NamedTuple):
    file: str
    sha256: str
    hash: str  # of the bytes and the options


class ImportedDataset(NamedTuple):
    name: str
    kind: str
    system: str
    n_points: int


@dataclass
class FileReport(Tabular):
    """What became of one file. `status` is imported, unchanged, refused, or in a dry run, read."""

    file: str
    status: str
    datasets: list[ImportedDataset] = field(default_factory=list)
    added: dict[str, int] = field(default_factory=dict)  # other new things, counted by what they are
    skipped_blocks: int = 0
    stale_jobs: int = 0
    warnings: list[str] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)  # in a dry run: how the file was understood
    error: str | None = None

    def _columnar(self) -> Columnar:
        return FileReports([self])._columnar()


def _require_printable(contents: Contents) -> None:
    for compound in contents.mentioned():
        require_printable("name", compound.name, *compound.synonyms)
    records: list[Dataset | ParameterSet] = [*contents.datasets, *contents.parameter_sets]
    for record in records:
        require_printable("name", record.name)
        require_printable("source", " ".join(record.source.citation.split()))


def _check_groups(assignments: list[Assignment], catalog: Catalog) -> None:
    for assignment in assignments:
        scheme = assignment.scheme
        defined = [key[1] for key in catalog.scheme(scheme) if key[0] == "group"]
        known = FAMILIES if scheme == "family" else defined
        for group in assignment.counts.keys() - set(known):
            problem = (
                f"{assignment.compound.name}: the scheme {scheme} has no group {group!r}; correct it, or define it"
            )
            raise UnknownName(problem, get_close_matches(group.upper(), known, 5))


def store_set(
    connection: Connection, record: ParameterSet, writer: ReferenceWriter, change: Change, replace: bool
) -> bool:
    require_usable_pairs(record, writer.components)
    pinned = [("constant_id", row) for row in writer.constants(record.pinned_constants)]
    pinned += [("vapor_pressure_id", row) for row in writer.correlations(record.pinned_correlations)]
    declared = {parameter.name: parameter for parameter in parse_model(record.model).parameters}
    seen = set()
    for value in record.values:
        parts = [writer.components[compound] for compound in value.compounds]
        require_distinct(parts)
        slot = declared[value.name].slot(*(part.id for part in parts))[0]
        key = (slot, value.groups, frozenset(writer.components[compound] for compound in value.system))
        if key in seen:
            raise PhaseDBError(f"{value.name} is given twice for {' + '.join(part.name for part in parts)}")
        seen.add(key)
    units = {name: parameter.unit for name, parameter in declared.items()}
    if add_parameter_set(connection, record, writer.components, units, pinned, supersede=replace) is None:
        return False
    change.sets.add(record.name)
    return True


def store_reference(
    connection: Connection, contents: Contents, namer: Namer, change: Change, replace: bool
) -> dict[str, int]:
    writer = ReferenceWriter(connection, namer.sources, namer)
    writer.groups(contents.groups)
    writer.interactions(contents.interactions)
    writer.constants(contents.constants)
    writer.correlations(contents.correlations)
    writer.assignments(contents.assignments)
    change.components |= writer.changed
    change.groups = bool(writer.added["group_definitions"] or writer.added["group_interactions"])
    added = {table.replace("_", " "): count for table, count in writer.added.items()}
    added["parameter sets"] = sum(
        store_set(connection, each, writer, change, replace) for each in contents.parameter_sets
    )
    return added


def store_contents(
    connection: Connection,
    contents: Contents,
    origin: Origin,
    replace: bool = False,
    trusted: bool = False,
    names: FileNames | None = None,
) -> FileReport:
    """`trusted` contents describe their compounds in full, so that no library need be asked."""
    namer = Namer(connection, SourceIds(connection))
    names = names or FileNames(origin.file)
    if trusted:
        namer.update((compound, add_component(connection, compound)) for compound in contents.compounds)
    elif contents.blocks:
        for compound in contents.compounds:
            namer.declare(compound)
    else:
        _require_printable(contents)
        contents = names.settle(contents, namer)
    change = Change()
    added = store_reference(connection, contents, namer, change, replace)
    if contents.assignments and not trusted:
        _check_groups(contents.assignments, Catalog(connection))
    if not trusted:
        revise_estimates(connection, namer.sources, change.components)
    mixtures: dict[str, list[Component]] = {}
    for dataset in contents.datasets:
        mixtures[dataset.name] = [namer[compound] for compound in dataset.compounds]
        require_distinct(mixtures[dataset.name])
    import_id = insert_row(connection, imports, *origin, __version__, *signed())
    stored = add_datasets(connection, contents.datasets, namer, namer.sources, import_id, replace)
    change.datasets.update(stored.changed)

    correlations = [
        *contents.correlations,
        *(c for each in contents.parameter_sets for c in each.pinned_correlations),
    ]
    findings = second_look(connection, correlations, stored.added, namer)
    warnings = [*contents.warnings, *findings, *stored.warnings]
    asked = [f"--map: {name!r} was read as {target!r}" for name, target in names.mapped.items()]
    insert_rows(connection, import_warnings, [(import_id, *row) for row in enumerate([*warnings, *asked], 1)])
    blocks = [
        (b.label, b.property, b.n_values, " ".join(b.datasets) or None, b.skipped, b.detail)
        for b in contents.blocks
    ]
    insert_rows(connection, import_blocks, [(import_id, position, *row) for position, row in enumerate(blocks, 1)])

    added |= {"components": len(namer.created), "synonyms": namer.n_synonyms, **stored.counts}
    datasets = [
        ImportedDataset(
            d.name, intern(d.kind), intern(" + ".join(c.name for c in mixtures[d.name])), len(d.points)
        )
        for d in stored.added
    ]
    added = {what: count for what, count in added.items() if count}
    skipped = sum(bool(block.skipped) for block in contents.blocks)
    status = "imported" if datasets or added or skipped else "unchanged"
    return FileReport(origin.file, status, datasets, added, skipped, record_change(connection, change), warnings)
