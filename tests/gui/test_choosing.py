"""The picnic's front costs 0, 2, 3, 5 and 9, for joys of 0, 3, 5, 8 and 9."""

import math

import numpy as np
import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.charts import paint
from gui.charts.scale import Scale
from gui.theme import theme
from solvers.core.objective import Limit
from tests.gui.planner import cells

COST, JOY, NET_COST = range(3)


@pytest.fixture
def planner(planner):
    planner.open()
    planner.run()
    return planner


def test_brushes_combine_move_resize_and_clear(planner):
    planner.brush(COST, 1, 6)
    assert planner.costs_inside() == [2, 3, 5]
    assert planner.choose.count.text() == "3 of 5 plans"
    planner.brush(COST, 6, 4)
    assert planner.costs_inside() == [2, 3]
    planner.brush(COST, 2.5, 4)
    assert planner.costs_inside() == [3, 5]
    planner.brush(JOY, 1, 6)
    assert planner.costs_inside() == [3]
    assert [row[2] for row in cells(planner.choose.table)] == ["3"]
    assert planner.choice.selected is planner.plan_with(3)

    planner.click(planner.choose.parallel.viewport(), planner.on_axis(COST, 8))
    assert planner.costs_inside() == [2, 3]
    QTest.keyClick(planner.choose.parallel, Qt.Key.Key_Escape)
    assert planner.choose.count.text() == "5 plans"


def test_a_brush_past_the_end_stays_open_for_better_plans(planner):
    end = planner.on_axis(COST, 0) + QPoint(0, 30)
    planner.drag(planner.choose.parallel, planner.on_axis(COST, 4), end)
    limit = planner.choice.limits["cost"]
    assert (limit.low, limit.high) == (-math.inf, pytest.approx(4, abs=0.05))


def test_typed_limits_follow_the_locale_and_refuse_nonsense(planner):
    QLocale.setDefault(QLocale("de_DE"))
    planner.press("Limits…")
    dialog = planner.dialog()
    low, high = dialog.boxes[planner.choice.objectives[COST]]
    for least, most, error in (("much", "", "not a number"), ("4", "2", "above At most")):
        low.setText(least)
        high.setText(most)
        planner.press("Apply")
        assert error in dialog.error.text() and not planner.choice.limits
    low.clear()
    high.setText("3,5")
    QTest.keyClick(high, Qt.Key.Key_Return)
    assert planner.choice.limits == {"cost": Limit("cost", high=3.5)}


def test_long_tick_labels_stay_clear_of_the_scatters_title(planner, monkeypatch):
    scatter, boxes, draw = planner.choose.scatter, {}, paint.draw_text
    scatter.pair, scatter.axes.scales[JOY] = (COST, JOY), Scale(98.00001, 98.00003, 0.00001)

    def record(painter, at, text, *more):
        boxes[text] = painter.transform().mapRect(draw(painter, at, text, *more))

    monkeypatch.setattr(paint, "draw_text", record)
    image = QImage(scatter.size(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        scatter.paint_background(painter, np.arange(0))
    title = next(box for text, box in boxes.items() if text.startswith("Joy"))
    assert title.right() <= boxes["98.00001"].left()


def test_the_charts_and_the_table_share_one_selection(planner):
    table, scatter, choice = planner.choose.table, planner.choose.scatter, planner.choice
    planner.pick(planner.plan_with(2))
    assert table.plan_at(table.currentIndex().row()) is planner.plan_with(2)

    planner.sort_by(table, 2)
    planner.click_row(table, 0)
    assert choice.selected is planner.plan_with(0)

    spots = scatter.pixels(scatter.panels()[0], choice.values).round().astype(int).tolist()
    spot = {plan.values[COST]: QPoint(*at) for plan, at in zip(choice.plans, spots, strict=True)}
    planner.click(scatter.viewport(), spot[5])
    assert choice.selected is planner.plan_with(5)
    planner.drag(scatter, spot[2] + QPoint(-5, 5), spot[3] + QPoint(5, -5))
    assert planner.costs_inside() == [2, 3]
    assert choice.selected is planner.plan_with(5)
    planner.click(planner.offers()[0])
    assert choice.selected in choice.plans_inside()


def test_the_axes_work_from_the_keyboard(planner):
    chart = planner.choose.parallel
    planner.pick(planner.plan_with(2))
    QTest.keyClick(chart, Qt.Key.Key_Right)
    QTest.keyClick(chart, Qt.Key.Key_Up)
    assert planner.choice.selected is planner.plan_with(3)
    QTest.keyClick(chart, Qt.Key.Key_F)
    assert planner.on_axis(COST, 0).y() < planner.on_axis(COST, 9).y()
    planner.brush(COST, 1, 4)
    assert planner.costs_inside() == [2, 3]
    QTest.keyClick(chart, Qt.Key.Key_Delete)
    assert not planner.choice.limits


def test_a_dragged_axis_moves_and_is_remembered(planner, new_planner):
    start, end = (QPoint(planner.on_axis(axis, 0).x(), 12) for axis in (JOY, NET_COST))
    planner.drag(planner.choose.parallel, start, end)
    assert planner.session.axes.shown == [JOY, NET_COST, COST]
    tomorrow = new_planner()
    tomorrow.open()
    assert tomorrow.session.axes.shown == [JOY, NET_COST, COST]


def test_a_chart_is_copied_and_saved(planner):
    copy, save = planner.choose.parallel.actions()
    copy.trigger()
    picture = QApplication.clipboard().image()
    assert picture.size() == planner.choose.parallel.size() * 2
    planner.file_names += [planner.folder / "axes.svg", planner.folder / "axes"]
    save.trigger()
    save.trigger()
    assert ">Net cost<" in (planner.folder / "axes.svg").read_text(encoding="utf-8")
    assert QImage(str(planner.folder / "axes.png")).size() == picture.size()


def test_the_matrix_brushes_too(planner):
    planner.choose.tabs.setCurrentIndex(1)
    matrix = planner.choose.matrix
    box = next(each.box for each in matrix.panels() if (each.across, each.up) == (COST, JOY))
    planner.drag(
        matrix, box.bottomLeft().toPoint() + QPoint(-3, 2), box.center().toPoint() - QPoint(9, 9)
    )
    assert planner.costs_inside() == [0, 2, 3]


def test_a_brush_leaves_no_stale_layer_after_a_change_of_theme(planner):
    charts = planner.choose.parallel, planner.choose.scatter
    for name in ("Dark", "Light"):
        theme.apply(name)
    planner.window.grab()
    planner.brush(COST, 1, 6)
    drawn = [chart.grab().toImage() for chart in charts]
    for chart in charts:
        chart.redraw()
    assert [chart.grab().toImage() for chart in charts] == drawn
