"""A supplier's PDF: each purchase order from a new page on, over as many pages as it takes."""

from __future__ import annotations

import datetime
from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QRectF, QSizeF
from PySide6.QtGui import QFont, QPainter, QTextDocument

from gui import formats
from gui.pdf import markup, paper
from solvers.core.order_document import TITLE, Cell, Number, OrderDocument

FONT_PIXELS = 11
LONGEST_TEXT = 1000


def order_pdf(font: QFont, documents: Sequence[OrderDocument]) -> bytes:
    """The content of the PDF. It may be made in any thread."""
    content, font = QBuffer(), paper.print_font(font, FONT_PIXELS)
    writer = paper.pdf_writer(content, TITLE)
    room = QRectF(0, 0, writer.width(), writer.height())
    with QPainter(writer) as painter:
        for index, document in enumerate(documents):
            text = paper.text_document(_html(document), font)
            scale = _paginate(text, room.width(), room.height() - paper.FOOTER_HEIGHT)
            size, facts = text.pageSize(), dict(document.facts)
            for page in range(text.pageCount()):
                if index or page:
                    writer.newPage()
                part = QRectF(0, page * size.height(), size.width(), size.height())
                paper.draw(painter, text, scale, part)
                words = f"{facts['To'][:60]} · {facts['Order date']} · page {page + 1} of "
                paper.draw_footer(painter, font, room, f"{words}{text.pageCount()}")
    return bytes(content.data().data())


def _paginate(text: QTextDocument, width: float, height: float) -> float:
    """Break the text into pages, and return the scale at which its widest table fits across."""
    text.setTextWidth(width)
    scale = min(1.0, width / text.size().width())
    text.setPageSize(QSizeF(width / scale, height / scale))
    return scale


def _html(document: OrderDocument) -> str:
    facts = "".join(
        f"<tr><td class='plain muted'>{label}</td><td class=plain>"
        f"{'<br>'.join(markup.escape(line, LONGEST_TEXT) for line in text.splitlines())}</td></tr>"
        for label, text in document.facts
    )
    columns = [
        [_text(cell, wraps=header != "Material") for cell in cells]
        for header, cells in document.columns.items()
    ]
    lines = markup.table(list(document.columns), zip(*columns, strict=True), LONGEST_TEXT)
    totals = "".join(
        f"<p align=right><b>{markup.escape(f'{label}: {_text(total)}')}</b></p>"
        for label, total in document.totals
    )
    return f"{markup.heading(TITLE, 1)}<table>{facts}</table>{lines}{totals}"


def _text(cell: Cell, wraps: bool = True) -> str:
    if isinstance(cell, Number):
        return markup.NumberCell(formats.fixed(*cell))
    if isinstance(cell, datetime.date):
        return markup.UnbrokenCell(f"{cell.day} {cell:%b %Y}")
    return cell if wraps else markup.UnbrokenCell(cell)
