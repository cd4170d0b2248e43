import shutil
import subprocess

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.charts.map.tiles import TileCache
from gui.session import Page
from gui.views.chart_pane import ChartPane
from io_excel.jobs.solve import solve
from solvers.core.book import Book
from solvers.core.objective import Limit
from solvers.core.options import RunOptions
from solvers.engines.pool import InlinePool
from solvers.models.network_design.schema import SCHEMA
from tests.gui.planner import LEFT, PLAIN
from tests.maps import GERMANY, PLANNED, SOUTH, TODAYS, germany_with_today, network_chart


@pytest.fixture
def pane(qtbot):
    pane = ChartPane()
    qtbot.addWidget(pane)
    pane.resize(800, 560)
    pane.show()
    pane.show_chart(network_chart(GERMANY, PLANNED))
    QApplication.processEvents()
    return pane


def spot(chart, name):
    panel = chart.figure.panels[-1]
    return QPointF(*panel.layout.points[panel.layout.scene.name == name][0]) + panel.offset


def small_study():
    """Each further depot costs more than it saves, and shortens the way."""
    sites = [
        {"Site": name, "Kind": kind, "Latitude": north, "Longitude": east}
        | ({"Fixed cost": 9_000, "Current": name == "West"} if kind == "depot" else {})
        for name, (kind, north, east) in GERMANY.items()
    ]
    rates = {"Cost per km": 0.1, "Speed": 60}
    tariffs = [{"From": "plant", "To": "depot", "Cost per km": 0.01}]
    tariffs.append({"From": "depot", "To": "customer"} | rates)
    wants = {"Product": "Box", "Period": 1, "Quantity": 50}
    demand = [{"Customer": name} | wants for name in ("Hamburg", "Munich", "Berlin")]
    return Book.from_rows(SCHEMA, {}, {"Sites": sites, "Tariffs": tariffs, "Demand": demand})


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint8).astype(int)


def test_pointing_describes_every_site_of_a_city_and_the_flows(pane):
    berlin, north = spot(pane.map, "Berlin"), spot(pane.map, "North")
    assert pane.heading.title.text() == "Map"
    assert pane.map.tooltip_text(berlin).splitlines() == [
        *("Berlin (customer)", "Demand: 50", "From North: 30", f"From {SOUTH}: 20")
    ]
    assert pane.map.tooltip_text(spot(pane.map, "Munich")).splitlines()[:6] == [
        *(f"{SOUTH} (depot)", "From Works: 45", "Ships: 45", "Serves 2 customers"),
        *("", "Munich (customer)"),
    ]
    assert pane.map.tooltip_text((berlin + north) / 2) == "North → Berlin: 30"


def test_the_wheel_zooms_about_the_mouse_a_drag_pans_and_home_fits(pane):
    chart, view = pane.map, pane.map.viewport()
    berlin, fitted = spot(chart, "Berlin"), chart.figure.view
    turn = (QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase)
    QApplication.sendEvent(view, QWheelEvent(berlin, berlin, *turn, False))
    assert chart.figure.view.scale == pytest.approx(1.96 * fitted.scale)
    assert (spot(chart, "Berlin") - berlin).manhattanLength() < 3
    berlin = spot(chart, "Berlin")
    QTest.mousePress(view, LEFT, PLAIN, QPoint(300, 200))
    QTest.mouseMove(view, QPoint(260, 230))
    QTest.mouseRelease(view, LEFT, PLAIN, QPoint(260, 230))
    assert spot(chart, "Berlin") - berlin == QPointF(-40, 30)
    QTest.keyClick(chart, Qt.Key.Key_Home)
    assert chart.figure.view == fitted


def test_the_zoom_outlasts_another_period_and_another_plan_but_not_other_sites(pane):
    pane.map.zoom_in.click()
    zoomed = pane.map.figure.view
    QTest.keyClick(pane.map, Qt.Key.Key_Right)
    assert pane.picker.value == "Period 2" and not len(pane.map.figure.panels[0].layout.flows)
    pane.show_chart(network_chart(GERMANY, TODAYS))
    assert pane.map.figure.view == zoomed != pane.map.figure.fitted
    pane.show_chart(network_chart(GERMANY | {"Rome": ("customer", 41.9, 12.5)}, TODAYS))
    assert pane.map.figure.view == pane.map.figure.fitted


