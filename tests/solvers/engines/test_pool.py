import logging
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest

from solvers.core.tasks import Task, WorkersLost
from solvers.engines.pool import InlinePool, ProcessPool, WorkerFault


def count_to(bench, last):
    for number in range(last):
        bench.emit(number)
    return bench.data


def fail_once(bench, marker, how):
    if not marker.exists():
        marker.touch()
        os._exit(1) if how == "died" else threading.Event().wait()
    return "done"


def always_die(bench):
    os._exit(1)


def divide(bench, by):
    return 1 / by


def wait_for_ever(bench):
    bench.emit("started")
    threading.Event().wait()


@pytest.fixture(scope="module")
def shared_pool():
    with closing(ProcessPool(1)) as pool:
        yield pool


@pytest.fixture
def pool(shared_pool):
    shared_pool.begin("data")
    yield shared_pool
    shared_pool.cancel()


def results(pool, task):
    pool.submit(task)
    outcomes = []
    while not (outcomes and outcomes[-1].final):
        outcomes += pool.collect(0.05)
    return [outcome.value for outcome in outcomes]


def test_partial_results_come_first_and_each_run_has_its_own_data(pool):
    for workers in (pool, InlinePool()):
        for data in ("one", "two"):
            workers.begin(data)
            assert results(workers, Task(count_to, (2,))) == [0, 1, data]


@pytest.mark.parametrize("fate", ["died", "hung"])
def test_a_lost_worker_is_replaced_and_its_task_tried_again(pool, tmp_path, caplog, fate):
    # The first task loads this module, so that the second cannot be slow for that reason.
    results(pool, Task(divide, (1,)))
    task = Task(fail_once, (tmp_path / "tried", fate), timeout=2 if fate == "hung" else None)
    with caplog.at_level(logging.WARNING):
        assert results(pool, task) == ["done"]
    assert fate in caplog.text
    assert "tried again" in caplog.text


def test_a_task_that_kills_every_worker_is_given_up(pool):
    with pytest.raises(WorkersLost, match="3 times"):
        results(pool, Task(always_die))


def test_a_fault_in_a_task_reaches_the_driver_and_the_pool_goes_on(pool):
    with pytest.raises(WorkerFault, match="ZeroDivisionError"):
        results(pool, Task(divide, (0,)))
    assert results(pool, Task(divide, (4,))) == [0.25]


def test_cancel_ends_a_task_that_does_not_listen(pool):
    pool.submit(Task(wait_for_ever))
    while not pool.collect(0.05):
        pass
    (busy,) = pool.process_ids
    pool.cancel()
    assert not psutil.pid_exists(busy)
    assert results(pool, Task(divide, (2,))) == [0.5]


def test_closing_leaves_no_process():
    pool = ProcessPool(2)
    started = set(pool.process_ids)
    pool.close()
    assert len(started) == 2
    assert not started & {child.pid for child in multiprocessing.active_children()}


@pytest.mark.skipif(sys.platform == "win32", reason="Signals one process")
def test_ctrl_c_while_a_worker_loads_goes_unheard_whichever_thread_started_it(capfd):
    with ThreadPoolExecutor(1) as thread, closing(thread.submit(ProcessPool, 1).result()) as pool:
        (worker,) = pool.process_ids
        pool.begin(None)
        pool.submit(Task(divide, (2,)))
        while not pool.collect(0.01):
            os.kill(worker, signal.SIGINT)
            assert pool.process_ids == [worker]
    assert "Traceback" not in capfd.readouterr().err
