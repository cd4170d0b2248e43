from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from gui.session import Page
from solvers import registry
from solvers.core.insight import PostHocMetric
from solvers.core.model import Method
from solvers.core.objective import Objective
from solvers.core.schema import Kind
from solvers.models.replenishment.model import Replenishment
from solvers.models.replenishment.problem.axes import AVOIDABLE
from tests.gui.planner import cells
from tests.solvers.replenishment.plants import book_of, need, offer, order
from tests.toy_model import Picnic

CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def bakery(planner, monkeypatch):
    """Its one order comes on the day of need. The search only adds nothing to what is locked."""
    only_locked = Method("auto", "", lambda run: run.offer(run.data.fixed))
    monkeypatch.setattr(Replenishment, "methods", (only_locked,))
    monkeypatch.setattr(Replenishment, "warm_up", lambda _: None)
    offers = [offer(Lead_time_deviation=1), offer(Supplier="Farm", Batch_price=70)]
    planner.open(book_of(Offers=offers, Orders=[order(3, 3)]))
    return planner


def type_in(planner, editor, row, header, text, enter=True):
    grid = editor.grid
    column = [field.header.strip() for field in grid.cells.content.columns].index(header)
    grid.scrollTo(grid.cells.index(row, column))
    planner.click_row(grid, row, column)
    QTest.keyClick(grid, Qt.Key.Key_F2)
    box = grid.indexWidget(grid.currentIndex())
    if isinstance(box, QComboBox):
        box.setCurrentText(text)
    else:
        box.setText(text)
    if enter:
        QTest.keyClick(box, Qt.Key.Key_Return)
    for _ in range(3):
        QApplication.processEvents()


def what_if_page(planner, table):
    planner.go(Page.WHAT_IF)
    page = planner.window.pages[Page.WHAT_IF]
    assert page.editor.side.choose("Tables", table)
    return page


def run_what_if(planner, page):
    planner.wait(page.run.isEnabled)
    planner.click(page.run)
    planner.wait(lambda: not planner.session.runner.is_running)


def edit_page(planner):
    planner.go(Page.PLAN)
    planner.click(planner.plan.edit)
    planner.wait(lambda: planner.session.plan_editor.scored)
    return planner.window.pages[Page.EDIT]


def scored(planner):
    planner.wait(lambda: not planner.session.plan_editor.task.is_busy)
    return planner.session.plan_editor.scored


def test_a_what_if_is_typed_undone_run_and_drawn_with_the_workbooks_front(planner):
    path = planner.open()
    before, choice = path.read_bytes(), planner.choice
    planner.run()
    first, plain_chart = choice.plans, planner.choose.parallel.grab().toImage()
    page = what_if_page(planner, "Goods")
    type_in(planner, page.editor, 0, "Price", "-1")
    assert "not changed" in page.editor.error.text() and not page.changes.count()
    type_in(planner, page.editor, 0, "Price", "10", enter=False)
    # A cell that is left for another table goes into its own.
    planner.click_row(page.editor.side, 1)
    planner.wait(page.changes.count)
    assert page.editor.side.current.name == "Settings"
    what_if_page(planner, "Goods")
    type_in(planner, page.editor, 1, "Good", "bread")
    planner.wait(page.problems.topLevelItemCount)
    assert "same Good" in page.problems.topLevelItem(0).text(0) and not page.run.isEnabled()
    QTest.keyClick(page.editor.grid, Qt.Key.Key_Z, CONTROL)
    type_in(planner, what_if_page(planner, "Settings").editor, 1, "Value", "13")
    assert page.changes.item(1).text() == "Price of Bread: 2.00 → 10"
    run_what_if(planner, page)

    assert planner.costs_inside() == [0, 3, 7, 13] and choice.overlay.plans == first
    planner.wait(lambda: "the old plan" in planner.window.decision_notices.side.label.text())
    what_if = planner.session.what_if
    score = what_if.rescored_plan
    what_if.restore(
        what_if.workbook, what_if.other_side, what_if.applied_edits
    )  # As a saved run does.
    planner.wait(lambda: what_if.rescored_plan not in (None, score))
    assert list(what_if.rescored_plan.values) == list(score.values)
    planner.press("Back to the workbook")
    assert choice.plans == first and choice.overlay.best("joy") == 8
    assert planner.session.axes.scales[0].high >= 13
    assert planner.choose.parallel.grab().toImage() != plain_chart
    assert path.read_bytes() == before


def test_a_site_is_forced_closed_by_its_cell(planner, monkeypatch):
    model = next(each for each in registry.MODELS if each.slug == "network-design")
    monkeypatch.setattr(type(model), "warm_up", lambda _: None)
    searched = []
    monkeypatch.setattr(type(model), "methods", (Method("auto", "", searched.append),))
    planner.session.opener.open_example(model)
    planner.wait_for_files()
    page = what_if_page(planner, "Sites")
    type_in(planner, page.editor, 0, "Status", "closed")
    run_what_if(planner, page)
    assert planner.choice.opened.book.table("Sites")["Status"][0] == "closed"
    assert searched[0].data is planner.choice.opened.data


