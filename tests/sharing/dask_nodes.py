"""What the processes of a test's Dask cluster run. They listen on loopback alone, and have no dashboards."""

import asyncio
import logging
import os
import signal
import sqlite3
import sys
from contextlib import suppress

import psycopg
from distributed import Scheduler, Worker, WorkerPlugin

import phasedb

FATAL = "fatal"  # the worker that finds this file while it runs a task is killed
LOOPBACK = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


class Mortal(WorkerPlugin):
    def __init__(self, folder):
        self.folder = folder

    def transition(self, key, start, finish, **_):
        if finish == "executing":
            with suppress(FileNotFoundError):
                os.unlink(self.folder / FATAL)
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


def _serve(make, ready):
    async def serve():
        async with make() as node:
            ready.send(node.address)
            await node.finished()

    logging.disable()
    sqlite3.connect = psycopg.connect = None  # neither needs a database
    asyncio.run(serve())


def _uninstall():
    sys.modules.update({name: None for name in sys.modules if name.partition(".")[0] == "phasedb"})


def scheduler(ready):
    _uninstall()
    _serve(lambda: Scheduler(port=0, **LOOPBACK), ready)


def worker(address, folder, version, ready):
    phasedb._version.__version__ = version
    if version is None:
        _uninstall()
    options = {"nthreads": 1, "local_directory": str(folder), "plugins": (Mortal(folder),), "memory_limit": 0}
    _serve(lambda: Worker(address, **options, **LOOPBACK), ready)
