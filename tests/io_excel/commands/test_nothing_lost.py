"""Files that are in the way, workers that die, full disks and Ctrl+C."""

import errno
import io
import sys
import tempfile
from pathlib import Path

import pytest

from io_excel.commands import cli, solve, study
from io_excel.jobs.new_workbook import examples
from io_excel.writing import builder
from solvers.core.tasks import WorkersLost
from solvers.engines.pool import InlinePool
from solvers.models.network_design.model import NetworkDesign
from solvers.models.network_design.paper_problems import SIZES

FULL = OSError(errno.ENOSPC, "No space left on device")
LOST = WorkersLost("A worker process died.")


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


class FailingPool(InlinePool):
    """Does so many tasks, and then raises."""

    def __init__(self, tasks, error):
        super().__init__()
        self.tasks, self.error = tasks, error

    def collect(self, wait):
        self.tasks -= 1
        if self.tasks < 0:
            raise self.error
        return super().collect(wait)


@pytest.mark.parametrize("command", ["example", "template"])
def test_a_workbook_in_the_way_is_kept_beside_the_new_one(stockfront, command):
    for kept in ("book (old).xlsx", "book (old 2).xlsx"):
        Path("book.xlsx").write_text(kept)
        result = stockfront(command, "picnic", "book.xlsx", "--json")
        assert (result.status, result.json["files"]) == (0, ["book.xlsx"])
        assert result.json["kept"] == kept and kept in result.err
        assert Path(kept).read_text() == kept
    again = stockfront(command, "picnic", "book.xlsx", "--json")
    assert again.status == 0 and "kept" not in again.json
    assert len(list(Path().glob("book*"))) == 3


def test_a_failed_example_leaves_the_old_file_alone(stockfront, monkeypatch):
    old = Path("book.xlsx").read_bytes()
    monkeypatch.setattr(builder.WorkbookBuilder, "write", raising(FULL))
    result = stockfront("template", "picnic", "book.xlsx")
    assert result.status == 2 and "disk is full" in result.err
    assert [file.read_bytes() for file in Path().glob("*book*")] == [old]


@pytest.mark.parametrize(
    ("error", "said"),
    [(LOST, "process died"), (MemoryError(), "out of memory"), (KeyError(), "fault of its own")],
)
def test_a_search_that_fails_keeps_its_plans(stockfront, monkeypatch, error, said):
    line = ("solve", "book.xlsx", "--method", "luck", "--out", "plan.xlsx", "--json")
    monkeypatch.setattr(solve, "start_workers", lambda _: FailingPool(0, error))
    result = stockfront(*line)
    assert (result.status, result.json["plans"]) == (1, []) and said in result.err

    monkeypatch.setattr(solve, "start_workers", lambda _: FailingPool(3, error))
    result = stockfront(*line)
    assert (result.status, result.json["status"]) == (1, "fault") and said in result.err
    assert result.json["plans"] and stockfront("check", "plan.xlsx").status == 0


def test_a_study_whose_workers_are_lost_reports_what_was_done(stockfront, monkeypatch):
    line = ("compare", "book.xlsx", "--methods", "auto,luck", "--steps", "1", "--json")
    monkeypatch.setattr(study, "start_workers", lambda _: FailingPool(2, LOST))
    result = stockfront(*line)
    assert (result.status, result.json["status"]) == (0, "stopped")
    assert "process died" in result.err and result.json["tables"]

    monkeypatch.setattr(study, "start_workers", lambda _: FailingPool(0, LOST))
    result = stockfront(*line)
    assert result.status == 1 and "process died" in result.err


@pytest.mark.parametrize(
    "line", ["--help", "--version", "check book.xlsx", "solve book.xlsx --out plan.xlsx"]
)
def test_a_result_that_cannot_be_printed_is_no_success(stockfront, monkeypatch, line):
    class Full(io.StringIO):
        flush = raising(FULL)

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Full())
        result = stockfront(*line.split())
    assert result.status == 2 and "Standard output was not written" in result.err
    assert Path("plan.xlsx").exists() == ("--out" in line)
    assert stockfront("--version").status == 0


def test_a_disk_with_no_room_for_the_log_or_a_temporary_file_is_named(stockfront, monkeypatch):
    nowhere = FileNotFoundError(errno.ENOENT, "No usable temporary directory found in []")
    monkeypatch.setenv("STOCKFRONT_LOG_DIR", "book.xlsx/log")
    monkeypatch.setattr(tempfile, "gettempdir", raising(nowhere))
    result = stockfront("template", "picnic", "new.xlsx")
    assert result.status == 2 and "disk is full" in result.err


def test_ctrl_c_inside_a_library_that_is_loading_is_no_fault(stockfront, monkeypatch):
    error = ImportError("The C extensions failed to load")
    error.__context__ = KeyboardInterrupt()
    monkeypatch.setitem(cli._COMMANDS, "check", raising(error))
    assert stockfront("check", "book.xlsx").status == 130


def test_ctrl_c_before_any_command_is_loaded_ends_quietly(monkeypatch):
    import main

    monkeypatch.setattr(cli, "run", raising(KeyboardInterrupt()))
    assert main.main() == 130


def test_patterns_are_expanded_where_the_shell_has_not(stockfront, monkeypatch):
    monkeypatch.setattr(study, "start_workers", lambda _: InlinePool())
    assert stockfront("check", "b*.xlsx").status == 0
    for name in ("second [1].xlsx", "~$book.xlsx"):
        Path(name).write_bytes(Path("book.xlsx").read_bytes())
    compared = stockfront("compare", "*.xlsx", "--methods", "auto,luck", "--steps", "1")
    assert compared.status == 0 and "second [1].xlsx" in compared.out and "~$" not in compared.out
    assert stockfront("check", "second [1].xls?").status == 0
    for pattern, said in (("*.xlsx", "matches 2 files"), ("*.ods", "No file matches")):
        result = stockfront("check", pattern)
        assert result.status == 2 and said in result.err


def test_the_papers_problems_are_examples(stockfront, monkeypatch):
    monkeypatch.setattr("solvers.registry.MODELS", [NetworkDesign()])
    assert len(examples()) == 1 + len(SIZES)
    assert len(examples()["network-design-3"][1]().frames["Sites"]) == sum(SIZES[2])
    assert stockfront("example", "network-design-1", "one.xlsx").status == 0
    assert stockfront("check", "one.xlsx").status == 0
