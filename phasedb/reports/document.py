"""What a report or a web page holds, before it is given a format."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

PAGE_SIZE = 50

Row = dict[str, Any]


class Paging(NamedTuple):
    page: int  # from 1
    total: int  # rows on all pages

    @property
    def pages(self) -> int:
        return max(1, -(-self.total // PAGE_SIZE))

    @property
    def offset(self) -> int:
        return (self.page - 1) * PAGE_SIZE


@dataclass(frozen=True)
class Table:
    """Plain values under the views' column names. `source`, with `doi` and `licence`, becomes a citation."""

    name: str  # its key in JSON; tables of one name have the same columns
    title: str
    rows: Sequence[Row]
    note: str = ""
    hidden: tuple[str, ...] = ()  # columns that say nothing to the eye
    headings: Mapping[str, str] = field(default_factory=dict)  # where the usual ones do not fit
    unit: str = ""  # of its statistics
    grouped: int = 0  # this many leading columns are left blank where they repeat
    folded: bool = False  # on a screen, until it is clicked
    paging: Paging | None = None

    def page(self, number: int | None) -> Table:
        """None stands for all pages."""
        if number is None:
            return self
        paging = Paging(number, len(self.rows))
        return replace(self, rows=self.rows[paging.offset :][:PAGE_SIZE], paging=paging)


class Figure(NamedTuple):
    """One dataset, with the models of these jobs. It is drawn when it is needed."""

    kind: str
    title: str  # of its kind
    subject: str
    dataset_id: int
    job_ids: tuple[int, ...]


@dataclass(frozen=True)
class Part:
    heading: str
    text: str = ""
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    parts: Sequence[Part] = ()

    def __bool__(self) -> bool:
        return bool(self.text or self.figures or any(table.rows for table in self.tables) or any(self.parts))

    def all_tables(self) -> list[Table]:
        return [*self.tables, *(table for part in self.parts for table in part.all_tables())]


class Reference(NamedTuple):
    citation: str
    doi: str | None


@dataclass(frozen=True)
class Document:
    title: str
    parts: Sequence[Part]
    facts: Row = field(default_factory=dict)
    notices: Sequence[str] = ()  # what a reader must know before trusting the rest

    def tables(self) -> list[Table]:
        return [table for part in self.parts for table in part.all_tables()]

    def references(self) -> dict[Reference, str | None]:
        """Each with its licence, in the order in which they are first cited."""
        found: dict[Reference, str | None] = {}
        for row in (self.facts, *(row for table in self.tables() for row in table.rows)):
            if reference := cited(row):
                found[reference] = found.get(reference) or row.get("licence")
        return found


def cited(row: Row) -> Reference | None:
    return Reference(row["source"], row.get("doi")) if row.get("source") else None


def counted(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'s' * (n != 1)}"
