"""A supplier's PDF: each purchase order from a new page on, over as many pages as it takes."""

from __future__ import annotations

import datetime
from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QRectF, QSizeF
from PySide6.QtGui import QFont, QFontMetricsF, QPageLayout, QPainter

from gui import formats
from gui.pdf import markup, paper
from solvers.core.order_document import TITLE, WRAP_AT, Cell, Number, OrderDocument

FONT_PIXELS, COLUMN_GAP = 11, 14
LONGEST_TEXT = 1000
LEAST_SCALE = 0.75
"""Lines that would have to shrink more than this turn the page on its side."""


def order_pdf(font: QFont, documents: Sequence[OrderDocument]) -> bytes:
    """The content of the PDF. It may be made in any thread."""
    content, font = QBuffer(), paper.print_font(font, FONT_PIXELS)
    writer = paper.pdf_writer(content, TITLE)
    widths = [_table_width(document, font) for document in documents]
    if writer.width() < LEAST_SCALE * max(widths):
        writer.setPageOrientation(QPageLayout.Orientation.Landscape)
    room = QRectF(0, 0, writer.width(), writer.height())
    with QPainter(writer) as painter:
        for index, document in enumerate(documents):
            text = paper.text_document(_html(document), font)
            scale = min(1.0, room.width() / widths[index])
            size = QSizeF(room.width(), room.height() - paper.FOOTER_HEIGHT) / scale
            text.setPageSize(size)
            facts = dict(document.facts)
            for page in range(text.pageCount()):
                if index or page:
                    writer.newPage()
                part = QRectF(0, page * size.height(), size.width(), size.height())
                paper.draw(painter, text, scale, part)
                words = f"{facts['To'][:60]} · {facts['Order date']} · page {page + 1} of "
                paper.draw_footer(painter, font, room, f"{words}{text.pageCount()}")
    return bytes(content.data().data())


def _table_width(document: OrderDocument, font: QFont) -> float:
    """The pixels that the lines need across. With fewer, Qt would break inside words."""
    advance = QFontMetricsF(font).horizontalAdvance
    return sum(
        max(advance(_text(cell)[:WRAP_AT]) for cell in (header, *cells)) + COLUMN_GAP
        for header, cells in document.columns.items()
    )


def _html(document: OrderDocument) -> str:
    facts = "".join(
        f"<tr><td class='plain muted'>{label}</td><td class=plain>"
        f"{'<br>'.join(markup.escape(line, LONGEST_TEXT) for line in text.splitlines())}</td></tr>"
        for label, text in document.facts
    )
    rows = zip(*(map(_text, cells) for cells in document.columns.values()), strict=True)
    lines = markup.table(list(map(_text, document.columns)), rows, LONGEST_TEXT)
    totals = "".join(
        f"<p align=right><b>{markup.escape(f'{label}: {_text(total)}')}</b></p>"
        for label, total in document.totals
    )
    return f"{markup.heading(TITLE, 1)}<table>{facts}</table>{lines}{totals}"


def _text(cell: Cell) -> str:
    if isinstance(cell, Number):
        return markup.NumberCell(formats.fixed(*cell))
    if isinstance(cell, datetime.date):
        return markup.NumberCell(f"{cell.day} {cell:%b %Y}")
    return cell if len(cell) > WRAP_AT else markup.UnbrokenCell(cell)
