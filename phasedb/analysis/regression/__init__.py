"""Fitting parameters to measurements."""

from phasedb.analysis.regression.antoine import fit_antoine
from phasedb.analysis.regression.fit import regress
from phasedb.analysis.regression.request import Options, Sample
from phasedb.analysis.regression.results import Fit

__all__ = ["Fit", "Options", "Sample", "fit_antoine", "regress"]
