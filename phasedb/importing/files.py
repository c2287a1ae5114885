"""Imports files, folders and archives. Each file commits whole, and one that is refused does not stop the rest."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import Connection

from phasedb.db.engine import StorageError, Store
from phasedb.db.standard_data import is_imported
from phasedb.db.statistics import refresh_statistics
from phasedb.errors import FileError, PhaseDBError
from phasedb.formats.archive import Member
from phasedb.formats.files import GridOptions, is_thermoml, read_articles, read_table_file
from phasedb.formats.grid import read_grids
from phasedb.formats.tables import TableOptions
from phasedb.hashing import digest
from phasedb.importing.lookups import with_lookups
from phasedb.importing.names import FileNames
from phasedb.importing.storing import FileReport, Origin, store_contents
from phasedb.importing.trained import store_model_file
from phasedb.jobs.engine.workers import Progress, Workers, run_in_order
from phasedb.models.network import Network
from phasedb.records import Contents

BATCH_BYTES = 4 * 2**20  # of ThermoML for one worker at a time
BATCH_FILES = 200


@dataclass(frozen=True)
class ImportOptions:
    table: TableOptions = field(default_factory=TableOptions)
    grid: GridOptions = field(default_factory=GridOptions)
    replace: bool = False
    dry_run: bool = False
    aliases: Mapping[str, str] = field(default_factory=dict)  # what the file's names of components mean
    skip_unknown: bool = False

    def names(self, file: str, data: bytes) -> FileNames:
        sheet, encoding, decimal = self.grid
        grids = partial(read_grids, data, file, sheet, encoding=encoding, decimal=decimal)
        return FileNames(file, grids, self.aliases, self.skip_unknown)

    def origin(self, file: str, data: bytes) -> Origin:
        """What is left at its default is left out, so that a later option changes no earlier hash."""
        sha256, given = hashlib.sha256(data).hexdigest(), vars(self.table) | self.grid._asdict()
        given |= {"aliases": sorted(self.aliases.items()), "skip_unknown": self.skip_unknown}
        return Origin(file, sha256, digest(sha256, sorted((k, v) for k, v in given.items() if v)))


class _File(NamedTuple):
    origin: Origin
    progress: float
    report: FileReport | None  # where there is nothing to read
    table: bytes | None = None  # ThermoML goes to a worker instead
    names: FileNames | None = None  # of a table


def _is_imported(connection: Connection, origin: Origin, options: ImportOptions) -> bool:
    return not options.replace and not options.dry_run and is_imported(connection, origin.hash)


def _batches(
    store: Store, paths: Sequence[Iterable[Member]], options: ImportOptions
) -> Iterator[tuple[list[_File], list[tuple[str, bytes]]]]:
    files: list[_File] = []
    articles: list[tuple[str, bytes]] = []
    size = 0
    for done, path in enumerate(paths):
        for name, data, error, progress in path:
            progress = (done + progress) / len(paths)
            if data is None:
                files.append(_File(Origin(name, "", ""), progress, FileReport(name, "refused", error=str(error))))
                continue
            article = is_thermoml(name, data)
            origin = (ImportOptions() if article else options).origin(name, data)
            with store.read() as connection:
                known = FileReport(name, "unchanged") if _is_imported(connection, origin, options) else None
            table = () if known or article else (data, options.names(name, data))
            files.append(_File(origin, progress, known, *table))
            if not known:
                size += len(data)
                articles += [(name, data)] if article else []
            if size > BATCH_BYTES or len(files) >= BATCH_FILES:
                yield files, articles
                files, articles, size = [], [], 0
    yield files, articles


def _read_table(store: Store, file: _File, data: bytes, options: ImportOptions) -> Contents:
    with store.read() as connection:
        table = with_lookups(connection, options.table, file.names)
        return read_table_file(file.origin.file, data, options.grid, table)


def _refused(file: str, error: PhaseDBError) -> FileReport:
    if isinstance(error, StorageError):
        raise error  # the next file would fare no better
    return FileReport(file, "refused", error=str(error) if isinstance(error, FileError) else f"{file}: {error}")


def _read(
    store: Store, file: _File, articles: Iterator[Contents | FileError], options: ImportOptions
) -> Contents | Network | FileReport:
    if file.report:
        return file.report
    try:
        if file.table is not None and file.origin.file.lower().endswith(".npz"):
            return Network(file.table)
        read = next(articles) if file.table is None else _read_table(store, file, file.table, options)
    except PhaseDBError as error:
        return _refused(file.origin.file, error)
    return _refused(file.origin.file, read) if isinstance(read, FileError) else read


def _store(
    connection: Connection, contents: Contents | Network, file: _File, options: ImportOptions
) -> FileReport:
    origin = file.origin
    if _is_imported(connection, origin, options):  # by someone else, since we looked
        return FileReport(origin.file, "unchanged")
    try:
        with connection.begin_nested() as savepoint:
            if isinstance(contents, Network):
                report = store_model_file(connection, contents, origin, options.table.name, options.replace)
            else:
                report = store_contents(connection, contents, origin, options.replace, names=file.names)
                report.reading = contents.reading
            if not options.dry_run:
                return replace(report, reading=[])
            savepoint.rollback()
    except PhaseDBError as error:
        return _refused(origin.file, error)
    return replace(report, status="read")


def import_paths(
    store: Store,
    paths: Sequence[Iterable[Member]],
    options: ImportOptions,
    workers: Workers,
    progress: Progress | None,
) -> Iterator[FileReport]:
    """`paths` has the files behind each path that the user gave."""
    for files, parsed in run_in_order(read_articles, _batches(store, paths, options), workers):
        articles = iter(parsed)
        # Articles share a commit. A table has its own, since reading it may need what the one before it stores.
        for _, group in groupby(enumerate(files), key=lambda item: item[1].table and item[0] + 1):
            read = [(file, _read(store, file, articles, options)) for _, file in group]
            reports = [each for _, each in read if isinstance(each, FileReport)]
            if len(reports) < len(read):
                with store.write() as connection:
                    reports = [
                        each if isinstance(each, FileReport) else _store(connection, each, file, options)
                        for file, each in read
                    ]
            yield from reports
            if progress:
                progress(read[-1][0].progress)
    refresh_statistics(store)
