"""Jobs, what they read, and the results of `compute`. A result table starts with `job_id`."""

from typing import Any

from sqlalchemy import Boolean, Column, Integer, SmallInteger, Table, Text

from phasedb.db.schema.base import identifier, key, metadata, numbers, one_of, refers, required, signature, texts

# The columns by which a specification points at a row that was read.
ROW_COLUMNS = {
    "constant_id": "constants",
    "vapor_pressure_id": "vapor_pressures",
    "assignment_id": "group_assignments",
    "group_id": "group_definitions",
    "interaction_id": "group_interactions",
    "parameter_id": "parameters",
    "set_id": "parameter_sets",  # for the weights of a trained model
}


def of_job() -> Column[int]:
    return refers("job_id", "jobs", primary_key=True)


def statistic_columns() -> list[Column[Any]]:
    """An analysis.deviations.Statistic, in the SI unit that its quantity names."""
    counts = [required("n", Integer), required("n_failed", Integer)]
    return [key("quantity", Text), *counts, *numbers("aad", "aard_pct", "rmsd", "bias", "max_abs")]


# What one model read for one mixture. Jobs on datasets of that mixture share it.
specifications = Table(
    "specifications",
    metadata,
    identifier(),
    required("hash", unique=True),
    refers("mixture_id", "mixtures", index=True),
    *texts("model", "parameter_set", "refusal"),
)

specification_rows = Table(
    "specification_rows",
    metadata,
    refers("specification_id", "specifications", primary_key=True),
    key("position"),
    required("key"),  # what the model asked for, as JSON
    required("origin"),
    *(refers(column, table, nullable=True) for column, table in ROW_COLUMNS.items() if column != "set_id"),
    *numbers("value"),  # of a default, or of a value given with the request
    refers("set_id", "parameter_sets", nullable=True),
    one_of("origin", ("stored", "negated", "default", "set")),
    sqlite_with_rowid=False,
)

specification_gaps = Table(
    "specification_gaps",
    metadata,
    refers("specification_id", "specifications", primary_key=True),
    key("position"),
    required("what"),
    required("subject"),
)

jobs = Table(
    "jobs",
    metadata,
    identifier(),
    required("kind"),
    Column("dataset", Text, index=True),  # the names in job_datasets, for reading
    *texts("model", "parameter_set", "requested_model"),  # a parameter set may add its vapour model to that
    required("options"),  # JSON; what is left at its default is left out
    required("request_hash", index=True),
    required("input_hash", unique=True),
    required("status"),
    *texts("error"),
    required("stale", Boolean),
    required("code_version"),
    required("numerics_revision", Integer),  # of the last correction that affects it, or 1
    *signature(),
    one_of("status", ("done", "failed")),
)

job_datasets = Table(
    "job_datasets",
    metadata,
    of_job(),
    key("position"),
    refers("dataset_id", "datasets", nullable=True, index=True),  # none for a mixture that is read without one
    refers("specification_id", "specifications", index=True),
    sqlite_with_rowid=False,
)

# What a job's results were compared with. These are no inputs, so they never make it stale.
job_consultations = Table(
    "job_consultations",
    metadata,
    of_job(),
    key("position"),
    refers("dataset_id", "datasets", nullable=True),
    refers("specification_id", "specifications"),
    sqlite_with_rowid=False,
)

job_exclusions = Table(
    "job_exclusions", metadata, of_job(), refers("exclusion_id", "exclusions", primary_key=True)
)

job_warnings = Table("job_warnings", metadata, of_job(), key("position"), required("message"))

predictions = Table(
    "predictions",
    metadata,
    of_job(),
    key("quantity", Text),  # its name ends in the SI unit
    key("point"),
    key("liquid", SmallInteger),  # 1 or 2 in a tie line, else 0
    key("component", SmallInteger),  # the position of a mole fraction, else 0
    *numbers("measured", "calculated", "half_width"),  # of the interval; v_predictions gives its confidence
    required("status"),
    required("extrapolated", Boolean),
    required("counted", Boolean),
    sqlite_with_rowid=False,
)

deviations = Table("deviations", metadata, of_job(), *statistic_columns(), sqlite_with_rowid=False)
