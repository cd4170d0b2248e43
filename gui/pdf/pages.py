"""The PDF of a decision: the plan, any network, and then its alternatives and its risks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QPointF, QRectF, Qt, QUrl
from PySide6.QtGui import QFont, QImage, QPainter, QTextDocument
from PySide6.QtWidgets import QApplication

from gui.charts.parallel_axes import ParallelAxes
from gui.pdf import markup, network_page, paper, sections
from gui.state.axes import AxisLayout
from gui.state.choice import ChoiceState
from gui.theme import LIGHT, theme
from io_excel.jobs.reports import report_of
from io_excel.jobs.saved_run import save_pdf
from solvers.core.product import NAME
from solvers.core.report import Chart

CHART_SIZE = (900, 440)
MAP_SHARES = (0.42, 0.7)
"""The least and the most of its page that a map takes, by the text below. Two may fill it."""
SHRINK_FACTOR = 0.96
"""The step by which a full page shrinks: small, so that it ends little smaller than it must."""
_CHART = "<p style='margin-top: 12px'><img src=chart width=CHART></p>" + markup.paragraph(
    "Each line is a plan that the search found. Grey ones are outside the limits.", muted=True
)


@dataclass(frozen=True)
class Page:
    html: str
    network: Chart | None = None
    """Its heading and its map go above the text."""


def make_pdf_writer(choice: ChoiceState, axes: AxisLayout) -> Callable[[Path], None]:
    """Capture what is on screen, and return a function that writes its PDF in any thread."""
    opened, plan = choice.opened, choice.selected
    assert opened is not None and opened.model is not None and plan is not None
    top, grounds = sections.decision_section(choice, plan), sections.grounds_section(choice, plan)
    alternatives = sections.alternatives_section(choice, plan)
    chart, font, title = _render_chart(choice, axes), QApplication.font(), choice.title_of(plan)

    def write(path: Path) -> None:
        """Make the plan's report, and write the pages as a PDF at `path`."""
        report = report_of(opened, plan)
        pages = [
            Page(top + sections.headline_table(report.figures) + grounds + _CHART),
            Page(alternatives + sections.risks_section(opened, plan, report)),
        ]
        if network := network_page.network_of(report):
            text, *rest = network_page.network_texts(network, report)
            pages[1:1] = [Page(text, network), *map(Page, rest)]
        save_pdf(_render_pdf(pages, chart, font, f"{opened.path.stem}, {title}"), path)

    return write


def _render_chart(choice: ChoiceState, axes: AxisLayout) -> QImage:
    """Render the parallel axes as an image, in the light theme because paper is white."""
    colours, theme.colours = theme.colours, LIGHT
    try:
        chart = ParallelAxes(choice, axes)
        chart.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        chart.resize(*CHART_SIZE)
        chart.show()
        picture = chart.picture()
        chart.hide()
        chart.deleteLater()
        return picture
    finally:
        theme.colours = colours


def _render_pdf(pages: list[Page], chart: QImage, font: QFont, title: str) -> bytes:
    """Render the pages as a PDF."""
    content, font = QBuffer(), paper.print_font(font, 12)
    writer = paper.pdf_writer(content, title)
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        room = QRectF(0, 0, writer.width(), writer.height())
        for number, page in enumerate(pages, start=1):
            if number > 1:
                writer.newPage()
            html = page.html.replace("width=CHART>", f"width={writer.width() - 10}>")
            document = paper.text_document(html, font)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl("chart"), chart)
            body = room.adjusted(0, 0, 0, -paper.FOOTER_HEIGHT)
            if page.network is not None:
                document.setTextWidth(body.width())
                body.setTop(
                    _draw_network(painter, page.network, font, body, document.size().height())
                )
            _draw_to_fit(painter, document, body)
            paper.draw_footer(painter, font, room, f"{NAME} · page {number} of {len(pages)}")
    return bytes(content.data().data())


def _draw_network(
    painter: QPainter, chart: Chart, font: QFont, room: QRectF, text_height: float
) -> float:
    """Draw a heading and any map at the top of `room`, and return where the text is to begin."""
    heading = paper.text_document(network_page.network_heading(chart), font)
    _draw_to_fit(painter, heading, room)
    top = heading.size().height()
    if not chart.positions:
        return top
    least, most = (share * room.height() for share in MAP_SHARES)
    height = max(room.height() - top - text_height - 8, least)
    height = height if chart.today else min(height, most)
    network_page.draw_map(painter, chart, font, QRectF(0, top, room.width(), height))
    return top + height + 4


def _is_too_wide(document: QTextDocument) -> bool:
    """Whether a table's cells, which do not wrap, have pushed the document past its width."""
    return document.size().width() > document.textWidth() + 1


def _draw_to_fit(painter: QPainter, document: QTextDocument, room: QRectF) -> None:
    """Draw a document in `room`, scaled down where it would not fit, so nothing is cut off."""
    scale = 1.0
    document.setTextWidth(room.width())
    while document.size().height() * scale > room.height() or _is_too_wide(document):
        scale *= SHRINK_FACTOR
        document.setTextWidth(room.width() / scale)
    painter.save()
    painter.translate(room.topLeft())
    paper.draw(painter, document, scale, QRectF(QPointF(), room.size() / scale))
    painter.restore()
