"""Trained models, each a version of a parameter set, and the results of `train`."""

from typing import Any

from sqlalchemy import Column, Integer, LargeBinary, Table, Text

from phasedb.db.schema.base import key, metadata, numbers, refers, required, texts
from phasedb.db.schema.jobs import of_job


def _of_set() -> Column[int]:
    return refers("set_id", "parameter_sets", primary_key=True)


def _figure_columns() -> list[Column[Any]]:
    """An analysis.learning.Accuracy."""
    counts = [required(name, Integer) for name in ("n_datasets", "n_points", "n_failed")]
    subject = [key(name, Text) for name in ("subset", "kind", "quantity")]
    return [*subject, *counts, *numbers("median", "p90", "within_pct")]


# The other columns, and the rows of the next two tables, repeat for SQL what the file in `weights` says.
trained_models = Table(
    "trained_models",
    metadata,
    _of_set(),
    required("sha256"),
    *texts("parent", "parent_sha256"),  # the model that it was continued from, by its name at that time
    *(required(name, Integer) for name in ("n_datasets", "n_points", "n_sources")),  # that it learned from
    required("command"),
    required("code_version"),
    required("weights", LargeBinary),
)

# Those of its ancestors too. A skeleton is the first 14 characters of an InChIKey, and the lesser comes first.
trained_pairs = Table(
    "trained_pairs", metadata, _of_set(), key("skeleton1", Text), key("skeleton2", Text), sqlite_with_rowid=False
)

trained_figures = Table("trained_figures", metadata, _of_set(), *_figure_columns())

training_figures = Table("training_figures", metadata, of_job(), *_figure_columns())

training_roles = Table(
    "training_roles",
    metadata,
    of_job(),
    key("position"),  # in job_datasets
    required("role"),  # trained, held out, or unused with the reason
    sqlite_with_rowid=False,
)
