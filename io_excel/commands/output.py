"""A command's exit status and JSON. The JSON is written however the command ends."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from enum import IntEnum
from pathlib import Path
from typing import Any, TextIO

from io_excel.commands import terminal
from io_excel.commands.json_text import json_chunks
from io_excel.writing.destination import atomic_write, check_destination, same_file
from solvers.core.problems import Refusal

STANDARD_OUTPUT = ("-", "/dev/stdout")


class ExitStatus(IntEnum):
    DONE = 0
    FAULT = 1
    BAD_INPUT = 2
    NO_PLAN = 3
    INTERRUPTED = 130


_JSON_STATUS = {
    ExitStatus.FAULT: "fault",
    ExitStatus.BAD_INPUT: "bad input",
    ExitStatus.INTERRUPTED: "interrupted",
}


class JsonOutput:
    def __init__(self, stdout: TextIO | None) -> None:
        self.document: dict[str, Any] = {}
        """Filled in as the command goes, so that a failure still reports what was known."""
        self.uses_stdout = False
        self._stdout = stdout
        self._path: Path | None = None

    def set_destination(
        self, destination: str | None, other_files: Iterable[Path | None] = ()
    ) -> None:
        """Take the value of --json. Refuses a file that is not JSON, or among `other_files`."""
        self.uses_stdout = destination in STANDARD_OUTPUT
        if destination is None or self.uses_stdout:
            return
        path = Path(destination)
        if not _is_stream(path):
            check_destination(path, suffix=None)
            # Which files are Sources is not known yet, and JSON is written on bad input too.
            if not _may_be_replaced(path):
                raise Refusal(f"{path} is not JSON, so --json does not replace it. Name another.")
        self._path = path
        self.refuse_if_among(other_files)

    @property
    def is_wanted(self) -> bool:
        return self.uses_stdout or self._path is not None

    def refuse_if_among(self, files: Iterable[Path | None]) -> None:
        """Refuse, and write no JSON, if its destination is one of `files`."""
        path = self._path
        if path is not None and any(same_file(path, file) for file in files if file):
            self._path = None
            raise Refusal(f"{path} is already used by this command. Give --json another name.")

    def report_written(self, *files: Path) -> None:
        """Name the files that the command wrote, in the JSON and on the terminal."""
        self.document["files"] = [str(file) for file in files]
        terminal.print_out(*(f"Wrote {file}" for file in files))

    def write(self, status: ExitStatus) -> ExitStatus:
        """Write the document to its destination, if any, with `status` where the command failed."""
        if status in _JSON_STATUS:
            self.document.setdefault("status", _JSON_STATUS[status])
        try:
            if self.uses_stdout:
                terminal.write_stream(self._stdout, json_chunks(self.document))
            elif self._path is not None and _is_stream(self._path):
                with self._path.open("w", encoding="ascii") as stream:
                    terminal.write_stream(stream, json_chunks(self.document))
            elif self._path is not None:
                with atomic_write(self._path) as file:
                    file.writelines(chunk.encode("ascii") for chunk in json_chunks(self.document))
        except OSError as error:
            raise Refusal(f"The JSON was not written: {error.strerror}. Try elsewhere.") from error
        return ExitStatus.DONE


def _is_stream(path: Path) -> bool:
    """Whether the path is a named pipe or a device, such as the null device."""
    with suppress(OSError):
        return path.is_fifo() or path.is_char_device()
    return False


def _may_be_replaced(path: Path) -> bool:
    """Whether the file is absent, empty, or JSON by its name or its first byte."""
    if path.suffix.lower() == ".json" or not path.exists():
        return True
    with path.open("rb") as file:
        return file.read(1) in (b"", b"{")
