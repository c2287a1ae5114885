"""Store the findings of a fit's examination, and what a job consulted."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _refers(table: str, column: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [f"{target}.id"], name=op.f(f"fk_{table}_{column}"))


def _of_job(table: str, *columns: sa.schema.SchemaItem) -> None:
    op.create_table(
        table,
        *(sa.Column(name, sa.Integer(), autoincrement=False, nullable=False) for name in ("job_id", "position")),
        *columns,
        sa.PrimaryKeyConstraint("job_id", "position", name=op.f(f"pk_{table}")),
        _refers(table, "job_id", "jobs"),
        sqlite_with_rowid=False,
    )


def upgrade() -> None:
    _of_job(
        "job_consultations",
        sa.Column("dataset_id", sa.Integer(), autoincrement=False),
        sa.Column("specification_id", sa.Integer(), autoincrement=False, nullable=False),
        _refers("job_consultations", "dataset_id", "datasets"),
        _refers("job_consultations", "specification_id", "specifications"),
    )
    _of_job(
        "fit_findings",
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("system", "aspect")),
        sa.Column("defect", sa.Boolean(), nullable=False),
        *(sa.Column(name, sa.Text()) for name in ("quantity", "component", "data")),
        sa.Column("n_datasets", sa.Integer()),
        *(sa.Column(name, sa.Double()) for name in ("t_min_k", "t_max_k", "p_pa")),
        *(sa.Column(name, sa.Double()) for name in ("calculated", "calculated_to", "measured", "deviation")),
        sa.Column("remark", sa.Text()),
    )
