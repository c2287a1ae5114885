"""Worker processes on this machine. Unlike the standard library's, loky's do not run the user's script again."""

import gc
import os
import pickle
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import loky

from phasedb.errors import GOES_ON, PhaseDBError

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_NO_LEAK_REPORT = "ignore:resource_tracker"
# Batches are millions of small tuples without cycles. At Python's usual 700, collecting takes a tenth of the time.
_ALLOCATIONS_PER_COLLECTION = 50_000


def _serve_client(lifeline: Any, folder: str) -> None:
    """In a worker. The client answers Ctrl-C for all, and a client that is killed takes its workers along."""

    def follow() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()


def _run(function: Callable[[Any], Any], work: Any, folder: str) -> Path:
    """In a worker. If it sent its result down the pipe and died half-way, the client would wait for ever."""
    result, file = pickle.dumps(function(work)), Path(folder, uuid4().hex)
    try:
        file.write_bytes(result)
    except OSError as error:
        raise PhaseDBError(f"{folder}: {error.strerror}. Make room there, or set TMPDIR. {GOES_ON}") from None
    return file


@contextmanager
def _quiet_children() -> Iterator[None]:
    """Processes started here hear no Ctrl-C while Python loads, and clean up after a kill without a word."""
    if sys.platform == "win32":
        yield
        return
    sys.warnoptions.append(_NO_LEAK_REPORT)
    resource_tracker.ensure_running()  # first, since starting it unblocks the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        sys.warnoptions.remove(_NO_LEAK_REPORT)
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Cores:
    def __init__(self, size: int, lifeline: Any, folder: str) -> None:
        self.size, self._folder = size, folder
        with _quiet_children():
            self.executor = loky.ProcessPoolExecutor(
                size, env=_ONE_THREAD, initializer=_serve_client, initargs=(lifeline, folder)
            )

    def submit(self, function: Callable[[Any], Any], work: Any) -> Future[Any]:
        with _quiet_children():
            return self.executor.submit(_run, function, work, self._folder)

    def result(self, future: Future[Any]) -> Any:
        file = future.result()
        result = pickle.loads(file.read_bytes())
        file.unlink()
        return result


@contextmanager
def local_pool(size: int) -> Iterator[_Cores]:
    theirs, ours = loky.backend.get_context().Pipe(duplex=False)
    with theirs, ours, TemporaryDirectory(prefix="phasedb-", ignore_cleanup_errors=True) as folder:
        pool, usual = _Cores(size, theirs, folder), gc.get_threshold()
        gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
        try:
            yield pool
        except BrokenExecutor:
            raise PhaseDBError(f"A worker process was lost, perhaps for want of memory. {GOES_ON}") from None
        finally:
            gc.set_threshold(*usual)
            pool.executor.shutdown(kill_workers=True)
