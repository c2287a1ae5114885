"""The results of `fit`."""

from sqlalchemy import Boolean, Column, Double, Integer, Table, Text

from phasedb.db.schema.base import key, metadata, numbers, one_of, refers, required, texts
from phasedb.db.schema.jobs import of_job, statistic_columns

fits = Table(
    "fits",
    metadata,
    of_job(),
    required("system"),  # the components, in the order that the digits of the keys follow
    required("converged", Boolean),
    required("n_points", Integer),
    required("degrees_of_freedom", Double),
    required("cost", Double),
    *numbers("coverage_factor"),  # from a standard error to half the 95 % interval
    *numbers("t_min_k", "t_max_k"),
)

# The fitted values, and then those that were held.
fit_values = Table(
    "fit_values",
    metadata,
    of_job(),
    key("position"),
    required("parameter"),  # its key
    required("name"),
    refers("component1_id", "components", nullable=True),
    refers("component2_id", "components", nullable=True),
    *texts("group1", "group2"),
    required("value", Double),
    *numbers("std_error"),
    required("unit"),
    required("origin"),
    one_of("origin", ("fitted", "set", "stored", "assumed")),
)

fit_correlations = Table(
    "fit_correlations", metadata, of_job(), key("position1"), key("position2"), required("correlation", Double)
)

fit_deviations = Table(
    "fit_deviations",
    metadata,
    of_job(),
    key("stage", Text),
    key("position"),  # in job_datasets, or 0 for all datasets together
    *statistic_columns(),
    one_of("stage", ("before", "after", "cross-validated")),
    sqlite_with_rowid=False,
)

# A row for each analysis.examination.Finding.
fit_findings = Table(
    "fit_findings",
    metadata,
    of_job(),
    key("position"),
    required("system"),
    required("aspect"),
    required("defect", Boolean),
    *texts("quantity", "component", "data"),
    Column("n_datasets", Integer),
    *numbers("t_min_k", "t_max_k", "p_pa", "calculated", "calculated_to", "measured", "deviation"),
    *texts("remark"),
    sqlite_with_rowid=False,
)

fitted_vapor_pressures = Table(
    "fitted_vapor_pressures",
    metadata,
    refers("vapor_pressure_id", "vapor_pressures", primary_key=True),
    refers("fit_job_id", "jobs", index=True),
)
