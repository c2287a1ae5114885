"""A real Dask scheduler and its workers, each a process of its own on loopback."""

import multiprocessing
import shutil
import socket
import sys

import pytest

import phasedb
from phasedb import PhaseDBError, PhaseDBWarning
from phasedb.jobs import compute
from phasedb.jobs.engine import cluster
from phasedb.jobs.engine.workers import Workers, run_in_order
from tests.sharing import dask_nodes
from tests.sharing.support import PATIENCE_S, assert_verified, contents, isotherms, started

RESULTS = ["predictions", "deviations", "fit_values", "check_scores", "check_tests"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.workers = folder, []
        receiving, sending = multiprocessing.Pipe()
        self.scheduler = started(dask_nodes.scheduler, sending)
        assert receiving.poll(PATIENCE_S)
        self.address = receiving.recv()

    def add_worker(self, version=phasedb.__version__):
        receiving, sending = multiprocessing.Pipe()
        self.workers.append(started(dask_nodes.worker, self.address, self.folder, version, sending))
        assert receiving.poll(PATIENCE_S)

    def run(self, function, work):
        return run_in_order(function, enumerate(work), Workers(scheduler=self.address))


@pytest.fixture
def dask(tmp_path):
    nodes = Cluster(tmp_path)
    yield nodes
    for process in (*nodes.workers, nodes.scheduler):
        process.kill()
        process.join()


@pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")
def test_the_same_results_although_a_worker_is_killed(db, dask, sqlite_template, tmp_path, monkeypatch):
    def work(db, **where):
        db.import_files(files)
        db.compute("synthetic-*", ["unifac", "pr"], **where)
        db.fit("synthetic-0", "wilson", folds=0, **where)
        db.check("synthetic-0", **where)
        return contents(db, RESULTS)

    monkeypatch.setattr(compute, "BATCH", 2)
    files = isotherms(tmp_path, 6)
    dask.add_worker()
    dask.add_worker()
    (tmp_path / dask_nodes.FATAL).touch()
    on_the_cluster = work(db, scheduler=dask.address)
    assert sorted(worker.is_alive() for worker in dask.workers) == [False, True]
    with phasedb.connect(shutil.copy(sqlite_template, tmp_path / "alone.db")) as alone:
        assert on_the_cluster == work(alone, workers=1)
    assert all(on_the_cluster.values())
    assert_verified(db)
    assert {verdict["status"] for verdict in db.verify(scheduler=dask.address).dicts()} == {"ok"}


@pytest.mark.parametrize(("version", "told"), [("0.0.0", "has phasedb 0.0.0"), (None, "has no phasedb")])
def test_another_version_is_refused_whenever_it_joins(dask, version, told):
    def work():
        yield "a"
        dask.add_worker(version)
        yield from "b" * 500

    dask.add_worker()
    with pytest.raises(PhaseDBError, match=told):
        list(dask.run(len, work()))
    with pytest.raises(PhaseDBError, match=told):
        next(dask.run(len, "a"))


def test_workers_may_come_late_but_not_never(dask, monkeypatch):
    monkeypatch.setattr(cluster, "POLL_S", 0.05)
    with monkeypatch.context() as hurried:
        hurried.setattr(cluster, "WORKER_PATIENCE_S", 0.2)
        with pytest.warns(PhaseDBWarning, match="Waiting"), pytest.raises(PhaseDBError, match="no workers"):
            list(dask.run(len, "a"))

    def work():
        yield "a"
        dask.add_worker()
        yield "bb"

    with pytest.warns(PhaseDBWarning, match="Waiting"):
        assert list(dask.run(len, work())) == [(0, 1), (1, 2)]

    monkeypatch.setattr(cluster, "WORKER_PATIENCE_S", 0.2)
    (dask.folder / dask_nodes.FATAL).touch()
    with pytest.warns(PhaseDBWarning, match="Waiting"), pytest.raises(PhaseDBError, match="no workers"):
        list(dask.run(len, "a"))


def test_a_scheduler_that_is_lost(dask, monkeypatch, capfd):
    monkeypatch.setattr(cluster, "CONNECT_PATIENCE_S", 2)
    dask.add_worker()
    results = dask.run(len, "a" * 50)
    next(results)
    dask.scheduler.kill()
    with pytest.raises(PhaseDBError, match="no longer answers"):
        list(results)
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize("listening", [False, True])
def test_an_address_without_a_scheduler(monkeypatch, listening):
    monkeypatch.setattr(cluster, "CONNECT_PATIENCE_S", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        for address in (f"127.0.0.1:{ours.getsockname()[1]}", "nonsense://127.0.0.1"):
            with pytest.raises(PhaseDBError, match="no Dask scheduler"), cluster.cluster_pool(address):
                pass


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(PhaseDBError, match="pip install dask distributed"), cluster.cluster_pool("127.0.0.1"):
        pass
