"""The PDF's pages for a plan that has a network: its map, its sites, and its costs."""

from __future__ import annotations

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QPainter

from gui import formats
from gui.charts.map.figure import MapFigure
from gui.pdf import markup, sections
from solvers.core.maps.scene import scenes_of
from solvers.core.maps.style import LIGHT_MAP
from solvers.core.report import Chart, Mark, Report, ReportTable

MAX_HELP = 900  # characters, which leave room for every caveat on a saving
MAX_NAMES_LENGTH, MAX_ROWS, MAX_COLUMNS = 1500, 30, 8
ROWS_UNDER_A_MAP = 16
PAPER_SCALE = 0.8
"""The map is laid out larger and scaled down: paper shows finer detail than a screen."""


def network_of(report: Report) -> Chart | None:
    """The chart of a plan's sites and flows, if its report has one."""
    return next((chart for chart in report.charts if chart.sites is not None), None)


def network_heading(chart: Chart) -> str:
    view = formats.cell_text(chart.overview) if chart.positions else ""
    return markup.heading("The network") + markup.paragraph(view, muted=True)


def network_texts(chart: Chart, report: Report) -> list[str]:
    """Write the text under the map, and that of a next page if the map leaves too little room."""
    tables = [each for each in report.tables if each.headline and len(each.frame)]
    texts = [_site_lists(chart), "".join(map(_table, tables))]
    is_long = chart.today or sum(len(each.frame) for each in tables) > ROWS_UNDER_A_MAP
    return texts if tables and is_long and chart.positions else ["".join(texts)]


def _site_lists(chart: Chart) -> str:
    """Write which sites are open or, against today, which open, close and stay open."""
    now = _open_sites(chart)
    lists = {f"Open {kind}s": [n for n in now if now[n] == kind] for kind in now.values()}
    if chart.today is not None:
        before = _open_sites(chart.today)
        lists = {
            "Opens": [name for name in now if name not in before],
            "Closes": [name for name in before if name not in now],
            "Stays open": [name for name in now if name in before],
        }
    blocks = [
        markup.paragraph(
            ", ".join(names) or "None", f"{lead} ({len(names)}):", max_length=MAX_NAMES_LENGTH
        )
        for lead, names in lists.items()
    ]
    return "".join(blocks)


def _table(table: ReportTable) -> str:
    """Write a table under its name. One that is too wide keeps only its first column of values."""
    is_wide = len(table.frame.columns) > MAX_COLUMNS
    columns = table.key_columns + 1 if is_wide else MAX_COLUMNS
    cells = sections.first_cells(table, MAX_ROWS, columns)
    rest = markup.and_more(len(table.frame), MAX_ROWS, "on the Plan page")
    return (
        markup.heading(table.name) + cells + rest + markup.paragraph(table.help, "", True, MAX_HELP)
    )


def draw_map(painter: QPainter, chart: Chart, font: QFont, room: QRectF) -> None:
    """Draw the chart's overview in `room`, beside today's network if it has one."""
    figure = MapFigure(scenes_of(chart, chart.overview), room.size() / PAPER_SCALE, LIGHT_MAP, font)
    for _ in figure.labelling(QRectF()):
        pass
    painter.save()
    painter.translate(room.topLeft())
    painter.scale(PAPER_SCALE, PAPER_SCALE)
    figure.paint(painter)
    painter.restore()


def _open_sites(chart: Chart) -> dict[str, str]:
    """The kind of each site that is open, by its name."""
    assert chart.sites is not None
    sites = chart.rows_of(chart.sites, chart.overview)
    sites = sites[sites["Demand"].isna() & (sites["Mark"] != Mark.CLOSED)]
    return dict(zip(sites["Site"], sites["Kind"], strict=True))
