"""The PDF's page for a plan that has a network: its map, its sites, and its costs."""

from __future__ import annotations

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QPainter

from gui import formats
from gui.charts.map.figure import MapFigure
from gui.pdf import markup, sections
from solvers.core.maps.scene import scenes_of
from solvers.core.maps.style import LIGHT_MAP
from solvers.core.report import Chart, Mark, Report

MAX_NAMES_LENGTH, MAX_ROWS = 1500, 12


def network_of(report: Report) -> Chart | None:
    """The chart of a plan's sites and flows, if its report has one."""
    return next((chart for chart in report.charts if chart.sites is not None), None)


def network_heading(chart: Chart) -> str:
    view = formats.cell_text(chart.first_choice) if chart.positions else ""
    return markup.heading("The network") + markup.paragraph(view, muted=True)


def network_section(chart: Chart, report: Report) -> str:
    """Write which sites are open, open and close, and the tables that sum up the plan."""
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
    blocks += [sections.report_table(each, MAX_ROWS) for each in report.tables if each.headline]
    return "".join(blocks)


def draw_map(painter: QPainter, chart: Chart, font: QFont, room: QRectF) -> None:
    """Draw the chart's first view in `room`, beside today's network if it has one."""
    # Laid out larger and then scaled down, because paper can show finer detail than a screen.
    figure, scale = MapFigure(), 0.72 if chart.today else 0.85
    figure.arrange(scenes_of(chart, chart.first_choice), room.size() / scale, LIGHT_MAP, font, None)
    painter.save()
    painter.translate(room.topLeft())
    painter.scale(scale, scale)
    figure.paint(painter)
    painter.restore()


def _open_sites(chart: Chart) -> dict[str, str]:
    """The kind of each site that is open, by its name."""
    assert chart.sites is not None
    sites = chart.rows_of(chart.sites, chart.first_choice)
    sites = sites[sites["Demand"].isna() & (sites["Mark"] != Mark.CLOSED)]
    return dict(zip(sites["Site"], sites["Kind"], strict=True))
