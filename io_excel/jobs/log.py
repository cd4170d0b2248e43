"""The log file, where a fault of ours leaves its traceback."""

from __future__ import annotations

import logging
import os
import sys
import tempfile
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

import platformdirs

from solvers.core.product import NAME, VERSION

FOLDER_VARIABLE = "STOCKFRONT_LOG_DIR"
FILE_NAME = f"{NAME.lower()}.log"
MOST_BYTES = 2_000_000


class _LogFile(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk must not add the logger's own traceback to the user's troubles."""


def start_log() -> Path:
    """Send warnings and faults to the log file, and return its path. It can be called again."""
    root = logging.getLogger()
    for earlier in [handler for handler in root.handlers if isinstance(handler, _LogFile)]:
        root.removeHandler(earlier)
        earlier.close()
    path = _writable_log_folder() / FILE_NAME
    handler = _LogFile(path, maxBytes=MOST_BYTES, backupCount=1, encoding="utf-8", delay=True)
    handler.errors = "backslashreplace"
    handler.setFormatter(
        logging.Formatter(f"%(asctime)s {VERSION} %(levelname)s %(name)s: %(message)s")
    )
    root.addHandler(handler)
    logging.captureWarnings(True)
    sys.unraisablehook = _log_unraisable
    return path


def _log_unraisable(failure: sys.UnraisableHookArgs) -> None:
    """Log what fails while an object is cleared away, as openpyxl's do after a full disk."""
    logging.getLogger(__name__).error("A clean-up failed.", exc_info=failure.exc_value)


def _writable_log_folder() -> Path:
    """The log's folder, which is made if need be, or the temporary one if that is not writable."""
    wanted = Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_log_dir(NAME, False))
    with suppress(OSError):
        wanted.mkdir(parents=True, exist_ok=True)
        if os.access(wanted, os.W_OK):
            return wanted
    # A home folder that cannot be written is no reason not to plan.
    with suppress(OSError):
        return Path(tempfile.gettempdir())
    return wanted
