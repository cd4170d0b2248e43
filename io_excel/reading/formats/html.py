"""The tables of a web page or a web archive (MHTML), which ERP systems often name .xls."""

from __future__ import annotations

import email
import re
from collections.abc import Iterator
from html import unescape
from itertools import islice
from pathlib import Path

from selectolax.lexbor import LexborHTMLParser, LexborNode

from io_excel.reading import cells
from io_excel.reading.cells import Cell
from io_excel.reading.formats.spans import SpannedRows
from io_excel.reading.formats.text import Decoded, decode
from io_excel.reading.locales import POINT, date_candidates, number_candidates, serial_date
from io_excel.reading.sheet import Sheet, Spreadsheet, check_size
from solvers.core.problems import Refusal

_SHEET_NAME = re.compile(r"<x:ExcelWorksheet>\s*<x:Name>([^<]*)", re.IGNORECASE)


def open_page(name: str, page: Decoded) -> Spreadsheet:
    """A web page as one sheet. Its tables follow one another, as the pages of a printed list do."""
    return _open_pages(name, [page])


def open_archive(name: str, data: bytes, encoding: str) -> Spreadsheet:
    """A web archive, with a sheet for each of its pages that holds a table."""
    pages = []
    for part in email.message_from_bytes(data).walk():
        body = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(body, bytes) and body:
            pages.append(decode(name, body, encoding or part.get_content_charset("")))
    return _open_pages(name, [page for page in pages if page])


def _open_pages(name: str, pages: list[Decoded]) -> Spreadsheet:
    """The pages with a table as sheets, under Excel's names for them if it has given any."""
    titles = [unescape(title) for page in pages for title in _SHEET_NAME.findall(page.text)]
    tables = [(page, rows) for page in pages if (rows := _read_page(name, page.text)).content.rows]
    if not tables:
        raise Refusal(
            f"{name} is a web page or XML without a table: export it again, as .xlsx or CSV."
        )
    if len(titles) != len(tables):
        titles = [Path(name).stem, *(f"Page {n}" for n in range(2, len(tables) + 1))]
    return Spreadsheet(
        tuple(
            Sheet(title, rows.content.stream, warnings=page.warnings)
            for title, (page, rows) in zip(titles, tables, strict=True)
        )
    )


def _read_page(name: str, text: str) -> SpannedRows:
    """All rows of the page's tables. Refuses a page that is too large or cut off."""
    lower = text.lower()
    check_size(name, lower.count("<tr"), lower.count("<td"))
    if lower.count("<table") > lower.count("</table") and "</html" not in lower:
        raise Refusal(f"{name} is cut off in the middle of a table: export it again.")
    page = LexborHTMLParser(text)
    page.strip_tags(["script", "style"])
    for line_break in page.css("br"):
        line_break.replace_with(" ")
    rows = SpannedRows(name)
    for row in _data_rows(page):
        for node in row.iter():
            if node.tag in ("td", "th"):
                given = node.attributes
                cell = _to_cell(node.text(), given.get("x:num") or given.get("sdval"))
                rows.add(cell, _span(given.get("rowspan")), _span(given.get("colspan")))
        rows.end_row()
    return rows


def _data_rows(page: LexborHTMLParser) -> Iterator[LexborNode]:
    """The rows, less those that only frame a table, and less a table that only dresses a cell."""
    is_nested = page.css_first("table table") is not None
    dressing: set[int] = set()
    for row in page.css("tr"):
        if is_nested:
            if row.mem_id in dressing or any(map(_has_several_cells, row.css("table"))):
                continue
            dressing.update(inner.mem_id for inner in row.css("tr"))
        yield row


def _has_several_cells(table: LexborNode) -> bool:
    """Whether more than one of the table's cells holds text."""
    filled = (
        cell for cell in table.css("td, th") if cell.text(strip=True) and not cell.css("table")
    )
    return len(list(islice(filled, 2))) > 1


def _span(text: str | None) -> int:
    """The number of rows or columns that a cell covers."""
    return max(int(text), 1) if text and text.isdecimal() and len(text) < 8 else 1


def _to_cell(shown: str, stored: str | None) -> Cell:
    """A cell from its text, or from the exact number that a spreadsheet has stored beside it."""
    shown = " ".join(shown.split())
    number = number_candidates(stored).get(POINT) if stored and shown else None
    if number is None:
        return cells.shown_cell(shown)
    if "%" in shown:
        return cells.percentage(number)
    if number_candidates(shown):
        return cells.shown_number(number, shown)
    if dates := date_candidates(shown, cells.EPOCH_1900)[1]:
        # The number only settles the order of day and month, since it may count from 1904.
        date = serial_date(number, cells.EPOCH_1900)
        return date.isoformat() if date and date in dates.values() else shown
    return shown
