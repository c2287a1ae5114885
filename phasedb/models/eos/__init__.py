"""Cubic equations of state: one core, a file for each equation and each mixing rule."""
