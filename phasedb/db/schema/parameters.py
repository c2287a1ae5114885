"""Named, immutable parameter sets."""

from sqlalchemy import CheckConstraint, Double, Integer, Table

from phasedb.db.schema.base import identifier, metadata, numbers, refers, required, signature, texts

parameter_sets = Table(
    "parameter_sets",
    metadata,
    identifier(),
    required("name", unique=True),
    required("model"),
    required("hash"),
    refers("source_id", "sources"),
    required("priority", Integer),
    refers("fit_job_id", "jobs", nullable=True, index=True),
    *numbers("coverage_factor"),  # from a standard error to half the 95 % interval
    *signature(),
)

parameters = Table(
    "parameters",
    metadata,
    identifier(),
    refers("set_id", "parameter_sets", index=True),
    required("name"),
    refers("component1_id", "components", nullable=True, index=True),
    refers("component2_id", "components", nullable=True),
    *texts("group1", "group2"),
    refers("system_id", "mixtures", nullable=True),  # the one mixture that the value holds in
    required("value", Double),
    required("unit"),
    *numbers("std_error"),
    CheckConstraint("component1_id <> component2_id", name="pair"),
)

parameter_covariances = Table(
    "parameter_covariances",
    metadata,
    refers("parameter1_id", "parameters", primary_key=True),
    refers("parameter2_id", "parameters", primary_key=True),
    required("covariance", Double),
)

# The pure-component rows that a set was made with, and brings along.
pins = Table(
    "pins",
    metadata,
    identifier(),
    refers("set_id", "parameter_sets", index=True),
    refers("constant_id", "constants", nullable=True),
    refers("vapor_pressure_id", "vapor_pressures", nullable=True),
    refers("assignment_id", "group_assignments", nullable=True),
    CheckConstraint("coalesce(constant_id, vapor_pressure_id, assignment_id) IS NOT NULL", name="target"),
)
