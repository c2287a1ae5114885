"""Which work goes to local processes."""

import os

import pytest

from phasedb import PhaseDBError
from phasedb.jobs.engine.workers import Workers, run_in_order


def where(work, workers):
    return [pid for _, pid in run_in_order(lambda _: os.getpid(), enumerate(work), workers)]


@pytest.mark.parametrize(
    ("work", "workers"),
    [([], Workers()), (["a"], Workers()), (["a"], Workers(8)), (["", "", "a"], Workers()), ("abc", Workers(1))],
)
def test_small_work_stays_in_this_process(work, workers):
    assert where(work, workers) == [os.getpid()] * len(work)


def test_results_come_in_order_from_other_processes_and_few_are_drawn_ahead():
    drawn = []
    items = ((drawn.append(i) or i, [i]) for i in range(30))
    results = run_in_order(lambda work: (work[0], os.getpid()), items, Workers(2))
    for expected, (context, (result, pid)) in zip(range(30), results, strict=True):
        assert context == result == expected > len(drawn) - 7
        assert pid != os.getpid()


def test_a_lost_worker_is_reported():
    with pytest.raises(PhaseDBError, match="worker process was lost"):
        list(run_in_order(lambda _: os._exit(1), enumerate([bytes(200_000)] * 9), Workers(2)))


@pytest.mark.parametrize("workers", [Workers(0), Workers(2, "tcp://127.0.0.1:1")])
def test_senseless_options(workers):
    with pytest.raises(PhaseDBError, match="Give either"):
        where([], workers)