def test_the_tiles_on_screen_show_what_a_saved_picture_does(pane, tmp_path):
    chart = pane.map
    chart.pan(-131, 77)
    direct = QImage(chart.size(), QImage.Format.Format_RGB32)
    chart._paint_on(direct)
    assert np.abs(pixels(chart.viewport().grab().toImage()) - pixels(direct)).mean() < 0.5
    chart.save(path := tmp_path / "map.svg")
    assert "North" in path.read_text("utf-8") and "<image" not in path.read_text("utf-8")


@pytest.mark.parametrize("ratio", [1.25, 1.5, 1.75])
def test_tiles_leave_no_seam_on_a_scaled_screen(qtbot, ratio):
    tiles = TileCache(lambda painter, rect: painter.fillRect(rect, Qt.GlobalColor.white))
    for shift in range(40, 44):
        image = QImage(120, 120, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.black)
        image.setDevicePixelRatio(ratio)
        with QPainter(image) as painter:
            painter.translate(shift, shift)
            tiles.paint(painter, QRectF(-shift, -shift, 120, 120))
        assert pixels(image).min() == 255


def test_pointing_at_a_site_brings_out_its_flows(pane):
    view = pane.map.viewport()
    before = view.grab().toImage()
    QTest.mouseMove(view, spot(pane.map, SOUTH).toPoint())
    pointed = view.grab().toImage()
    QApplication.sendEvent(pane.map, QEvent(QEvent.Type.Leave))
    assert view.grab().toImage() == before != pointed


def test_today_stands_beside_the_plan_until_it_is_turned_off(pane):
    assert not pane.map.today.isVisible()
    pane.show_chart(germany_with_today())
    assert [panel.layout.scene.title for panel in pane.map.figure.panels] == ["Today", "This plan"]
    pane.map.today.click()
    (panel,) = pane.map.figure.panels
    assert "West" in [label.text for label in panel.labels]


def test_the_map_follows_a_brush_and_the_pdf_names_the_sites_and_the_costs(planner):
    planner.open(small_study())
    choice, following = planner.choice, planner.choose.map
    choice.set_front(solve(choice.opened, RunOptions(None, steps=1, seed=1), InlinePool()))
    planner.go(Page.CHOOSE)
    planner.wait(lambda: following.plan is choice.selected)
    assert following.chart.isVisible() and planner.choose.parallel.isVisible()
    assert choice.objectives[planner.session.axes.shown[-1]].key == "open_sites"
    following.chart.zoom(1.1)
    first, view = choice.selected, following.chart.figure.view
    dearest = max(choice.plans, key=lambda plan: plan.values[0])
    choice.set_limits(Limit("total_cost", low=dearest.values[0]), brushing=True)
    planner.wait(lambda: choice.set_limits(brushing=True) or following.plan is dearest)
    assert dearest is not first and following.chart.figure.view == view
    scene = following.chart.figure.panels[0].layout.scene
    is_open = choice.opened.data.sites.name[dearest.decisions.open]
    assert set(scene.name[scene.is_open]) == set(is_open)

    planner.go(Page.EXPORT)
    planner.file_names.append(path := planner.folder / "decision.pdf")
    planner.press("Decision as PDF…")
    planner.wait_for_files()
    if not shutil.which("pdftotext"):
        pytest.skip("Reading its words needs pdftotext")
    text = subprocess.check_output(["pdftotext", "-enc", "UTF-8", path, "-"], encoding="utf-8")
    page = " ".join(" ".join(text.split("\f")[1:3]).split())
    changed = [f"Opens ({scene.opens.sum()})", f"Closes ({scene.closes.sum()})"]
    for words in (
        *is_open,
        *scene.name[scene.closes],
        *changed,
        "Natural Earth",
        "Outbound transport",
    ):
        assert words in page
