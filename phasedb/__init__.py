"""A database for phase-equilibrium measurements, models and their provenance."""
