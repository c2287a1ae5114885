"""The results of `check`: consistency tests, quality scores, outliers, and how datasets agree with each other."""

from sqlalchemy import Boolean, Double, Integer, Table, Text

from phasedb.db.schema.base import key, metadata, numbers, one_of, required, texts
from phasedb.db.schema.jobs import of_job

check_tests = Table(
    "check_tests",
    metadata,
    of_job(),
    key("test", Text),
    required("status"),
    *numbers("value", "threshold", "factor", "part1", "part2"),
    required("detail"),  # what the numbers are, or why the test does not apply
    one_of("status", ("passed", "failed", "not_applicable")),
    sqlite_with_rowid=False,
)

check_scores = Table("check_scores", metadata, of_job(), required("quality", Double), *texts("vapor"))

check_outliers = Table(
    "check_outliers",
    metadata,
    of_job(),
    key("point"),
    key("quantity", Text),  # its name ends in the SI unit
    required("measured", Double),
    required("expected", Double),
)

# Two datasets of one job, by their positions in job_datasets.
agreements = Table(
    "agreements",
    metadata,
    of_job(),
    key("position"),
    key("other_position"),
    key("quantity", Text),
    required("n", Integer),
    *(required(name, Double) for name in ("difference", "bias", "threshold")),
    required("agrees", Boolean),
)
