"""A command's exit status and JSON. The JSON is written however the command ends."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from enum import IntEnum
from pathlib import Path
from typing import Any, TextIO

from io_excel.commands import terminal
from io_excel.commands.json_text import pieces
from io_excel.writing.destination import atomic_write, check_destination, same_file
from solvers.core.problems import Refusal

STANDARD_OUTPUT = ("-", "/dev/stdout")


class Exit(IntEnum):
    DONE = 0
    FAULT = 1
    BAD_INPUT = 2
    NO_PLAN = 3
    INTERRUPTED = 130


_ENDINGS = {Exit.FAULT: "fault", Exit.BAD_INPUT: "bad input", Exit.INTERRUPTED: "interrupted"}


class Reply:
    def __init__(self, standard_output: TextIO | None) -> None:
        self.document: dict[str, Any] = {}
        """Filled in as the command goes, so that a failure still reports what was known."""
        self.takes_standard_output = False
        self._standard_output = standard_output
        self._path: Path | None = None

    def aim(self, destination: str | None, other_files: Iterable[Path | None] = ()) -> None:
        self.takes_standard_output = destination in STANDARD_OUTPUT
        if destination is None or self.takes_standard_output:
            return
        path = Path(destination)
        if not _is_stream(path):
            check_destination(path, suffix=None)
            # Which files are Sources is not known yet, and JSON is written on bad input too.
            if not _may_be_replaced(path):
                raise Refusal(f"{path} is not JSON, so --json does not replace it. Name another.")
        self._path = path
        self.spare(other_files)

    def aim_if_possible(self, destination: str | None) -> None:
        with suppress(Refusal):
            self.aim(destination)

    def spare(self, files: Iterable[Path | None]) -> None:
        path = self._path
        if path is not None and any(same_file(path, file) for file in files if file):
            self._path = None
            raise Refusal(f"{path} is already used by this command. Give --json another name.")

    def send(self, status: Exit) -> Exit:
        if status in _ENDINGS:
            self.document.setdefault("status", _ENDINGS[status])
        try:
            if self.takes_standard_output:
                terminal.pour(self._standard_output, pieces(self.document))
            elif self._path is not None and _is_stream(self._path):
                with self._path.open("w", encoding="ascii") as stream:
                    terminal.pour(stream, pieces(self.document))
            elif self._path is not None:
                with atomic_write(self._path) as file:
                    file.writelines(piece.encode("ascii") for piece in pieces(self.document))
        except OSError as error:
            raise Refusal(f"The JSON was not written: {error.strerror}. Try elsewhere.") from error
        return Exit.DONE


def _is_stream(path: Path) -> bool:
    """Such as a named pipe, or the null device."""
    with suppress(OSError):
        return path.is_fifo() or path.is_char_device()
    return False


def _may_be_replaced(path: Path) -> bool:
    if path.suffix.lower() == ".json" or not path.exists():
        return True
    with path.open("rb") as file:
        return file.read(1) in (b"", b"{")
