"""Without statistics, PostgreSQL scans a whole table for one dataset. SQLite picks the indexes without any."""

from phasedb.db.engine import Store
from phasedb.db.schema import metadata

_GROWN = """
SELECT relname FROM pg_class
WHERE relname = ANY(%(names)s) AND pg_table_is_visible(oid) AND pg_has_role(relowner, 'USAGE')
    AND pg_relation_size(oid) / current_setting('block_size')::int > 2 * relpages + 50"""


def refresh_statistics(store: Store) -> None:
    """Of the tables that have doubled. Only their owner may; for other users autovacuum does it soon after."""
    if store.path:
        return
    with store.translated_errors(), store.engine.begin() as connection:
        if grown := connection.exec_driver_sql(_GROWN, {"names": list(metadata.tables)}).scalars().all():
            connection.exec_driver_sql(f"ANALYZE (SKIP_LOCKED) {', '.join(grown)}")
