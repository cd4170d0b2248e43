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

unprinted: list[OSError] = []
"""Why results did not reach standard output. The command goes on, and fails at its end."""


def print_out(*lines: str) -> None:
    """Print a result on standard output."""
    error = _print_safely(sys.stdout, lines)
    if error is not None and sys.stdout is not sys.stderr:
        unprinted.append(error)


def print_err(*lines: str) -> None:
    """Print a problem on standard error."""
    _print_safely(sys.stderr, lines)


def print_notice(line: str) -> None:
    """Print on standard error, on a new line in case a progress bar is showing."""
    print_err(f"\n{line}" if is_terminal(sys.stderr) else line)


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def write_stream(stream: TextIO | None, chunks: Iterable[str]) -> None:
    """Write and flush. A reader that has closed the pipe, as `head` does, is no error."""
    if stream is None:  # A program started without a console has none.
        return
    try:
        stream.writelines(chunks)
        stream.flush()
    except OSError as error:
        # Python flushes once more at exit, and would complain there.
        with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:
            raise


@contextmanager
def log_warnings_to_stderr() -> Iterator[None]:
    """Meanwhile, also print the log's warnings on standard error, but not its tracebacks."""
    handler = _WarningHandler(logging.WARNING)
    logging.getLogger().addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)


class _WarningHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        """Print a record as a warning on standard error, except tracebacks and Python warnings."""
        # A library's warnings are about our code, and nothing that the user can act on.
        if not record.exc_info and record.name != "py.warnings":
            print_notice(f"Warning: {record.getMessage()}")


def _print_safely(stream: TextIO | None, lines: Iterable[str]) -> OSError | None:
    """Print lines without control characters, in what the stream can encode. Returns any error."""
    text = _CONTROLS.sub(" ", "".join(f"{line}\n" for line in lines))
    encoding = getattr(stream, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_PLAIN_SIGNS).encode(encoding, "backslashreplace").decode(encoding)
    # A remark that cannot be shown must not cost the plans that are still to be written.
    try:
        write_stream(stream, [text])
    except OSError as error:
        return error
    return None
