"""Creating a database, telling its format version, and upgrading it."""

from sqlalchemy import Connection

from phasedb.db.engine import Store
from phasedb.errors import PhaseDBError
from phasedb.shipped import shipped

# The revisions in migrations/, oldest first. Listing them here spares every command the import of Alembic.
REVISIONS = ("0001", "0002", "0003", "0004", "0005", "0006", "0007", "0008", "0009")


def relations(connection: Connection) -> set[str]:
    """The tables and views that are where ours belong."""
    if connection.dialect.name == "sqlite":
        query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*'"
        return set(connection.exec_driver_sql(query).scalars())
    from phasedb.db import postgres

    return postgres.relations(connection)


def revision(store: Store, connection: Connection) -> str | None:
    """The format version, or None for a database with nothing in it."""
    if not (tables := relations(connection)):
        return None
    if not tables >= {"phasedb_state", "alembic_version"}:
        raise PhaseDBError(
            f"{store} is not a phasedb database, and was left as it is. "
            "Give another --db; `phasedb init` makes a new file or fills an empty PostgreSQL database or schema"
        )
    found = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if found is not None and found not in REVISIONS:
        raise PhaseDBError(
            f"{store} has format {found}, which is newer than this phasedb knows ({REVISIONS[-1]}). "
            "Install a newer release from where you got this one"
        )
    return found or "base"


def find_revision(store: Store) -> str | None:
    """None where there is no database yet. Nothing is made or changed."""
    if store.path and not store.path.exists():
        return None
    with store.read() as connection:
        return revision(store, connection)


def stored_revision(store: Store) -> str:
    found = find_revision(store)
    if found is None:
        raise PhaseDBError(f"There is no database at {store}. Make one with `phasedb init`, or give another --db")
    return found


def require_current(store: Store) -> None:
    found = stored_revision(store)
    if found != REVISIONS[-1]:
        raise PhaseDBError(
            f"{store} has format {found}, which is older than this phasedb needs ({REVISIONS[-1]}). "
            "Run `phasedb upgrade`"
        )


def migrate(connection: Connection) -> None:
    """To the newest format, within the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    if connection.dialect.name != "sqlite":
        from phasedb.db import postgres

        postgres.keep_to_our_schema(connection)
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")
    # SQLite's foreign keys are off during a migration.
    if connection.dialect.name == "sqlite" and (
        row := connection.exec_driver_sql("PRAGMA foreign_key_check").first()
    ):
        raise PhaseDBError(f"a row of {row[0]} refers to one of {row[2]} that does not exist")
