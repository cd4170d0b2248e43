"""CSV files, in any usual separator and encoding."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from io_excel.reading import cells
from io_excel.reading.cells import Cell
from io_excel.reading.names import quoted
from io_excel.reading.sheet import Merge, NumberedRows, check_size
from solvers.core.problems import Problem, Refusal, Severity

SEPARATORS = "\t;|,"
"""The separators that are tried: the rarest in ordinary text first, since the first wins a tie."""
SAMPLE, SAMPLE_ROWS = 1 << 16, 200  # The bytes and rows from which a format is guessed.
_CHARACTERS_PER_CONTROL = 50  # More control characters than one in so many mean binary data.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b]")
_STATED_SEPARATOR = re.compile(r'"?sep=([^"\r\n])"?[;,\t]*\r?\n', re.IGNORECASE)
_ERROR = re.compile(
    r"#(N/A|NV|N/B|N/D|(REF|VALUE|DIV/0|NULL|NUM|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR)!|NAME\?|##+)"
)
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f][^\x00-\x40]*")
_NOT_WESTERN = re.compile(r"[\xa1-\xff]{4}|[\x80-\x9f]|[A-Za-z][£¥¯³¹¼¾¿][A-Za-zó]")
"""Finds signs of a wrong code page: runs of accents (other alphabets), signs in words (Polish)."""


def is_text(data: bytes) -> bool:
    """Whether the start of the data has few enough control characters to be text."""
    sample = data[:SAMPLE].decode(_wide_encoding(data) or "latin-1", "replace")
    return len(_CONTROL.findall(sample)) * _CHARACTERS_PER_CONTROL <= len(sample)


def code_page_warning(name: str, data: bytes) -> Problem | None:
    """A warning or note that a file is not Unicode, so that its letters are guessed; or None."""
    with suppress(UnicodeDecodeError):
        if _wide_encoding(data) or data.isascii() or data.decode("utf-8"):
            return None
    text = _decoded(name, data)
    odd = _NOT_WESTERN.search(text)
    line = text.rfind("\n", 0, odd.start()) + 1 if odd else 0
    word = _FOREIGN_WORD.search(text, line)
    return Problem(
        Severity.WARNING if odd else Severity.NOTE,
        f"{name} is not UTF-8, so it is read as Western European text, as in "
        f"{quoted(word[0] if word else '')}. If such letters are wrong, save it as CSV UTF-8.",
        group="File that is not UTF-8",
    )


def stream_rows(name: str, data: bytes, _: list[Merge]) -> NumberedRows:
    """Yield a CSV file's non-empty rows with their numbers, detecting encoding and separator.

    Refuses a file that is too large or cut off, or has a quote that is never closed.
    """
    check_size(name, rows=max(data.count(b"\n"), data.count(b"\r")))
    text = _decoded(name, data).rstrip("\x1a")
    if stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _separator_score(text[:SAMPLE], each))
    check_size(name, cells=text.count(separator))
    # Stray quotes are forgiven unless they swallow a line, which would lose rows.
    suspect = '"' in text and not _is_well_quoted(text, separator)
    number = 0
    try:
        for number, fields in enumerate(_csv_reader(text, separator), 1):
            if suspect and any("\n" in field or "\r" in field for field in fields):
                raise _open_quote_refusal(name, number)
            if any(row := tuple(map(_to_cell, fields))):
                yield number, row
    except csv.Error as error:
        raise _open_quote_refusal(name, number + 1) from error


def _open_quote_refusal(name: str, row: int) -> Refusal:
    """The refusal, for the caller to raise, of a row with an unclosed quote or an endless text."""
    return Refusal(
        f"Row {row} of {name} has a quotation mark that is never closed, or a text of endless "
        "length: correct that row."
    )


def _wide_encoding(data: bytes) -> str | None:
    """The data's UTF-16 or UTF-32 encoding, by its byte order mark or its zeros; or None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:200:2], data[1:200:2]
    if 0 not in even and odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    return "utf-16-be" if 0 not in odd and even.count(0) > len(even) / 2 else None


def _decoded(name: str, data: bytes) -> str:
    """The bytes as text: UTF-16 or UTF-32 if they look so, else UTF-8, cp1252 or Latin-1.

    Refuses wide text that does not decode.
    """
    wide = _wide_encoding(data)
    for encoding in (wide,) if wide else ("utf-8-sig", "cp1252", "latin-1"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    raise Refusal(f"{name} is cut off in the middle of a letter: export it again.")


def _csv_reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    """A reader of the text's rows that skips spaces after a separator."""
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _is_well_quoted(text: str, separator: str) -> bool:
    """Whether the whole text parses as CSV under strict rules for quotes."""
    try:
        for _ in _csv_reader(text, separator, strict=True):
            pass
    except csv.Error:
        return False
    return True


def _separator_score(sample: str, separator: str) -> tuple[int, int]:
    """How many of the sample's rows the separator splits, and how many into equal widths."""
    rows = islice(_csv_reader(sample, separator), SAMPLE_ROWS)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.total(), max(widths.values(), default=0)


def _to_cell(field: str) -> Cell:
    """A CSV field as a cell: an error such as #N/A, or else text, with any ="…" unwrapped."""
    if field[:1] == "#" and _ERROR.fullmatch(field.strip()):
        return cells.formula_error(field.strip())
    if field[:2] == '="' and field[-1] == '"':  # How exports protect leading zeros from Excel.
        field = field[2:-1]
    return cells.text_cell(field)
