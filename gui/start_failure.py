"""Tells why the window did not open. It needs no Qt, and on Windows no console."""

from __future__ import annotations

import logging
import sys
from contextlib import suppress

from solvers.core.product import NAME

CANNOT_START = 2
REMEDY = (
    f"Install {NAME} again. If that does not help, send the log to whoever looks after this "
    "computer: a virus scanner may have removed a file, or the system may be too old."
)
_ERROR_BOX_IN_FRONT = 0x10 | 0x10000
"""MB_ICONERROR and MB_SETFOREGROUND."""

log = logging.getLogger(__name__)


def report(problem: str, error: BaseException | None = None) -> int:
    """Log the problem, print it and show it. Returns the exit status."""
    text = problem
    with suppress(ImportError):  # The log needs a library too.
        from io_excel.jobs.log import start_log

        text += f"\n\nThe log is {start_log()}"
        log.error("The window did not open. %s", problem, exc_info=error)
    with suppress(OSError):
        print(text, file=sys.stderr)
    show_in_box(text)
    return CANNOT_START


def report_fault(cause: str, error: BaseException | None = None) -> int:
    """Report a fault for which there is no better remedy than to install again."""
    return report(f"{NAME} could not open its window.\n\n{cause.strip()}\n\n{REMEDY}", error)


def show_in_box(text: str) -> None:
    """Wait for OK in the system's own message box, on Windows.

    A program that was started by a click has no console there, or one that closes with it.
    """
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, NAME, _ERROR_BOX_IN_FRONT)
