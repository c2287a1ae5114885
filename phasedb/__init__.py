"""A database for phase-equilibrium measurements, models and their provenance.

The names here, and the methods of what they return, are the public interface: see docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from phasedb._version import __version__
from phasedb.errors import PhaseDBError, PhaseDBWarning

if TYPE_CHECKING:
    from phasedb.api.database import Database, connect, init, upgrade
    from phasedb.api.demo import demo
    from phasedb.jobs.mixture import Mixture
    from phasedb.models.activity.wilson_conversion import convert_lambdas
    from phasedb.reports.sections import Section

__all__ = [
    "Database",
    "Mixture",
    "PhaseDBError",
    "PhaseDBWarning",
    "Section",
    "__version__",
    "connect",
    "convert_lambdas",
    "demo",
    "init",
    "upgrade",
]

# Imported at first use, so that `phasedb --help` and the workers need not load the database layer.
_HOMES = {
    "Mixture": "jobs.mixture",
    "Section": "reports.sections",
    "demo": "api.demo",
    "convert_lambdas": "models.activity.wilson_conversion",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'phasedb' has no attribute {name!r}")
    return getattr(import_module(f"phasedb.{_HOMES.get(name, 'api.database')}"), name)
