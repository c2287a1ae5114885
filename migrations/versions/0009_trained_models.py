"""Store trained models and the results of `train`, and let a specification point at a model's weights."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

OWNERS = {"set_id": "parameter_sets", "job_id": "jobs"}


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind(), autoincrement=False, nullable=False) for name in names]


def _create(
    table: str, owner: str, keys: list[sa.Column[Any]], *columns: sa.Column[Any], with_rowid: bool = True
) -> None:
    op.create_table(
        table,
        *_required(sa.Integer, owner),
        *keys,
        *columns,
        sa.PrimaryKeyConstraint(owner, *(key.name for key in keys), name=op.f(f"pk_{table}")),
        sa.ForeignKeyConstraint([owner], [f"{OWNERS[owner]}.id"], name=op.f(f"fk_{table}_{owner}")),
        sqlite_with_rowid=with_rowid,
    )


def upgrade() -> None:
    _create(
        "trained_models",
        "set_id",
        [],
        *_required(sa.Text, "sha256"),
        *(sa.Column(name, sa.Text()) for name in ("parent", "parent_sha256")),
        *_required(sa.Integer, "n_datasets", "n_points", "n_sources"),
        *_required(sa.Text, "command", "code_version"),
        *_required(sa.LargeBinary, "weights"),
    )
    _create("trained_pairs", "set_id", _required(sa.Text, "skeleton1", "skeleton2"), with_rowid=False)
    for table, owner in (("trained_figures", "set_id"), ("training_figures", "job_id")):
        _create(
            table,
            owner,
            _required(sa.Text, "subset", "kind", "quantity"),
            *_required(sa.Integer, "n_datasets", "n_points", "n_failed"),
            *(sa.Column(name, sa.Double()) for name in ("median", "p90", "within_pct")),
        )
    _create(
        "training_roles",
        "job_id",
        _required(sa.Integer, "position"),
        *_required(sa.Text, "role"),
        with_rowid=False,
    )
    with op.batch_alter_table("specification_rows", table_kwargs={"sqlite_with_rowid": False}) as batch:
        batch.add_column(sa.Column("set_id", sa.Integer(), autoincrement=False))
        batch.create_foreign_key(op.f("fk_specification_rows_set_id"), "parameter_sets", ["set_id"], ["id"])
