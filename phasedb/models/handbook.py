"""The energies that handbooks print as A12 or du12, and the parameters that they stand for."""

ENERGY_NAMES = ("a", "g", "dg", "deltag", "u", "du", "deltau", "lambda", "dlambda", "deltalambda")

# By model, the parameter and its sign: tau = A/RT in NRTL, but tau = exp(-A/RT) in UNIQUAC.
ENERGIES = {"nrtl": ("b", 1), "uniquac": ("b", -1), "wilson": ("r", 1)}
