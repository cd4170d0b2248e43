"""What every PDF shares: the paper, the type, and drawing text onto a page."""

from __future__ import annotations

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from gui.pdf import markup
from gui.theme import LIGHT
from solvers.core.product import NAME, VERSION

DPI, MARGIN_MM, FOOTER_HEIGHT = 96, 16, 22


def pdf_writer(content: QBuffer, title: str) -> QPdfWriter:
    """Make a writer into `content`, for the paper of the user's country."""
    content.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    is_american = QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    writer.setPageSize(QPageSize.PageSizeId.Letter if is_american else QPageSize.PageSizeId.A4)
    writer.setPageMargins(QMarginsF(*[MARGIN_MM] * 4), QPageLayout.Unit.Millimeter)
    writer.setResolution(DPI)
    writer.setTitle(title)
    writer.setCreator(f"{NAME} {VERSION}")
    return writer


def print_font(screen_font: QFont, pixels: int) -> QFont:
    """Return a copy of the window's font for paper."""
    font = QFont(screen_font)
    font.setPixelSize(pixels)
    # Alternate glyphs, such as a raised bracket, would be missing from text copied out of it.
    font.setFeature(QFont.Tag("calt"), 0)
    return font


def text_document(html: str, font: QFont) -> QTextDocument:
    """Make a document from HTML, in the style of `markup`."""
    document = QTextDocument(defaultFont=font, defaultStyleSheet=markup.STYLE)
    document.setUseDesignMetrics(True)
    document.setHtml(html)
    return document


def draw(painter: QPainter, document: QTextDocument, scale: float, part: QRectF) -> None:
    """Draw a part of the document from the top of the page, in dark type whatever the theme."""
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))
    context.clip = part
    painter.save()
    painter.scale(scale, scale)
    painter.translate(0, -part.top())
    painter.setClipRect(part)
    document.documentLayout().draw(painter, context)
    painter.restore()


def draw_footer(painter: QPainter, font: QFont, room: QRectF, text: str) -> None:
    """Draw a line of text in the bottom right corner of `room`."""
    painter.setFont(font)
    painter.setPen(QColor(LIGHT.muted))
    painter.drawText(room, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, text)
