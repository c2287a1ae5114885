"""Judging measurements: the consistency tests of Kang et al. (2010), outliers, and agreement between datasets."""

from phasedb.analysis.consistency.assessment import assess, has_tests, read_inputs

__all__ = ["assess", "has_tests", "read_inputs"]
