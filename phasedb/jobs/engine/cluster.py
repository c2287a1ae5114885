"""The same tasks on Dask distributed, which queues them and runs those of a lost worker again."""

import asyncio
import logging
import pickle
import threading
import time
import warnings
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import ExitStack, closing, contextmanager
from typing import Any
from uuid import uuid4

from phasedb._version import __version__
from phasedb.errors import GOES_ON, PhaseDBError, PhaseDBWarning

CONNECT_PATIENCE_S = 20.0
ANSWER_PATIENCE_S = 60.0  # for a question to the scheduler
WORKER_PATIENCE_S = 30.0  # for a cluster without any worker
CLOSE_PATIENCE_S = 2.0
POLL_S = 1.0

Answer = tuple[str, str | None, bytes | None]  # a worker's host, its version of phasedb, and the pickled result


def _envelope() -> Callable[[str, bytes | None], Answer]:
    """A local function travels as code, and its task as bytes: the scheduler needs no phasedb, and a worker
    opens a task only if it has the client's version."""

    def run(wanted: str, task: bytes | None) -> Answer:
        import pickle
        import socket

        try:
            from phasedb._version import __version__ as found
        except ImportError:
            return socket.gethostname(), None, None
        if found != wanted or task is None:
            return socket.gethostname(), found, None
        function, work = pickle.loads(task)
        return socket.gethostname(), found, pickle.dumps(function(work))

    return run


def _require_same_version(host: str, found: str | None) -> None:
    if found != __version__:
        raise PhaseDBError(
            f"A worker on {host} has {f'phasedb {found}' if found else 'no phasedb'}, and this is phasedb "
            f"{__version__}. Install the same version for all workers, and start them again"
        )


@contextmanager
def _event_loop() -> Iterator[asyncio.AbstractEventLoop]:
    """Dask's blocking client may wait for ever. Its asynchronous one runs here, where each wait has a limit."""
    runner = asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)
    loop, over = runner.get_loop(), asyncio.Event()

    def serve() -> None:
        with runner:  # cancels what is left
            runner.run(over.wait())

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield loop
    finally:
        loop.call_soon_threadsafe(over.set)
        thread.join(CLOSE_PATIENCE_S)


class _Cluster:
    def __init__(self, loop: asyncio.AbstractEventLoop, address: str) -> None:
        self._loop, self._address = loop, address
        self._client: Any = None
        self._manned_at, self._warned = time.monotonic(), False
        self.size = 1

    def connect(self) -> None:
        from distributed import Client

        def create() -> Any:
            patience = CONNECT_PATIENCE_S / 2
            self._client = Client(self._address, timeout=patience, asynchronous=True, set_as_default=False)
            return self._client

        try:
            self._start(create).result(CONNECT_PATIENCE_S)
        except Exception as error:  # what listens there may be anything
            raise PhaseDBError(
                f"There is no Dask scheduler to be reached at {self._address} ({str(error) or 'no answer'}). "
                "Give the address that `dask scheduler` prints, such as tcp://HOST:8786"
            ) from None

    def _start(self, call: Callable[[], Awaitable[Any]]) -> Future[Any]:
        async def answer() -> Any:
            return await call()

        return asyncio.run_coroutine_threadsafe(answer(), self._loop)

    def _lost(self) -> PhaseDBError:
        return PhaseDBError(f"The Dask scheduler at {self._address} no longer answers. {GOES_ON}")

    def _ask(self, call: Callable[[], Awaitable[Any]]) -> Any:
        if self._client.status != "running":
            raise self._lost()
        try:
            return self._start(call).result(ANSWER_PATIENCE_S)
        except Exception:
            raise self._lost() from None

    def _count_workers(self) -> None:
        threads = sum(self._ask(self._client.nthreads).values())
        self.size = max(threads, 1)
        if threads:
            self._manned_at = time.monotonic()
        elif not self._warned:
            self._warned = True
            warnings.warn(f"Waiting for workers to join {self._address}", PhaseDBWarning, stacklevel=1)
        elif time.monotonic() - self._manned_at > WORKER_PATIENCE_S:
            raise PhaseDBError(
                f"The Dask scheduler at {self._address} has had no workers for {WORKER_PATIENCE_S:.0f} s. "
                f"Start some with `dask worker {self._address}`. {GOES_ON}"
            )

    def check_workers(self) -> None:
        """Those that are there now. One that joins later is checked by its first task."""
        self._manned_at = time.monotonic()
        self._count_workers()
        answers = self._ask(lambda: self._client.run(_envelope(), __version__, None, on_error="ignore"))
        for host, found, _ in answers.values():
            _require_same_version(host, found)

    def submit(self, function: Callable[[Any], Any], work: Any) -> Future[Any]:
        self._count_workers()
        task, key = pickle.dumps((function, work)), f"phasedb-{uuid4().hex}"
        return self._start(lambda: self._client.submit(_envelope(), __version__, task, key=key))

    def result(self, future: Future[Any]) -> Any:
        from distributed import KilledWorker

        self._manned_at = time.monotonic()
        while not future.done() and not wait([future], POLL_S).done:
            self._count_workers()
        try:
            host, found, result = future.result()
        except KilledWorker:
            raise PhaseDBError(
                f"Several workers died on the same task, perhaps for want of memory. Give them more. {GOES_ON}"
            ) from None
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                raise self._lost() from None
            raise PhaseDBError(
                f"A worker failed with {error!r}. Check that it has the same Python and packages. {GOES_ON}"
            ) from error
        _require_same_version(host, found)
        return pickle.loads(result)

    def close(self) -> None:
        """The scheduler then drops this client's tasks."""
        if self._client is not None:
            wait([self._start(self._client.close)], CLOSE_PATIENCE_S)
            self._client.status = "closed"  # or it would try again when it is collected


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback for what is reported here in a line."""
    import dask

    with ExitStack() as restore:
        restore.enter_context(dask.config.set({"distributed.admin.large-graph-warning-threshold": "10GB"}))
        for logger in map(
            logging.getLogger, ("distributed", "distributed.client", "tornado.application", "asyncio")
        ):
            restore.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield


@contextmanager
def cluster_pool(address: str) -> Iterator[_Cluster]:
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise PhaseDBError("A scheduler needs the library distributed: pip install dask distributed") from None
    with _quiet_dask(), _event_loop() as loop, closing(_Cluster(loop, address)) as cluster:
        cluster.connect()
        cluster.check_workers()
        yield cluster
