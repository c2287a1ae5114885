"""References to rows that are gone. Both engines forbid them, but SQLite only where a program asks it to."""

from collections.abc import Iterator

from sqlalchemy import Connection, select

from phasedb.db.schema import metadata


def dangling_references(connection: Connection) -> Iterator[str]:
    for table in metadata.sorted_tables:
        for key in sorted(table.foreign_key_constraints, key=lambda key: str(key.name)):
            other = key.referred_table.alias()
            referred = select(other).where(*(other.c[each.column.name] == each.parent for each in key.elements))
            lost = select(table).where(*(column.is_not(None) for column in key.columns), ~referred.exists())
            if connection.scalar(select(lost.exists())):
                yield f"{table.name} refers to a row of {key.referred_table.name} that is gone"
