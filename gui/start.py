"""Opens the window, and sees that the program ends with it."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from gui.system_libraries import obstacle
from solvers.core.product import NAME

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget

    from gui.main_window import MainWindow

SWITCH_SECONDS = 0.0005
"""How long a search may keep the GIL from the window. Python's usual 5 ms makes a brush stutter."""
COLLECT_SECONDS = 0.5


def start(book: str | None = None) -> int:
    if problem := obstacle():
        print(problem, file=sys.stderr)
        return 2
    from PySide6.QtWidgets import QApplication

    application = QApplication([NAME])
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = make_window()
    window.show()
    if book is not None:
        window.session.opening.open(Path(book))
    status = application.exec()
    window.session.close()
    if window.session.runner.has_live_thread or threading.active_count() > 1:
        # A step that cannot be interrupted, such as compiling, must not keep the program alive.
        logging.shutdown()
        os._exit(status)
    return status


def make_window() -> MainWindow:
    """The window, with what it needs of the whole process."""
    from pyqtgraph.util.garbage_collector import GarbageCollector

    from gui import formats
    from gui.main_window import MainWindow
    from io_excel.jobs.log import start_log

    start_log()
    formats.settle_locale()
    sys.setswitchinterval(SWITCH_SECONDS)
    window = MainWindow()
    # A collection in another thread could destroy Qt's objects there.
    window.setProperty("collector", GarbageCollector(COLLECT_SECONDS))
    report_faults_on(window)
    return window


def report_faults_on(window: QWidget) -> None:
    from gui.dialogs import messages

    def report(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        if threading.current_thread() is threading.main_thread():
            messages.tell_error(window, "That did not work.", error)
        else:
            messages.explain(error)

    sys.excepthook = report
    threading.excepthook = lambda hook: messages.explain(hook.exc_value or hook.exc_type())
