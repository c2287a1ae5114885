"""Vapour models for the activity models."""

from phasedb.models.vapor.base import VaporModel
from phasedb.models.vapor.hayden_oconnell import HaydenOConnell
from phasedb.models.vapor.tsonopoulos import Tsonopoulos

MODELS: dict[str, type[VaporModel]] = {"tsonopoulos": Tsonopoulos, "hayden-oconnell": HaydenOConnell}
