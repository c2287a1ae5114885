"""Add densities."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    # With its check in one statement, which spares SQLite a copy of all points.
    number = sa.Double().compile(dialect=op.get_bind().dialect)
    op.execute(f"ALTER TABLE points ADD rho_kg_m3 {number} CONSTRAINT ck_points_rho_kg_m3 CHECK (rho_kg_m3 > 0)")
    op.add_column("points", sa.Column("u_rho_kg_m3", sa.Double()))
    with op.batch_alter_table("datasets") as batch:
        batch.drop_constraint(op.f("ck_datasets_kind"), type_="check")
        batch.create_check_constraint(
            op.f("ck_datasets_kind"), "kind IN ('vle', 'lle', 'psat', 'he', 'gamma_inf', 'azeotrope', 'density')"
        )
