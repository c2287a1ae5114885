"""Give a partial pressure its column, and let a job do without a dataset or a model."""

import re

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

OPTIONAL = {
    "jobs": ("dataset", "model", "requested_model"),
    "specifications": ("model",),
    "job_datasets": ("dataset_id",),
}

SAYING_SO = (
    "SELECT id, mixture_id, method FROM datasets WHERE kind = 'vle' AND method LIKE '%partial pressure of%'"
)
NAMES = """
SELECT s.synonym, k.position FROM mixture_components k JOIN synonyms s ON s.component_id = k.component_id
WHERE k.mixture_id = :mixture"""


def upgrade() -> None:
    for table, columns in OPTIONAL.items():
        with op.batch_alter_table(table, table_kwargs={"sqlite_with_rowid": table != "job_datasets"}) as batch:
            for column in columns:
                batch.alter_column(column, nullable=True)

    # The sentence stays in the method, which is part of the dataset's hash.
    op.add_column("datasets", sa.Column("partial_pressure_of", sa.Integer()))
    connection = op.get_bind()
    for dataset, mixture, method in connection.execute(sa.text(SAYING_SO)).all():
        if said := re.search(r"P is the partial pressure of ?([^;]*)", method):
            names = connection.execute(sa.text(NAMES), {"mixture": mixture})
            position = {name.casefold(): position for name, position in names}.get(said[1].strip().casefold(), 0)
            update = sa.text("UPDATE datasets SET partial_pressure_of = :position WHERE id = :id")
            connection.execute(update, {"position": position, "id": dataset})
