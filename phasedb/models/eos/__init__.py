"""Cubic equations of state and their mixing rules."""
