"""Thermodynamic models as pure numerics."""