def test_rows_are_changed_added_and_deleted_with_costs_and_rules_at_once(planner):
    planner.open()
    planner.run()
    planner.choice.select(planner.plan_with(5))
    page = edit_page(planner)
    type_in(planner, page.editor, 1, "Packs", "2")
    assert scored(planner).values[:2] == (8, 13) and page.rules_status.text() == "1 broken rule"
    assert "Cheese is packed twice" in page.problems.topLevelItem(0).text(0)
    planner.click(page.editor.add)
    assert scored(planner) is None and not page.keep.isEnabled()
    type_in(planner, page.editor, 2, "Good", "olives")
    type_in(planner, page.editor, 2, "Packs", "1")
    planner.click_row(page.editor.grid, 1)
    planner.click(page.editor.delete)
    assert scored(planner).values[:2] == (6, 4) and page.rules_status.text() == "No rule is broken"
    assert not page.optimise.isVisible()
    planner.click(page.keep)
    planner.wait(lambda: planner.session.page is Page.PLAN)
    assert (planner.choice.selected.title, planner.choice.selected.values[0]) == ("Your plan", 6)


def test_the_search_gets_the_locked_row_as_it_was_edited(bakery):
    page = edit_page(bakery)
    type_in(bakery, page.editor, 0, "Order date", "8/6/2027")
    assert scored(bakery) and not page.optimise.isEnabled()
    bakery.click(page.editor.lock)
    bakery.wait(page.optimise.isEnabled)
    bakery.click(page.optimise)
    bakery.wait(lambda: bakery.choice.plans)
    assert bakery.choice.plans[0].decisions.orders.day.tolist() == [1]


def test_an_edited_rolling_plan_keeps_its_score_when_it_becomes_the_planners_own(planner):
    tables = {"Requirements": [need(2, 20), need(7, 20)], "Orders": [order(1, 1)]}
    planner.open(book_of({"Planning": "rolling", "Days": 4}, **tables))
    assert planner.choice.selected.values[AVOIDABLE] == 0
    page = edit_page(planner)
    type_in(planner, page.editor, 0, "Batches", "2")
    # The order after the last day stays, so the batch is held for 6 nights and never used.
    assert len(cells(page.editor.grid)) == 1
    assert scored(planner).values[AVOIDABLE] == 20 * 6 * 0.5 + 60
    assert "after the last day stay" in page.status.text()
    planner.click(page.keep)
    planner.wait(lambda: planner.session.page is Page.PLAN)
    assert planner.choice.selected.values[AVOIDABLE] == 120


def test_an_order_is_explained_and_stressed_and_its_supplier_made_late(bakery):
    bakery.go(Page.PLAN)
    bakery.plan.view.side.choose("Report", "Ledger")
    assert not bakery.plan.view.table.why.isVisible()
    bakery.plan.view.side.choose("Report", "Orders")
    bakery.press("Why this order?")
    bakery.wait(bakery.dialog)
    assert "Farm, would cost 30.00 more" in bakery.dialog().summary.text()
    assert cells(bakery.dialog().grids[0])[0][-1] == "45"
    bakery.press("Close")

    bakery.go(Page.STUDIES)
    page = bakery.window.pages[Page.STUDIES]
    bakery.click(page.run)
    bakery.wait(page.export.isEnabled)
    ((_, _, supplier, chance, *_),) = cells(page.view.table.grid)
    assert supplier == "Mill" and 43 < float(chance.removesuffix("%")) < 57

    page = what_if_page(bakery, "Offers")
    bakery.press("A supplier is late…")
    bakery.dialog().form.editors["Supplier"].setCurrentText("Mill")
    bakery.press("Make the change")
    assert [row[4] for row in cells(page.editor.grid)] == ["4", "1"]
    bakery.click(page.clear)
    assert [row[4] for row in cells(page.editor.grid)] == ["1", "1"]


def test_an_extra_axis_is_brushed_like_any_other(planner, monkeypatch, tmp_path):
    axis = Objective("full", "Fullness", "The share of goods packed.", kind=Kind.SHARE)
    metric = PostHocMetric(
        replace(axis, derived=True, decides=False), lambda book, shop: lambda packs: np.mean(packs)
    )
    monkeypatch.setattr(Picnic, "post_hoc_metrics", (metric,))
    planner.open()
    planner.run()
    (toggle,) = planner.window.menus.metric_actions.values()
    toggle.trigger()
    planner.wait(lambda: planner.choice.metric_axis)
    planner.brush(3, 0.2, 0.5)
    assert planner.costs_inside() == [2, 3] and planner.choice.selected.values[0] in (2, 3)
    planner.window.menus.find_more.trigger()
    planner.wait(lambda: not planner.session.runner.is_running)
    for page in (Page.OPTIMISE, Page.PLAN, Page.CHOOSE):
        planner.go(page)
        planner.window.grab()
    planner.export_to(tmp_path / "out.xlsx")
    assert "Basket" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
    toggle.trigger()
    assert planner.costs_inside() == [0, 2, 3, 5, 9] and not planner.choice.limits


def test_a_search_that_was_cut_short_says_so_until_one_is_not(planner, monkeypatch):
    cuts = iter([True, False])

    def search(run):
        run.cut_short = next(cuts)
        run.offer(np.zeros(len(run.data.price)))

    monkeypatch.setattr(Picnic, "methods", (Method("auto", "", search),))
    planner.open()
    for is_cut in (True, False):
        planner.run()
        assert ("cut short" in planner.window.decision_notices.cut_short.label.text()) == is_cut
