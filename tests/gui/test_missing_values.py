"""A missing or infinite value on an axis raises nothing, and hides no plan."""

import math
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gui.charts.scale import fit_scale
from gui.views.chart_pane import ChartPane
from solvers.core.front import Status
from solvers.core.insight import PostHocMetric
from solvers.core.objective import Limit, Objective
from solvers.core.report import Chart, ChartKind
from solvers.core.schema import Kind
from solvers.decision.priorities import Priorities
from tests.gui.planner import cells

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
NAN, INF = math.nan, math.inf


def add_axis(planner, measure):
    axis = Objective("risk", "Risk", "Of rain.", kind=Kind.SHARE, derived=True, decides=False)
    planner.session.metrics.set_metric(PostHocMetric(axis, lambda book, shop: measure))
    planner.wait(lambda: planner.choice.metric_axis)
    planner.wait(lambda: not planner.session.metrics.unmeasured_plans)


def test_an_axis_is_added_while_a_search_has_unmeasured_plans(planner, monkeypatch):
    monkeypatch.setattr("gui.controllers.metrics.BATCH_SECONDS", -1)  # One plan a batch.
    planner.open()
    planner.run()
    choice = planner.choice
    choice.set_front(replace(choice.front, status=Status.RUNNING))
    add_axis(planner, np.mean)
    assert choice.values[:, 3] == pytest.approx([each.decisions.mean() for each in choice.plans])
    assert len(choice.plans) == 5 and planner.session.axes.scales[3].covers(choice.values[:, 3])


def test_choose_says_how_many_plans_are_still_being_measured(planner, monkeypatch):
    monkeypatch.setattr("gui.controllers.metrics.BATCH_SECONDS", -1)
    planner.open()
    planner.run()
    choice, page, may_go_on = planner.choice, planner.choose, threading.Event()
    choice.set_front(replace(choice.front, status=Status.RUNNING))

    def measure(packs):
        assert choice.metric_axis is None or may_go_on.wait(20)
        return 0.5

    axis = Objective("risk", "Risk", "Of rain.", kind=Kind.SHARE, derived=True, decides=False)
    planner.session.metrics.set_metric(PostHocMetric(axis, lambda book, shop: measure))
    planner.wait(lambda: "Risk is still being measured for" in page.side.shortlist.about.text())
    assert page.count.text().endswith(f", {5 - len(choice.plans)} more being measured")
    may_go_on.set()
    planner.wait(lambda: "measured" not in page.side.shortlist.about.text())
    assert page.count.text() == "5 plans"


@pytest.mark.parametrize(
    ("risks", "safest"), [([NAN, INF, 0.5, 0.25, NAN], [5]), ([NAN] * 5, [])], ids=["some", "all"]
)
def test_every_view_takes_values_that_are_not_finite(planner, risks, safest):
    planner.open()
    planner.run()
    choice, page = planner.choice, planner.choose
    by_cost = dict(zip([0, 2, 3, 5, 9], risks, strict=True))
    add_axis(planner, lambda packs: by_cost[packs @ [2, 3, 4]])
    planner.session.axes.set_colour_axis(3)
    assert planner.costs_inside() == [0, 2, 3, 5, 9]
    shown = {row[2] for row in cells(page.table)}
    assert shown == ({"", "unlimited", "50.0%", "25.0%"} if safest else {""})
    choice.set_priorities(Priorities({"risk": 5}, {"risk": 0.3}))
    assert [choice.recommended.values[0]] == safest or not safest
    for plan in (planner.plan_with(0), planner.plan_with(2)):
        choice.select(plan)
        for tab in (1, 2, 0):
            page.tabs.setCurrentIndex(tab)
            planner.wait(
                lambda tab=tab, plan=plan: tab != 2 or page.compare.comparison.plans[:1] == (plan,)
            )
            planner.window.grab()
    QTest.keyClick(page.parallel, Qt.Key.Key_Up)
    for chart in (page.parallel, page.matrix):
        chart.hover(chart.rect().center().toPointF())
    choice.set_limits(Limit("risk", high=0.1))
    assert planner.costs_inside() == []
    assert [choice.plans[miss.row].values[0] for miss in choice.near_misses][:1] == safest
    assert not any("nan" in card.detail.text() for card in planner.offers())


def test_a_scale_goes_by_the_finite_values():
    assert fit_scale(np.array([NAN, 1, 9, INF]), [-INF, NAN]) == fit_scale(np.array([1.0, 9.0]))
    assert fit_scale(np.array([NAN]), [INF]) == fit_scale(np.array([]))


@pytest.mark.parametrize("kind", [ChartKind.STEP, ChartKind.BARS, ChartKind.SCATTER])
def test_a_report_s_chart_leaves_such_values_out(qtbot, kind):
    frame = pd.DataFrame({"x": [1, 2, NAN, 4, INF, 6], "y": [1, INF, 50, NAN, 70, 3]})
    qtbot.addWidget(pane := ChartPane())
    pane.show_chart(Chart("Cover", kind, frame, "x", ("y",)))
    pane.grab()
    assert pane.plot.plot_data.extent()[1] == 3
