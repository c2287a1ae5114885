"""The pages about the whole database."""

from dataclasses import replace
from threading import Lock

from sqlalchemy import Connection

from phasedb.db.catalog import current_revision
from phasedb.db.engine import Store
from phasedb.reports.document import Document, Part, Table
from phasedb.reports.queries import ids_of, rows_of
from phasedb.reports.selection import Extent
from phasedb.reports.tables import scoreboard
from phasedb.web.lists import Collection, listing

_COUNTS = """
SELECT (SELECT count(*) FROM components) AS n_components,
    (SELECT count(*) FROM datasets WHERE NOT superseded) AS n_datasets,
    (SELECT count(*) FROM parameter_sets) AS n_parameter_sets, (SELECT count(*) FROM jobs) AS n_jobs"""

_NEWEST = "SELECT coalesce(max(id), 0) FROM jobs UNION ALL SELECT coalesce(max(id), 0) FROM datasets"

_SEARCHED: tuple[Collection, ...] = ("components", "mixtures", "datasets")
_HINT = "Search by a name, synonym, CAS number or InChIKey, by a mixture such as ethanol + water, or by a DOI."


def home(connection: Connection) -> Document:
    holdings = scoreboard.holdings(connection, Extent())
    text = _HINT if holdings.rows else "There are no datasets yet. `phasedb import` adds them."
    return Document("Phase equilibria", [Part("", text, tables=[holdings])], rows_of(connection, _COUNTS)[0])


def collection_page(connection: Connection, collection: Collection, text: str, page: int) -> Document:
    table = listing(connection, collection, text, page)
    nothing = "Nothing matches the search." if text else f"There are no {collection} yet."
    return Document(table.title, [Part("", nothing * (not table.rows), tables=[table])])


def search(connection: Connection, text: str) -> Document:
    """The first page of each list; its pager leads on to that list."""
    tables = [listing(connection, collection, text, 1) for collection in _SEARCHED] if text.strip() else []
    parts = [Part(table.title, tables=[table]) for table in tables]
    nothing = "Nothing matches the search. " * bool(tables) + _HINT
    return Document(f"Search: {text}" if tables else "Search", [Part("", nothing * (not any(parts))), *parts])


class Scoreboard:
    """It sums over every job, so it is worked out again only after a new job, dataset or input."""

    def __init__(self, store: Store) -> None:
        self._store, self._lock = store, Lock()
        self._state: tuple[int, ...] | None = None
        self._parts: list[Part] = []

    def page(self, page: int) -> Document:
        # In this order, so that those who wait hold no connection.
        with self._lock, self._store.read() as connection:
            state = current_revision(connection), *ids_of(connection, _NEWEST)
            if state != self._state:
                self._parts, self._state = self._worked_out(connection), state
            parts = self._parts

        def paged(table: Table) -> Table:
            return table.page(page) if table.name == "scoreboard_by_family" else table

        nothing = Part("", "No model is scored yet. `phasedb compute --all --model MODEL` scores one.")
        shown = [replace(part, tables=list(map(paged, part.tables))) for part in parts]
        return Document("Scoreboard", shown if parts[0] else [nothing, *shown])

    @staticmethod
    def _worked_out(connection: Connection) -> list[Part]:
        everything = Extent()
        overall, shared, paired, by_pressure, by_family = (
            scoreboard.board(connection, everything, f"scoreboard{which}")
            for which in ("", "_shared", "_paired", "_by_pressure", "_by_family")
        )
        return [
            Part("", tables=[overall, shared, replace(paired, folded=True), replace(by_pressure, folded=True)]),
            Part("Held-out pairs", tables=scoreboard.held_out(connection, everything)),
            Part("Worst datasets", tables=[scoreboard.worst(connection, everything)]),
            Part("Missing data", tables=[scoreboard.missing(connection, everything)]),
            Part("Consistency", tables=[scoreboard.quality(connection, everything)]),
            Part("By chemical family", tables=[by_family]),
        ]
