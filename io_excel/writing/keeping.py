"""Keeping a workbook beside the one that replaces it."""

from __future__ import annotations

import io
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from io_excel.writing.destination import atomic_write, check_destination, write_refusal


def replace_and_keep(path: Path, write: Callable[[], object]) -> Path | None:
    """Call `write`, which replaces `path`. Returns the copy of the old file, if that differed."""
    if not check_destination(path).exists():
        write()
        return None
    try:
        old = path.read_bytes()
    except OSError as error:
        raise write_refusal(path, error) from error
    names = (path.with_stem(f"{path.stem} (old{f' {n}' * (n > 1)})") for n in count(1))
    copy = next(name for name in names if not name.exists())
    # The copy comes first, so that no failure can leave the old content nowhere.
    with atomic_write(copy) as file:
        file.write(old)
    try:
        write()
    finally:
        with suppress(OSError):
            if same_content(old, path.read_bytes()):
                copy.unlink()
    return copy if copy.exists() else None


def same_content(one: bytes, other: bytes) -> bool:
    """Whether two files are the same, or are workbooks that differ only in when they were made."""
    with suppress(BadZipFile):
        return one == other or _part_checksums(one) == _part_checksums(other)
    return False


def _part_checksums(workbook: bytes) -> dict[str, int]:
    """The CRC of each part of a workbook, except for those that hold the time of writing."""
    with ZipFile(io.BytesIO(workbook)) as archive:
        return {p.filename: p.CRC for p in archive.infolist() if "docProps" not in p.filename}
