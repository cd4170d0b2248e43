"""The inside of a worker process, and how it is kept from Ctrl+C."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto
from typing import Any

from solvers.core.tasks import WorkerContext


class MessageKind(Enum):
    READY = auto()
    PARTIAL = auto()
    DONE = auto()
    FAILED = auto()


@contextmanager
def children_ignore_interrupts() -> Iterator[None]:
    """A process that starts in the block never hears Ctrl+C, not even while Python loads."""
    if sys.platform == "win32":
        import _winapi
        from subprocess import CREATE_NEW_PROCESS_GROUP

        # A new process group is deaf to Ctrl+C, while this process still hears it.
        # multiprocessing has no option for the flag, which is the call's sixth argument.
        create = _winapi.CreateProcess

        def in_new_group(*given: Any) -> Any:
            return create(*given[:5], given[5] | CREATE_NEW_PROCESS_GROUP, *given[6:])

        _winapi.CreateProcess = in_new_group
        try:
            yield
        finally:
            _winapi.CreateProcess = create
    else:
        from multiprocessing import resource_tracker

        # Starting the tracker unblocks the signal, so it must run already.
        resource_tracker.ensure_running()
        earlier = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def serve(pipe: Any, warm_up: Callable[[], None] | None) -> None:
    """A worker's main loop: take `(function, arguments)` as a task, `(None, data)` as a new run."""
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
