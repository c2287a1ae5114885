"""Files in and out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from phasedb.api.base import Connected, Names, PathLike, names, warn, write_file
from phasedb.arguments import is_frame
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.workers import Progress, Workers

if TYPE_CHECKING:
    from pandas import DataFrame

    from phasedb.formats.archive import Member
    from phasedb.importing.account import FileReports
    from phasedb.measurements import Measurements


class Files(Connected):
    def import_files(
        self,
        paths: PathLike | DataFrame | Sequence[PathLike | DataFrame],
        *,
        components: Sequence[str] = (),
        name: str | None = None,
        T: float | None = None,
        P: float | None = None,
        columns: str | None = None,
        kind: str | None = None,
        source: str | int | None = None,
        sheet: str | int | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        equation: str | None = None,
        map_names: Mapping[str, str] | None = None,
        skip_unknown: bool = False,
        replace: bool = False,
        dry_run: bool = False,
        strict: bool = True,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> FileReports:
        """Import files, folders, archives and pandas frames, and report on each file.

        A refused file does not stop the rest. If `strict`, the refusals are raised at the end and the warnings
        are issued; otherwise both are left in the reports.
        """
        from phasedb.formats.archive import members
        from phasedb.formats.files import GridOptions, is_thermoml
        from phasedb.formats.frames import frame_file
        from phasedb.formats.tables import TableOptions
        from phasedb.importing.account import FileReports
        from phasedb.importing.files import ImportOptions, import_paths

        listed: Sequence[Any] = paths if isinstance(paths, Sequence) and not isinstance(paths, str) else [paths]
        given = [[frame_file(each)] if is_frame(each) else members(Path(each)) for each in listed]
        if listed and all(map(is_frame, listed)):
            encoding, decimal = None, decimal or "point"
        table = TableOptions(
            names(components), name, T, P, columns, str(source) if source else None, kind, equation
        )
        options = ImportOptions(
            table,
            GridOptions(None if sheet is None else str(sheet), encoding, decimal),
            replace,
            dry_run,
            map_names or {},
            skip_unknown,
        )
        articles: set[bool] = set()

        def noted(member: Member) -> Member:
            articles.add(is_thermoml(member.name, member.data or b""))
            return member

        files = [map(noted, each) for each in given]
        reports = FileReports(import_paths(self._store, files, options, Workers(workers), progress))
        if articles == {True} and options.origin("", b"") != ImportOptions().origin("", b""):
            warn(["ThermoML is stored as it describes itself: the options for tables and names had no effect"])
        if strict:
            warn(f"{report.file}: {warning}" for report in reports for warning in report.warnings)
            if errors := [report.error for report in reports if report.error]:
                raise PhaseDBError("\n".join(errors))
        return reports

    def read_points(self, path: PathLike, components: Sequence[str]) -> Measurements:
        """The rows of a table as arrays in SI units, without storing them. A feed z is returned as x."""
        from phasedb.formats.archive import members
        from phasedb.formats.grid import read_grids
        from phasedb.formats.tables import TableOptions, read_states
        from phasedb.importing.lookups import with_lookups

        file, data, error, _ = next(members(Path(path)))
        if data is None:
            raise error or PhaseDBError(f"{path} cannot be read")
        with self._store.read() as connection:
            options = with_lookups(connection, TableOptions(names(components)))
            return read_states(read_grids(data, file)[0], len(options.components), options)

    def export(self, datasets: Names, to: PathLike) -> Path:
        """Write datasets as .csv, .xlsx or .xml (ThermoML). Each imports back, with its exclusions."""
        from phasedb.db import datasets as stored
        from phasedb.formats.tables import write_datasets
        from phasedb.formats.thermoml import write_thermoml

        suffix = Path(to).suffix.lower()
        if suffix not in (".csv", ".xlsx", ".xml"):
            raise PhaseDBError(f"{to}: the file's extension gives its format: .csv, .xlsx or .xml (ThermoML)")
        with self._store.read() as connection:
            records = stored.read_datasets(connection, stored.find(connection, names(datasets)))
        if not records:
            raise PhaseDBError("Name the datasets to export")
        if suffix == ".xml":
            problem = "is written whole, with its excluded points: ThermoML has no mark that other programs read"
            warn(f"{record.name} {problem}" for record in records if record.excluded)
        return write_file(to, write_thermoml(records) if suffix == ".xml" else write_datasets(records, suffix))

    def export_parameters(self, name: str, style: Literal["phasedb", "aspen", "dwsim"] = "phasedb") -> str:
        """A parameter set as CSV text. Our own style imports back."""
        from phasedb.db.catalog import Catalog
        from phasedb.db.parameter_sets import read_parameter_set, require_set
        from phasedb.db.trained import trained_head
        from phasedb.formats.reference import write_parameters
        from phasedb.jobs.fit.saving import with_derived_constants

        with self._store.read() as connection:
            info = require_set(connection, name)
            if trained_head(connection, info.id):
                raise PhaseDBError(f"{name} is a trained model, and has no table. Export it to a file NAME.npz")
            record = with_derived_constants(connection, read_parameter_set(connection, info.id), info.fit_job_id)
            doubts = Catalog(connection).doubts.get(("parameter_sets", info.id), [])
        text = write_parameters(record, style, ". ".join(doubts))
        warn(doubts)
        return text
