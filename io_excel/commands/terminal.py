"""Printing that survives any console encoding, and a reader that has gone away."""

from __future__ import annotations

import errno
import logging
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

_PLAIN_SIGNS = str.maketrans(
    {"×": "x", "÷": "/", "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "…": "...", "→": "->"}
    | dict.fromkeys("“”", '"')
    | dict.fromkeys("‘’", "'")
)
# A cell's text must not move the cursor or recolour the terminal.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(*lines: str) -> None:
    """A result, on standard output."""
    _print(sys.stdout, lines)


def warn(*lines: str) -> None:
    """A problem or a remark, on standard error."""
    _print(sys.stderr, lines)


def remark(line: str) -> None:
    """The same while a progress bar may be on show, whose line it leaves."""
    warn(f"\n{line}" if is_terminal(sys.stderr) else line)


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def pour(stream: TextIO | None, pieces: Iterable[str]) -> None:
    """Write until done, or until the reader has had enough, as `head` does."""
    if stream is None:  # A program started without a console has none.
        return
    try:
        stream.writelines(pieces)
        stream.flush()
    except OSError as error:
        # Python flushes once more at exit, and would complain there.
        with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:
            raise


@contextmanager
def showing_warnings() -> Iterator[None]:
    """The log's warnings also reach the terminal. Its tracebacks do not."""
    handler = _Warnings(logging.WARNING)
    logging.getLogger().addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # A library's warnings are about our code, and nothing that the user can act on.
        if not record.exc_info and record.name != "py.warnings":
            remark(f"Warning: {record.getMessage()}")


def _print(stream: TextIO | None, lines: Iterable[str]) -> None:
    text = _CONTROLS.sub(" ", "".join(f"{line}\n" for line in lines))
    encoding = getattr(stream, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_PLAIN_SIGNS).encode(encoding, "backslashreplace").decode(encoding)
    # A remark that cannot be shown must not cost the plans that are still to be written.
    with suppress(OSError):
        pour(stream, [text])
