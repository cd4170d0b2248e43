"""Opens the window, and sees that the program ends with it."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
from pathlib import Path

from gui.system_libraries import launch_problem
from solvers.core.product import NAME


def start(book: str | None = None) -> int:
    """Run the window until it closes, with `book` open, and return the exit status."""
    if problem := launch_problem():
        print(problem, file=sys.stderr)
        return 2
    # Qt is loaded only after that check, since it aborts where a library is missing.
    from PySide6.QtWidgets import QApplication

    from gui.main_window import make_window

    application = QApplication([NAME])
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = make_window()
    window.show()
    if book is not None:
        window.session.opener.open(Path(book))
    status = application.exec()
    window.session.close()
    if window.session.runner.has_live_thread or threading.active_count() > 1:
        # A step that cannot be interrupted, such as compiling, must not keep the program alive.
        logging.shutdown()
        os._exit(status)
    return status
