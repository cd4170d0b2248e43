"""Opens the window, and sees that the program ends with it."""

from __future__ import annotations

import faulthandler
import logging
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from gui import start_failure
from gui.system_libraries import launch_problem
from io_excel.jobs.log import start_log
from solvers.core.product import NAME

if TYPE_CHECKING:
    from PySide6.QtCore import QtMsgType
    from PySide6.QtWidgets import QApplication

    from gui.main_window import MainWindow


def start(book: str | None = None) -> int:
    """Run the window until it closes, with `book` open, and return the exit status."""
    if problem := launch_problem():
        return start_failure.report(problem)
    # Ctrl+C ends the program at once, and so is never taken for a library's failure to load.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        with _crashes_logged():
            application, window = _open_window()
    except Exception as error:
        return start_failure.report_fault(f"{type(error).__name__}: {error}", error)
    if book is not None:
        window.session.opener.open(Path(book))
    status = application.exec()
    window.session.close()
    if window.session.runner.has_live_thread or threading.active_count() > 1:
        # A step that cannot be interrupted, such as compiling, must not keep the program alive.
        _exit_now(status)
    return status


def _open_window() -> tuple[QApplication, MainWindow]:
    """Load Qt and show the window. Where Qt would abort, report its reasons and exit."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    said: list[str] = []

    def hear(kind: QtMsgType, _: object, message: str) -> None:
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            _exit_now(start_failure.report_fault("\n".join(said[-3:])))
        logging.getLogger("Qt").warning("%s", message)

    qInstallMessageHandler(hear)
    try:
        application = QApplication([NAME])
    finally:
        qInstallMessageHandler(None)

    from gui.main_window import make_window

    window = make_window()
    window.show_on_desktop()
    return application, window


@contextmanager
def _crashes_logged() -> Iterator[None]:
    """Have a crash inside a library leave its place in the log."""
    with ExitStack() as stack:
        with suppress(OSError):
            faulthandler.enable(stack.enter_context(start_log().open("a")))
            stack.callback(faulthandler.disable)
        yield


def _exit_now(status: int) -> None:
    logging.shutdown()
    os._exit(status)
