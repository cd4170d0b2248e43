"""Open a file or a folder of CSV files, by its content and not by its extension."""

from __future__ import annotations

import hashlib
import re
import stat
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from io_excel.reading.formats import delimited
from io_excel.reading.formats.binary import open_xls, open_xlsb
from io_excel.reading.formats.ods import open_ods
from io_excel.reading.formats.package import ZipPackage, encryption_refusal, refusing_damage
from io_excel.reading.formats.xlsx import main_part, open_xlsx
from io_excel.reading.sheet import (
    MAX_FILE_BYTES,
    MAX_FILES,
    Merge,
    NumberedRows,
    Sheet,
    Spreadsheet,
    megabytes_text,
)
from solvers.core.problems import Refusal

_CSV_SUFFIXES = (".csv", ".tsv", ".txt", ".tab")
_ZIP, _COMPOUND = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(rb"(\xef\xbb\xbf)?\s*(<[?!]|<html|<table|MIME-Version)", re.IGNORECASE)


def open_file(path: Path) -> Spreadsheet:
    """Open a workbook or a CSV file. May raise `Refusal`, and so may its sheets when read."""
    name, data = path.name, _read_bytes(path)
    if not data or data.isspace():
        raise Refusal(f"{name} is empty: save or export it again.")
    return replace(_open_by_content(name, data), digest=hashlib.sha256(data).hexdigest())


def csv_files(folder: Path) -> list[Path]:
    """The folder's CSV files, sorted. Refuses a folder with none, or with too many or too large."""
    try:
        files = sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() in _CSV_SUFFIXES and path.name[0] not in ".~" and path.is_file()
        )
        size = sum(path.stat().st_size for path in files)
    except OSError as error:
        raise _unreadable_refusal(folder, error) from error
    if not files:
        raise Refusal(f"The folder {folder.name} holds no CSV file: choose a workbook instead.")
    if len(files) > MAX_FILES or size > MAX_FILE_BYTES:
        raise Refusal(
            f"The folder {folder.name} is past the limit of {MAX_FILES} CSV files or "
            f"{megabytes_text(MAX_FILE_BYTES)}: keep only the plan's files in it."
        )
    return files


def open_folder(files: Iterable[Path]) -> Spreadsheet:
    """Open CSV files as one spreadsheet, in which each is the sheet of its name."""
    sheets, digests = [], []
    for path in files:
        data = _read_bytes(path)
        digests.append(hashlib.sha256(data).hexdigest())
        if delimited.is_text(data):
            sheets.append(_text_sheet(path.name, data))
        else:
            sheets.append(Sheet(path.stem, partial(_stream_only_sheet, path.name, data)))
    return Spreadsheet(tuple(sheets), digest=joint_digest(digests))


def _stream_only_sheet(name: str, data: bytes, merges: list[Merge]) -> NumberedRows:
    """The rows of the one sheet of a workbook that is named like a CSV file."""
    inside = [sheet for sheet in _open_by_content(name, data).sheets if sheet.head]
    if len(inside) != 1:
        raise Refusal(f"{name} is a workbook, not one table: save its sheet as CSV.")
    return inside[0].stream(merges)


def joint_digest(digests: list[str]) -> str:
    """One SHA-256 for the digests of several files, in order. A single one stays as it is."""
    if len(digests) == 1:
        return digests[0]
    return hashlib.sha256("".join(digests).encode()).hexdigest()


def _read_bytes(path: Path) -> bytes:
    """Read a file at once, so that it is not held open and cannot change half-way, or refuse it."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise Refusal(f"{path} is not a file: choose a workbook or a CSV file.")
        if status.st_size > MAX_FILE_BYTES:
            raise Refusal(
                f"{path.name} has {megabytes_text(status.st_size)}, past the limit of "
                f"{megabytes_text(MAX_FILE_BYTES)}: delete what the plan does not need."
            )
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise Refusal(f"{path} does not exist: check its name and folder.") from error
    except OSError as error:
        raise _unreadable_refusal(path, error) from error


def _unreadable_refusal(path: Path, error: OSError) -> Refusal:
    """The refusal, for the caller to raise, of a file that the system would not let be read."""
    return Refusal(
        f"{path} cannot be read ({error.strerror}): close it in other programs, or ask for access."
    )


def _open_by_content(name: str, data: bytes) -> Spreadsheet:
    """Open the bytes as .xlsx, .xlsb, .ods, .xls or CSV by their content, or say why not."""
    found = None
    if data.startswith(_ZIP):
        with refusing_damage(name):
            found = _open_zipped(ZipPackage(name, data), data)
    elif data.startswith(_COMPOUND):
        if _has_ole_stream(data, "EncryptedPackage"):
            raise encryption_refusal(name)
        if _has_ole_stream(data, "Workbook") or not _has_ole_stream(data, "WordDocument"):
            found = open_xls(name, data)
    elif _MARKUP.match(data):
        raise Refusal(
            f"{name} is a web page or XML, not a workbook: open it in Excel and save it as .xlsx."
        )
    elif name.startswith("~$"):
        raise Refusal(f"{name} is only Excel's lock on a workbook: open {name[2:]} instead.")
    elif delimited.is_text(data) and not data.startswith(b"%PDF"):
        found = Spreadsheet((_text_sheet(name, data),))
    if found is None:
        raise Refusal(f"{name} is not a workbook: choose an Excel, OpenDocument or CSV file.")
    return found


def _has_ole_stream(data: bytes, name: str) -> bool:
    """Whether a compound file seems to have that stream: its name occurs anywhere in UTF-16."""
    return f"{name}\0".encode("utf-16-le") in data


def _open_zipped(package: ZipPackage, data: bytes) -> Spreadsheet | None:
    """Open a zip archive as .xlsx, .xlsb or .ods. None where it is none of these."""
    if part := main_part(package):
        return open_xlsb(package, part, data) if part.endswith(".bin") else open_xlsx(package, part)
    if "mimetype" in package and b"spreadsheet" in next(package.chunks("mimetype"), b""):
        return open_ods(package)
    return None


def _text_sheet(name: str, data: bytes) -> Sheet:
    """A CSV file's bytes as a sheet that is named after the file, and parsed only when read."""
    rows = partial(delimited.stream_rows, name, data)
    return Sheet(Path(name).stem, rows, True, partial(delimited.code_page_warning, name, data))
