"""Whatever goes wrong: a message, the old file whole, and no litter."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest

from io_excel.writing import builder
from solvers.core.problems import Refusal
from tests.io_excel.writing.picnics import export_best, opened_from
from tests.toy_model import picnic

OLD = b"yesterday's plan"


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(OLD)
    yield path
    assert path.read_bytes() == OLD
    assert not list(tmp_path.glob("*.tmp"))


def failing_half_way(error):
    def with_body(sheet, body):
        yield sheet
        raise error

    return with_body


@pytest.mark.parametrize(
    ("number", "words"), [(errno.ENOSPC, "the disk is full"), (errno.EIO, "was not written")]
)
def test_the_drive_fails_half_way(old, monkeypatch, number, words):
    monkeypatch.setattr(
        builder, "insert_rows_xml", failing_half_way(OSError(number, os.strerror(number)))
    )
    with pytest.raises(Refusal, match=words):
        export_best(opened_from(picnic()), old)


def test_an_interruption_half_way(old, monkeypatch):
    monkeypatch.setattr(builder, "insert_rows_xml", failing_half_way(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        export_best(opened_from(picnic()), old)


@pytest.mark.parametrize("room", [100, 12_000])
@pytest.mark.filterwarnings("error")
def test_the_system_really_runs_out_of_room(old, room):
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    opened = opened_from(picnic())
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        with pytest.raises(Refusal, match="the disk is full"):
            export_best(opened, old)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_windows_refuses_to_replace_an_open_file(old, monkeypatch):
    def refuse(self, target):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(Refusal, match="open in Excel"):
        export_best(opened_from(picnic()), old)


@pytest.mark.parametrize("lock", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_a_file_that_a_spreadsheet_program_holds_open(old, lock):
    old.with_name(lock).touch()
    with pytest.raises(Refusal, match="open in Excel"):
        export_best(opened_from(picnic()), old)


@pytest.mark.parametrize("link", [None, Path.symlink_to, Path.hardlink_to])
def test_the_input_under_any_name(old, link):
    name = old.parent / ".." / old.parent.name / old.name
    if link:
        link(name := old.with_name("other.xlsx"), old)
    with pytest.raises(Refusal, match="never replaced"):
        export_best(replace(opened_from(picnic()), path=old), name)


def test_a_source_of_the_input(old):
    with pytest.raises(Refusal, match="never replaced"):
        export_best(replace(opened_from(picnic()), files=(old,)), old)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("gone/plan.xlsx", "does not exist"),
        ("plan.csv", r"must end in \.xlsx"),
        (".", "is a folder"),
        ("x" * 300 + ".xlsx", "was not written"),
    ],
    ids=["no folder", "suffix", "folder", "long name"],
)
def test_a_name_that_cannot_be_used(old, name, words):
    with pytest.raises(Refusal, match=words):
        export_best(opened_from(picnic()), old.parent / name)


def test_a_good_export_replaces_the_old_file(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(OLD)
    assert "Summary" in export_best(opened_from(picnic()), path)
    assert list(tmp_path.iterdir()) == [path]
