"""Training of the model `learned`. PyTorch is loaded only once a training starts."""

from phasedb.analysis.learning.assessment import Accuracy, assess
from phasedb.analysis.learning.corpus import KINDS, Corpus, CorpusSeries, read_component
from phasedb.analysis.learning.holdout import roles
from phasedb.analysis.learning.teacher import read_teacher
from phasedb.analysis.learning.training import Schedule, train

__all__ = [
    "KINDS",
    "Accuracy",
    "Corpus",
    "CorpusSeries",
    "Schedule",
    "assess",
    "read_component",
    "read_teacher",
    "roles",
    "train",
]
