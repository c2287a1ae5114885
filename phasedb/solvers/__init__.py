"""Batched phase-equilibrium solvers. They know the kinds of model, and no particular one."""
