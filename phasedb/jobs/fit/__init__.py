"""The fit job, and what becomes of its results."""
