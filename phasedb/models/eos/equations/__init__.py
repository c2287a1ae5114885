"""Cubic equations, a file each."""
