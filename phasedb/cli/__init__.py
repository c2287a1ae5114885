"""The command line: parse, call the Python API, print."""

import os
import sys
import warnings

from phasedb.errors import PhaseDBError, PhaseDBWarning


def main() -> None:
    from phasedb.cli.app import app
    from phasedb.cli.output import note

    # Batches are long rows of cheap arithmetic; starting a thread pool costs more than it gives.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", PhaseDBWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
        try:
            app(prog_name="phasedb")
        except (PhaseDBError, OSError) as error:
            note(f"error: {error}")
            sys.exit(1)
