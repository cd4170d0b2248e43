"""From a workbook to an exported plan, with the real model, search and worker processes."""

import pytest

from gui.session import Page
from io_excel.jobs.new_workbook import models
from io_excel.jobs.open import open_workbook
from io_excel.jobs.solve import start_workers
from solvers.core.objective import position
from solvers.core.report import ChartKind
from tests.gui.planner import cells


def test_open_run_brush_select_export(new_planner):
    planner = new_planner(lambda: start_workers(1))
    choice = planner.choice
    planner.open(models()[0].example())
    planner.session.search.set_time_limit(600)
    planner.press("Run")
    # The first search after an install compiles its inner loops.
    planner.wait(lambda: len(choice.plans) >= 8, seconds=300)
    planner.press("Stop")
    planner.wait(lambda: not planner.session.runner.is_running)

    axis = position(choice.objectives, "stock_value")
    stock = choice.values[:, axis]
    # Past the highest, which may be alone up there and a fraction of a pixel further.
    planner.brush(axis, (stock.min() + stock.max()) / 2, 1.05 * stock.max())
    inside = choice.plans_inside()
    assert 0 < len(inside) < len(choice.plans)
    assert planner.choose.count.text() == f"{len(inside)} of {len(choice.plans)} plans"

    wanted = max(inside, key=lambda plan: (plan is not choice.recommended, plan.values[-1]))
    planner.pick(wanted)
    assert choice.selected is wanted

    planner.press(f"See {wanted.title}  ›")
    planner.wait(lambda: planner.plan.report)
    assert planner.plan.view.table.heading.title.text() == "Orders today"
    planner.plan.view.side.choose("Report", "Ledger")
    picker = planner.plan.view.table.picker
    picker.setCurrentIndex(1)
    picker.activated.emit(1)
    assert {row[0] for row in cells(planner.plan.view.table.grid)} == {picker.value}
    for chart in planner.plan.report.charts:
        planner.plan.view.side.choose("Charts", chart.heading)
        pane = planner.plan.view.chart
        if chart.kind in (ChartKind.HEAT, ChartKind.TIMELINE):
            assert pane.bands.isVisible()
            assert pane.bands.tooltip_text(pane.bands.cell_rect(0, 0).center()).startswith(
                chart.frame[chart.x].iloc[0]
            )
        else:
            assert pane.plot.plot_data.series[0].name == chart.series[0]

    planner.export_to(planner.folder / "plan.xlsx")
    exported = open_workbook(planner.folder / "plan.xlsx")
    assert exported.own_plan.values == pytest.approx(wanted.values)
    planner.press("Open it")
    assert planner.opened_outside == [planner.folder / "plan.xlsx"]

    planner.open(planner.folder / "plan.xlsx")
    planner.go(Page.PLAN)
    assert planner.plan.title.text() == "Your plan"
    assert [plan.title for plan in choice.references] == ["Your plan", "Plain MRP"]
