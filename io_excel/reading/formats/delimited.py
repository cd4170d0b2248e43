"""CSV files with any usual separator, and lists that are framed with bars."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from io_excel.reading import cells
from io_excel.reading.cells import Cell
from io_excel.reading.formats.text import Decoded
from io_excel.reading.sheet import HEAD_ROWS, Merge, NumberedRows, Sheet, check_size
from solvers.core.problems import Problem, Refusal, Severity

if TYPE_CHECKING:
    from _csv import Reader

SEPARATORS = "\t;|,"
"""The separators that are tried: the rarest in ordinary text first, since the first wins a tie."""
HeaderTest = Callable[[str], object]
"""Says whether a text is a header that is looked for."""
_SAMPLE = 1 << 16  # The characters from which the separator is told.
_MOST_WARNINGS = 100
_REMEMBERED_FIELDS = 1 << 14
_STATED_SEPARATOR = re.compile(r'"?sep=([^"\r\n])"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)
_LABEL = re.compile(r"\W*[^\W\d][^\d\t;|]*")
_RULE = re.compile(r"^[ |+]*[-=]{3}[-=|+ ]*(?=\r?$)", re.MULTILINE)
_FRAMED_ROW = re.compile(r"^\|.*\| *\r?$", re.MULTILINE)


def delimited_sheet(name: str, decoded: Decoded, is_header: HeaderTest) -> Sheet:
    """A CSV file as a sheet that is named after the file, and parsed only when it is read."""
    text = decoded.text
    if stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _score(text[:_SAMPLE], each, is_header))
    file = _DelimitedFile(name, text, separator, list(decoded.warnings))
    return Sheet(Path(name).stem, file.stream, separator, file.warnings)


class _DelimitedFile:
    def __init__(self, name: str, text: str, separator: str, warnings: list[Problem]) -> None:
        """Take the text without any frame. Reading its rows adds to `warnings`."""
        self._name, self._separator, self.warnings = name, separator, warnings
        self._is_framed = _is_framed(text[:_SAMPLE], separator)
        self._text = _RULE.sub("", text) if self._is_framed else text

    def stream(self, _: list[Merge]) -> NumberedRows:
        """Yield the non-empty rows with their numbers. Refuses too many, or an unclosed quote."""
        text = self._text
        check_size(self._name, max(text.count("\n"), text.count("\r")), text.count(self._separator))
        reader = _csv_reader(text, self._separator, self._is_framed)
        number = line = 0
        is_checked = False
        to_cell = lru_cache(_REMEMBERED_FIELDS)(_to_cell)  # Codes and dates repeat.
        try:
            for number, fields in enumerate(reader, 1):
                if reader.line_num > line + 1:
                    # Stray quotes are forgiven unless they swallow a line, which would lose rows.
                    if not (is_checked := is_checked or self._is_well_quoted()):
                        raise self._open_quote_refusal(number)
                    self._warn_of_swallowed_rows(number, fields)
                line = reader.line_num
                if any(row := tuple(map(to_cell, fields))):
                    yield number, row
        except csv.Error as error:
            raise self._open_quote_refusal(number + 1) from error

    def _is_well_quoted(self) -> bool:
        """Whether the whole text parses as CSV under strict rules for quotes."""
        try:
            for _ in _csv_reader(self._text, self._separator, strict=True):
                pass
        except csv.Error:
            return False
        return True

    def _warn_of_swallowed_rows(self, number: int, fields: list[str]) -> None:
        """Warn where a field of several lines holds the separators of a whole row."""
        for field in fields:
            lines = len(field.splitlines(keepends=True))
            if lines > 1 and 0 < len(fields) - 1 <= field.count(self._separator):
                warning = Problem(
                    Severity.WARNING,
                    f"Row {number} of {self._name} has a text in quotation marks that runs over "
                    f"{lines:,} lines, which look like rows and are not read as rows. If they "
                    "are rows, delete the marks at the text's start and end.",
                    group="Rows inside quotation marks",
                )
                if len(self.warnings) < _MOST_WARNINGS and warning not in self.warnings:
                    self.warnings.append(warning)

    def _open_quote_refusal(self, row: int) -> Refusal:
        """The refusal, for the caller to raise, of an unclosed quote or an endless text."""
        return Refusal(
            f"Row {row} of {self._name} has a quotation mark that is never closed, or a text of "
            "endless length: correct that row."
        )


def _is_framed(sample: str, separator: str) -> bool:
    """Whether the text is a printed list: rows between bars, and rules of dashes."""
    return separator == "|" and bool(_RULE.search(sample) and _FRAMED_ROW.search(sample))


def _csv_reader(text: str, separator: str, framed: bool = False, strict: bool = False) -> Reader:
    """A reader of the text's rows. In a printed list, a quotation mark is only a character."""
    return csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=True,
        strict=strict,
        quoting=csv.QUOTE_NONE if framed else csv.QUOTE_MINIMAL,
    )


def _score(sample: str, separator: str, is_header: HeaderTest) -> tuple[int, int, int]:
    """How well the separator finds a header: by known names, then by labels, then by rows split."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = _csv_reader(sample, separator, _is_framed(sample, separator))
        rows += islice((row for row in reader if len(row) > 1), HEAD_ROWS)
    if not rows:
        return 0, 0, 0
    known = max(sum(bool(field and is_header(field)) for field in row) for row in rows)
    usual = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    labels = max(sum(map(_is_label, row)) for row in rows if len(row) == usual)
    return known if known > 1 else 0, labels, len(rows)  # A title may hold one name.


def _is_label(field: str) -> bool:
    """Whether the field could be a header: words, with no digit and no other separator."""
    return len(field) < 200 and bool(_LABEL.fullmatch(field))


def _to_cell(field: str) -> Cell:
    """A CSV field as a cell: an error such as #N/A, or else text, with any ="…" unwrapped."""
    if field[:1] == "#":
        return cells.shown_cell(field)
    if field[:2] == '="' and field[-1] == '"':  # How exports protect leading zeros from Excel.
        field = field[2:-1]
    return cells.text_cell(field)
