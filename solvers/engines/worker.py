"""The inside of a worker process."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import Any

from solvers.core.tasks import WorkerContext


class MessageKind(Enum):
    READY = auto()
    PARTIAL = auto()
    DONE = auto()
    FAILED = auto()


def serve(pipe: Any, warm_up: Callable[[], None] | None) -> None:
    """A worker's main loop: take `(function, arguments)` as a task, `(None, data)` as a new run."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if warm_up is not None:
        warm_up()
    context = None
    with suppress(EOFError, OSError):
        pipe.send((MessageKind.READY, None))
        while True:
            function, arguments = pipe.recv()
            if function is None:
                context = WorkerContext(
                    arguments, lambda value: pipe.send((MessageKind.PARTIAL, value))
                )
                continue
            try:
                reply = (MessageKind.DONE, function(context, *arguments))
            except Exception:
                reply = (MessageKind.FAILED, traceback.format_exc())
            pipe.send(reply)


def _end_with_parent() -> None:
    """Thread: wait for the parent process to end, and then exit this one."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(0)
