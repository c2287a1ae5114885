"""Deviations, regression, consistency and ranking as pure numerics."""
