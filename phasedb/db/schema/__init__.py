"""The declared schema. migrations/ builds it, and a test holds the two together."""

from phasedb.db.schema import checks, fits, jobs, measurements, parameters, reference, trained
from phasedb.db.schema.base import metadata

__all__ = ["checks", "fits", "jobs", "measurements", "metadata", "parameters", "reference", "trained"]
