"""Give parameter sets versions, grounds and retirements, and count each dataset's dew points.

`phasedb upgrade` then works out the grounds of the sets that are there.
"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

COUNT_DEW_POINTS = """
UPDATE datasets SET n_dew_points = CASE kind WHEN 'vle' THEN (
    SELECT count(DISTINCT point) FROM compositions WHERE dataset_id = datasets.id AND x IS NULL AND y IS NOT NULL
) ELSE 0 END"""

# Whoever may mark a dataset as superseded is one of a shared database's writers.
GRANT_TO_WRITERS = """
DO $$
DECLARE writer text;
BEGIN
    FOR writer IN
        SELECT CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(g.grantee AS regrole) AS text) END
        FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid, aclexplode(a.attacl || c.relacl) g
        WHERE c.oid = CAST('datasets' AS regclass) AND a.attname = 'superseded' AND g.privilege_type = 'UPDATE'
            AND g.grantee <> c.relowner
    LOOP
        EXECUTE 'GRANT UPDATE (superseded) ON parameter_sets TO ' || writer;
        EXECUTE 'GRANT UPDATE (withdrawn_at, withdrawn_by) ON retirements TO ' || writer;
        EXECUTE 'GRANT UPDATE (fit_job_id) ON fitted_vapor_pressures TO ' || writer;
    END LOOP;
END $$"""


def _refers(table: str, column: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [f"{target}.id"], name=op.f(f"fk_{table}_{column}"))


def upgrade() -> None:
    op.add_column("parameter_sets", sa.Column("version", sa.Integer()))
    op.add_column("parameter_sets", sa.Column("superseded", sa.Boolean()))
    op.execute(sa.text("UPDATE parameter_sets SET version = 1, superseded = :no").bindparams(no=False))
    with op.batch_alter_table("parameter_sets") as batch:
        batch.alter_column("version", nullable=False)
        batch.alter_column("superseded", nullable=False)
        batch.drop_constraint(op.f("uq_parameter_sets_name"), type_="unique")
        batch.create_unique_constraint(op.f("uq_parameter_sets_name_version"), ["name", "version"])

    op.create_table(
        "grounds",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("component1_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("component2_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("n_points", sa.Integer(), nullable=False),
        *(sa.Column(name, sa.Double()) for name in ("t_min_k", "t_max_k", "p_min_pa", "p_max_pa")),
        *(sa.Column(name, sa.Double()) for name in ("x1_min", "x1_max")),
        sa.PrimaryKeyConstraint("set_id", "position", name=op.f("pk_grounds")),
        _refers("grounds", "set_id", "parameter_sets"),
        _refers("grounds", "component1_id", "components"),
        _refers("grounds", "component2_id", "components"),
        _refers("grounds", "system_id", "mixtures"),
    )
    op.create_table(
        "retirements",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("name", "reason", "created_at", "created_by")),
        *(sa.Column(name, sa.Text()) for name in ("withdrawn_at", "withdrawn_by")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_retirements")),
    )

    op.add_column("datasets", sa.Column("n_dew_points", sa.Integer()))
    op.execute(COUNT_DEW_POINTS)
    if op.get_bind().dialect.name == "postgresql":
        op.execute(GRANT_TO_WRITERS)
