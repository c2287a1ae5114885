"""What all tables share. Every column type means the same on SQLite and PostgreSQL."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import CheckConstraint, Column, Double, ForeignKey, Integer, MetaData, Table, Text

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


def identifier() -> Column[int]:
    """Writers take turns and number their rows themselves, so a copy has no sequences to mend."""
    return Column("id", Integer, primary_key=True, autoincrement=False)


def key(name: str, kind: Any = Integer) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def refers(name: str, table: str, nullable: bool = False, **options: Any) -> Column[int]:
    return Column(name, Integer, ForeignKey(f"{table}.id"), nullable=nullable, autoincrement=False, **options)


def required(name: str, kind: Any = Text, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def texts(*names: str) -> list[Column[str]]:
    return [Column(name, Text) for name in names]


def numbers(*names: str) -> list[Column[float]]:
    return [Column(name, Double) for name in names]


def signature() -> list[Column[str]]:
    """When, as ISO 8601 text in UTC, and who."""
    return [required("created_at"), required("created_by")]


def one_of(column: str, values: Iterable[str]) -> CheckConstraint:
    return CheckConstraint(f"{column} IN ({', '.join(map(repr, values))})", name=column)


# Its one row counts the changes to what jobs read, and its name marks the database as ours.
state = Table("phasedb_state", metadata, identifier(), required("revision", Integer))
