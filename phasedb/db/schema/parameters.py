"""Named parameter sets. Each version of one is immutable."""

from sqlalchemy import Boolean, CheckConstraint, Double, Integer, Table, UniqueConstraint

from phasedb.db.schema.base import identifier, key, metadata, numbers, refers, required, signature, texts

parameter_sets = Table(
    "parameter_sets",
    metadata,
    identifier(),
    required("name"),
    required("model"),
    required("hash"),
    refers("source_id", "sources"),
    required("priority", Integer),
    refers("fit_job_id", "jobs", nullable=True, index=True),  # a fit or a training
    *numbers("coverage_factor"),  # from a standard error to half the 95 % interval
    *signature(),
    required("version", Integer),
    required("superseded", Boolean),  # false for the one version that the bare name stands for
    UniqueConstraint("name", "version"),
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

# The data behind each pair of a fitted set: a row for each kind of data and each mixture that was measured.
grounds = Table(
    "grounds",
    metadata,
    refers("set_id", "parameter_sets", primary_key=True),
    key("position"),
    refers("component1_id", "components"),
    refers("component2_id", "components"),
    required("kind"),
    refers("system_id", "mixtures"),
    required("n_points", Integer),
    *numbers("t_min_k", "t_max_k", "p_min_pa", "p_max_pa"),
    *numbers("x1_min", "x1_max"),  # of component 1 in the liquid, counting the pair alone
)

# Of all versions of a set.
retirements = Table(
    "retirements",
    metadata,
    identifier(),
    required("name"),
    required("reason"),
    *signature(),
    *texts("withdrawn_at", "withdrawn_by"),
)
