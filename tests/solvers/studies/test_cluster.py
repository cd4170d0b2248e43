"""Every address here is on the loopback interface, and belongs to the test."""

import os
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest

from solvers.engines import cluster as module
from tests.solvers.replenishment.test_rehearsal import (  # noqa: F401
    UNCERTAIN,
    bakery,
    rehearsed,
    short_tuning,
)

dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")

HOST = "127.0.0.1"
COMPARE = ("compare", "net.xlsx", "--methods", "nrga population=6", "--seeds", "3", "--steps", "3")


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    # Dask learns its own address by opening a socket towards a public one.
    monkeypatch.setattr(distributed.utils, "_get_ip", lambda *_, **__: HOST)
    with distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host=HOST,
        dashboard_address=f"{HOST}:0",
        worker_dashboard_address=f"{HOST}:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
    ) as started:
        yield started
        # Closing would try for half a minute to reach a scheduler that a test has ended.
        with dask.config.set({"distributed.comm.timeouts.connect": "0.5s"}):
            started.close()


@contextmanager
def once_a_run_is_under_way(cluster, act):
    over = threading.Event()

    def watch():
        while not over.wait(0.005):
            tasks = list(cluster.scheduler.tasks.values())
            if any("call" in task.key and task.state == "processing" for task in tasks):
                return act()
        return None

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()


def on_cluster(document):
    return {each["label"]: each["value"] for each in document["figures"]}["Runs on the cluster"]


def test_the_fronts_are_the_same_also_when_a_worker_is_killed(laboratory, cluster, tmp_path):
    address = cluster.scheduler_address
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
    command += ["--host", HOST, "--dashboard-address", f"{HOST}:0", "--no-dashboard"]
    command += ["--nthreads", "1", "--local-directory", str(tmp_path)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as worker:
        try:
            here = laboratory(*COMPARE).json
            cluster.wait_for_workers(1, timeout=120)
            with once_a_run_is_under_way(cluster, lambda: (worker.kill(), cluster.scale(1))):
                there = laboratory(*COMPARE, "--scheduler", address).json
            assert worker.poll() is not None
        finally:
            worker.kill()
    assert on_cluster(there) == 3
    assert there["tables"]["Fronts"] == here["tables"]["Fronts"] != []


def test_a_rehearsal_is_the_same_on_a_cluster(cluster):
    cluster.scale(1)
    cluster.wait_for_workers(1, timeout=120)
    here, there = (
        rehearsed(bakery(UNCERTAIN), Runs=1, Scheduler=address)[1].report
        for address in (None, cluster.scheduler_address)
    )
    assert there.table("Runs").frame.equals(here.table("Runs").frame)
    assert (there.figures[-1].label, there.figures[-1].value) == ("Runs on the cluster", 3)


def test_this_computer_finishes_for_a_cluster_that_is_lost(laboratory, cluster, monkeypatch):
    cluster.scale(1)
    cluster.wait_for_workers(1, timeout=60)
    address = cluster.scheduler_address
    monkeypatch.setattr(module, "CONNECT_SECONDS", 2)
    monkeypatch.setattr(module, "WAIT_SECONDS", 1)
    with once_a_run_is_under_way(cluster, lambda: cluster.sync(cluster.scheduler.close)):
        there = laboratory(*COMPARE, "--scheduler", address).json
    assert on_cluster(there) < 3 and len(there["tables"]["Runs"]) == 3


def test_a_cluster_with_no_worker_or_another_version_is_refused(laboratory, cluster, monkeypatch):
    result = laboratory(*COMPARE, "--scheduler", cluster.scheduler_address)
    assert result.status == 2 and "has no worker" in result.err
    cluster.scale(1)
    cluster.wait_for_workers(1, timeout=60)
    monkeypatch.setattr(module, "VERSION", "99")
    result = laboratory(*COMPARE, "--scheduler", cluster.scheduler_address)
    assert result.status == 2 and "99 is missing at" in result.err


def test_a_bad_address_a_silent_one_and_a_missing_extra_are_refused(laboratory, monkeypatch):
    monkeypatch.setattr(module, "CONNECT_SECONDS", 0.2)
    assert "is not an address" in laboratory(*COMPARE, "--scheduler", "no port").err
    with socket.socket() as unheard:
        unheard.bind((HOST, 0))
        words = (*COMPARE, "--scheduler", f"{HOST}:{unheard.getsockname()[1]}")
        result = laboratory(*words)
        assert result.status == 2 and "no Dask scheduler answers" in result.err
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "stockfront[cluster]" in laboratory(*words).err
