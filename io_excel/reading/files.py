"""Open a file or a folder of CSV files, by its content and not by its extension."""

from __future__ import annotations

import hashlib
import re
import stat
from codecs import BOM_UTF8
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from zipfile import is_zipfile

from io_excel.reading.formats import html, xml2003
from io_excel.reading.formats.delimited import SEPARATORS, HeaderTest, delimited_sheet
from io_excel.reading.formats.ods import open_ods
from io_excel.reading.formats.package import ZipPackage, encryption_refusal, refusing_damage
from io_excel.reading.formats.text import Decoded, decode
from io_excel.reading.formats.xls import open_xls
from io_excel.reading.formats.xlsb import open_xlsb
from io_excel.reading.formats.xlsx import main_part, open_xlsx
from io_excel.reading.sheet import MAX_FILES, Merge, NumberedRows, Sheet, Spreadsheet
from solvers.core.file_limits import MAX_FILE_BYTES, MAX_ZIPPED_BYTES, megabytes_text
from solvers.core.problems import Refusal

_CSV_SUFFIXES = (".csv", ".tsv", ".txt", ".tab")
_ZIP, _COMPOUND = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_ARCHIVE = re.compile(rb"(\xef\xbb\xbf)?\s*(?:[\w-]+:.*\n(?:[ \t].*\n)*){0,20}MIME-Version:", re.I)
_MARKUP = re.compile(r"\s*<(?:[?!]|html|[^<>]+>\s*<|(\w+)[^<>]*>[^<]*</\1>)|.{0,200}<table", re.I)
_FILLED = re.compile(rf'[^\s"{SEPARATORS}]')


class _EmptyFile(Refusal):
    def __init__(self, name: str) -> None:
        super().__init__(f"{name} is empty: save or export it again.")


def open_file(
    path: Path, encoding: str = "", is_header: HeaderTest = lambda _: False
) -> Spreadsheet:
    """Open a workbook or a text file. May raise `Refusal`, and so may its sheets when read.

    `encoding` overrules the one that is found. `is_header` helps to find a CSV file's separator.
    """
    data = _read_bytes(path)
    file = _open_by_content(path.name, data, encoding, is_header)
    return replace(file, digest=hashlib.sha256(data).hexdigest())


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


def open_folder(files: Iterable[Path], is_header: HeaderTest) -> Spreadsheet:
    """Open CSV files as one spreadsheet, in which each is the sheet of its name.

    Refuses an empty file, which is what a failed export leaves.
    """
    sheets, digests = [], []
    for path in files:
        data = _read_bytes(path)
        digests.append(hashlib.sha256(data).hexdigest())
        try:
            sheets.append(_only_sheet(path, _open_by_content(path.name, data, "", is_header)))
        except _EmptyFile:
            raise Refusal(
                f"{path.name} is empty: export it again, or take it out of the folder if there "
                "are no such rows."
            ) from None
        except Refusal as refusal:  # It matters only if the plan needs this file.
            sheets.append(Sheet(path.stem, partial(_refuse, refusal)))
    return Spreadsheet(tuple(sheets), digest=joint_digest(digests))


def _only_sheet(path: Path, file: Spreadsheet) -> Sheet:
    """The one sheet of a file in a folder, under the file's name. It may be a workbook."""
    inside = file.sheets if len(file.sheets) == 1 else [s for s in file.sheets if s.head]
    if len(inside) != 1:
        raise Refusal(f"{path.name} is a workbook, not one table: save its sheet as CSV.")
    return replace(inside[0], name=path.stem)


def _refuse(refusal: Refusal, _: list[Merge]) -> NumberedRows:
    """Act as the `Stream` of a file that cannot be read."""
    raise refusal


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
        is_zipped = status.st_size > MAX_FILE_BYTES and is_zipfile(path)
        if status.st_size > (most := MAX_ZIPPED_BYTES if is_zipped else MAX_FILE_BYTES):
            raise Refusal(
                f"{path.name} has {megabytes_text(status.st_size)}, past the limit of "
                f"{megabytes_text(most)}: delete what the plan does not need."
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


def _open_by_content(name: str, data: bytes, encoding: str, is_header: HeaderTest) -> Spreadsheet:
    """Open the bytes in the format that their content shows, or say why not."""
    if not data:
        raise _EmptyFile(name)
    found = None
    if data.startswith(_ZIP):
        with refusing_damage(name):
            found = _open_zipped(ZipPackage(name, data), data)
    elif data.startswith(_COMPOUND):
        if _has_ole_stream(data, "EncryptedPackage"):
            raise encryption_refusal(name)
        if _has_ole_stream(data, "Workbook") or not _has_ole_stream(data, "WordDocument"):
            found = open_xls(name, data)
    elif name.startswith("~$"):
        raise Refusal(f"{name} is only Excel's lock on a workbook: open {name[2:]} instead.")
    elif _ARCHIVE.match(data):
        found = html.open_archive(name, data.removeprefix(BOM_UTF8).lstrip(), encoding)
    elif decoded := decode(name, data, encoding):
        found = _open_text(name, decoded, is_header)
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


def _open_text(name: str, decoded: Decoded, is_header: HeaderTest) -> Spreadsheet:
    """Open a text as XML Spreadsheet 2003, as a web page or as CSV. Refuses an empty one."""
    text = decoded.text
    if not _FILLED.search(text):
        raise _EmptyFile(name)
    if not _MARKUP.match(text):
        return Spreadsheet((delimited_sheet(name, decoded, is_header),))
    if xml2003.is_workbook(text):
        return xml2003.open_xml2003(name, decoded)
    return html.open_page(name, decoded)
