"""Estimates of the pure-component properties that nobody has given. Each row's source says how far to trust it."""

from phasedb.chemistry.estimates.rows import estimated
from phasedb.chemistry.estimates.values import Known

__all__ = ["Known", "estimated"]
