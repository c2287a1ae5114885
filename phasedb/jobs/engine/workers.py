"""Where work runs: in this process, on the local cores, or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import Future
from contextlib import AbstractContextManager
from itertools import chain, islice
from typing import Any, NamedTuple, Protocol, TypeVar

from phasedb.errors import PhaseDBError

Context = TypeVar("Context")
Work = TypeVar("Work", bound=Sized)
Result = TypeVar("Result")
Item = TypeVar("Item")
Progress = Callable[[float], None]  # gets the fraction that is done

FEW_BATCHES = 4  # up to this many, no more processes start than there are batches


class Workers(NamedTuple):
    """With neither, work of more than one batch goes to all local cores."""

    processes: int | None = None
    scheduler: str | None = None


class Pool(Protocol):
    size: int  # how many batches can run at once; a cluster may grow

    def submit(self, function: Callable[[Any], Any], work: Any) -> Future[Any]: ...

    def result(self, future: Future[Any]) -> Any:
        """Waits for it, but not for a pool that can no longer give it."""


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def _choose_pool(
    workers: Workers, items: Iterator[Item], ahead: deque[Item]
) -> AbstractContextManager[Pool] | None:
    """None for this process. To judge the size of the work, it draws some items into `ahead`."""
    if workers.scheduler:
        from phasedb.jobs.engine.cluster import cluster_pool

        return cluster_pool(workers.scheduler)
    if workers.processes == 1:
        return None
    ahead.extend(islice(items, 1))
    if len(ahead) == 1:
        return None
    from loky import cpu_count

    from phasedb.jobs.engine.cores import local_pool

    size = workers.processes or cpu_count()  # within the limits of a container or a batch job
    ahead.extend(islice(items, max(0, min(size, FEW_BATCHES + 1) - len(ahead))))
    if len(ahead) <= FEW_BATCHES:
        size = min(size, len(ahead))
    return local_pool(size) if size > 1 else None


def _drain(queue: deque[Item]) -> Iterator[Item]:
    while queue:
        yield queue.popleft()


def run_in_order(
    function: Callable[[Work], Result], items: Iterable[tuple[Context, Work]], workers: Workers
) -> Iterator[tuple[Context, Result]]:
    """Each item's context with function(work). Items are drawn only a few ahead, so memory stays flat."""
    if workers.processes is not None and (workers.processes < 1 or workers.scheduler):
        raise PhaseDBError("Give either a number of local workers, 1 or more, or a scheduler")
    items = iter(items)
    for context, work in items:
        if len(work):
            break
        yield context, function(work)  # nothing is started for empty batches
    else:
        return
    ahead = deque([(context, work)])
    opened = _choose_pool(workers, items, ahead)
    items = chain(_drain(ahead), items)
    if opened is None:
        yield from ((context, function(work)) for context, work in items)
        return
    with opened as pool:
        running: deque[tuple[Context, Future[Any]]] = deque()
        for context, work in items:
            running.append((context, pool.submit(function, work)))
            while running and (len(running) > 2 * pool.size or running[0][1].done()):
                context, future = running.popleft()
                yield context, pool.result(future)
        for context, future in _drain(running):
            yield context, pool.result(future)
