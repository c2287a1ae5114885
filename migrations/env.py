"""Alembic's entry point. `phasedb init` and `phasedb upgrade` hand it a connection inside their transaction."""

from alembic import context
from sqlalchemy import Connection

from phasedb.db import views
from phasedb.db.engine import Store
from phasedb.db.schema import metadata


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    views.release(connection)
    context.run_migrations()
    views.create(connection)


if given := context.config.attributes.get("connection"):
    run(given)
else:  # the alembic command, on the database in PHASEDB_URL
    with Store().write(migrating=True) as own:
        run(own)
