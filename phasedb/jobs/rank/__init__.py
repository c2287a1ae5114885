"""Ranking models, by fit and compute jobs."""
