"""The public names beyond opening a database. They are gathered here, because they take longer to load."""

from phasedb.api.check_results import Checks
from phasedb.api.demo import demo
from phasedb.api.fit_results import Fits
from phasedb.api.job_results import Jobs, Refresh
from phasedb.api.train_results import Training
from phasedb.db.query import Rows
from phasedb.importing.storing import FileReport
from phasedb.jobs.mixture import Mixture
from phasedb.jobs.rank.ranking import Ranking
from phasedb.measurements import Measurements
from phasedb.models.activity.wilson_conversion import convert_lambdas
from phasedb.reports.sections import Section
from phasedb.solvers.dispatch import Excess, Factors
from phasedb.solvers.results import Binodal, Envelope, Saturation, Split

__all__ = [
    "Binodal", "Checks", "Envelope", "Excess", "Factors", "FileReport", "Fits", "Jobs", "Measurements", "Mixture",
    "Ranking", "Refresh", "Rows", "Saturation", "Section", "Split", "Training", "convert_lambdas", "demo",
]  # fmt: skip
