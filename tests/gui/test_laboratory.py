from dataclasses import replace

import numpy as np

from gui.session import Page
from solvers.core.front import Status
from solvers.core.report import ChartKind
from solvers.studies import trials
from tests.gui.planner import cells
from tests.toy_model import Picnic


def test_a_comparison_is_ranked_and_drawn_and_no_cluster_is_offered(planner, monkeypatch):
    def perform(problem, options):
        joy = options.seed + (5 if options.method == "keen" else 2)
        values = np.array([[0.0, 0.0, 0.0], [3.0, joy, 1.0]])
        return trials.RunSummary(values, Status.SETTLED, 1.0, "")

    auto = Picnic.methods[0]
    monkeypatch.setattr(Picnic, "methods", (auto, replace(auto, name="keen")))
    monkeypatch.setattr(trials, "run_trial", perform)
    planner.open()
    planner.go(Page.STUDIES)
    page = planner.window.pages[Page.STUDIES]
    page.show_study("compare")
    assert "Scheduler" not in page.form.parameters.editors
    page.form.parameters.editors["Methods"].setText("auto, keen")
    planner.click(page.run)
    planner.wait(lambda: not planner.session.studies.running)
    assert [row[0] for row in cells(page.view.table.grid)] == ["keen", "auto"]

    charts = planner.session.studies.outcomes["compare"].result.report.charts
    page.view.chart.show_chart(next(each for each in charts if each.kind is ChartKind.BOX))
    plot = page.view.chart.plot
    assert plot.tooltip_text(plot.plot_data, 1).splitlines()[0] == "keen"
    five = np.array([each.values for each in plot.plot_data.series])
    assert five.shape == (5, 2) and (np.diff(five, axis=0) > 0).all()
