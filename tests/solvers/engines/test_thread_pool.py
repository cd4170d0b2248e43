import threading
from contextlib import closing

import pytest

from solvers.core.tasks import Task
from solvers.engines.pool import ThreadPool


def test_news_arrives_while_the_task_runs_and_none_after_a_cancel():
    go_on = threading.Event()

    def chatter(context):
        context.emit(context.data)
        go_on.wait(60)
        while True:
            context.emit("late")

    with closing(ThreadPool()) as pool:
        pool.begin("early")
        pool.submit(Task(chatter))
        pool.submit(Task(chatter))
        first = pool.collect(60)
        pool.cancel()
        go_on.set()
        pool.submit(Task(lambda context: "next"))
        heard = [(each.value, each.final) for each in first + pool.collect(60)]
    assert heard == [("early", False), ("next", True)]


def test_a_fault_reaches_the_driver():
    with closing(ThreadPool()) as pool, pytest.raises(ZeroDivisionError):
        pool.submit(Task(lambda context: 1 / 0))
        pool.collect(60)
