"""Where work runs: in this process, on the local cores, or on a Dask cluster."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from phasedb.errors import PhaseDBError

Context = TypeVar("Context")
Work = TypeVar("Work")
Result = TypeVar("Result")
Item = TypeVar("Item")
Progress = Callable[[float], None]  # gets the fraction that is done

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Workers(NamedTuple):
    """With neither, work of more than one batch goes to all local cores."""

    count: int | None = None
    scheduler: str | None = None


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


@contextmanager
def _local_pool(count: int | None) -> Iterator[tuple[Executor, int]]:
    # Unlike the standard library's, these workers do not import the user's script again.
    import loky

    count = count or loky.cpu_count()
    pool = loky.ProcessPoolExecutor(count, env=_ONE_THREAD)
    try:
        yield pool, count
    except BrokenExecutor:
        raise PhaseDBError(
            "A worker process was lost, perhaps for want of memory. "
            "Finished work is kept, and the same command goes on from there"
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


def run_in_order(
    function: Callable[[Work], Result], items: Iterable[tuple[Context, Work]], workers: Workers
) -> Iterator[tuple[Context, Result]]:
    """Each item's context with function(work). Items are drawn only a few ahead, so memory stays flat."""
    items = iter(items)
    first = list(islice(items, 2))
    items = chain(first, items)
    if not first or (not workers.scheduler and (workers.count == 1 or (len(first) < 2 and not workers.count))):
        yield from ((context, function(work)) for context, work in items)
        return
    del first
    if workers.scheduler:
        from phasedb.jobs.cluster import cluster_pool

        opened = cluster_pool(workers.scheduler)
    else:
        opened = _local_pool(workers.count)
    with opened as (pool, size):
        running: deque[tuple[Context, Future[Result]]] = deque()
        for context, work in items:
            running.append((context, pool.submit(function, work)))
            while running and (len(running) > 2 * size or running[0][1].done()):
                context, future = running.popleft()
                yield context, future.result()
        while running:
            context, future = running.popleft()
            yield context, future.result()
