import json
import logging
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from io_excel.commands import solve
from io_excel.commands.cli import run
from io_excel.writing.input_book import write_book
from solvers.engines.pool import InlinePool
from tests.toy_model import picnic, with_picnic  # noqa: F401


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))


@cache
def picnic_file():
    """The bytes of the toy's workbook, which takes longer to write than most commands to run."""
    with TemporaryDirectory() as folder:
        write_book(picnic(), path := Path(folder, "book.xlsx"), "")
        return path.read_bytes()


@pytest.fixture
def stockfront(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process, in a folder that holds the toy's book.xlsx."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(solve, "start_workers", lambda count: InlinePool())
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    (tmp_path / "book.xlsx").write_bytes(picnic_file())

    def command(*words):
        status = run(list(words), lambda book: print(f"window {book}") or 0)
        return Result(status, *capsys.readouterr())

    yield command
    logging.captureWarnings(False)
    for handler in logging.getLogger().handlers:
        handler.close()
