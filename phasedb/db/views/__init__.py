"""The views, in SQL that both engines read. Every upgrade writes them anew, after the tables.

A released view keeps its columns and their order; new columns go at the end.
"""

import re
from pathlib import Path

from sqlalchemy import Connection

from phasedb.db.views import scoreboard


def definitions() -> dict[str, str]:
    """Each view's query, in an order in which they can be created."""
    files = sorted(Path(__file__).parent.glob("*.sql"))
    text = "\n".join(file.read_text(encoding="utf-8") for file in files)
    return dict(re.findall(r"^CREATE VIEW (\w+) AS\s(.*?);$", text, re.MULTILINE | re.DOTALL)) | scoreboard.VIEWS


def release(connection: Connection) -> None:
    """SQLite cannot rebuild a table under a view. PostgreSQL keeps its views, with their grants and dependants."""
    if connection.dialect.name == "sqlite":
        for name in definitions():
            connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")


def create(connection: Connection) -> None:
    verb = "CREATE" if connection.dialect.name == "sqlite" else "CREATE OR REPLACE"
    for name, query in definitions().items():
        connection.exec_driver_sql(f"{verb} VIEW {name} AS {query}", execution_options={"no_parameters": True})
