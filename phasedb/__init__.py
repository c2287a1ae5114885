"""A database for phase-equilibrium measurements, models and their provenance.

The names here, and the methods of what they return, are the public interface: see docs/python.md.
"""

from typing import TYPE_CHECKING, Any

from phasedb._version import __version__
from phasedb.errors import MissingData, PhaseDBError, PhaseDBWarning

if TYPE_CHECKING:
    from phasedb.api.database import Database, connect, init, upgrade
    from phasedb.api.public import *  # noqa: F403

__all__ = [  # noqa: F405
    "Binodal", "Checks", "Database", "Envelope", "Excess", "Factors", "FileReport", "Fits", "Jobs", "Measurements",
    "MissingData", "Mixture", "PhaseDBError", "PhaseDBWarning", "Ranking", "Refresh", "Rows", "Saturation",
    "Section", "Split", "Training", "__version__", "connect", "convert_lambdas", "demo", "init", "upgrade",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """Imported at first use, so that `phasedb --help` and the workers need not load the database layer."""
    if name not in __all__:
        raise AttributeError(f"module 'phasedb' has no attribute {name!r}")
    from phasedb.api import database
    from phasedb.arguments import checked

    found = getattr(database, name, None)
    if found is None:
        from phasedb.api import public

        found = getattr(public, name)
    if not isinstance(found, type):
        found = checked(found)
        found.__module__ = __name__  # where pickle finds it
    return globals().setdefault(name, found)
