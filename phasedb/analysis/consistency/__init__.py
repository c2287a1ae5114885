"""Judging measurements: the consistency tests of Kang et al. (2010), outliers, and agreement between datasets."""

from phasedb.analysis.consistency.agreement import agreements
from phasedb.analysis.consistency.assessment import Assessment, assess, has_tests, read_inputs

__all__ = ["Assessment", "agreements", "assess", "has_tests", "read_inputs"]
