"""Changes that are typed faster than they are priced."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.controllers import buying, order_writer, plan_editor
from gui.controllers.plan_today import Stage
from gui.session import Page
from io_excel.jobs.kept_plans import last_plan
from io_excel.jobs.open import open_workbook
from tests.gui.planner import cells
from tests.gui.test_buyers_edits import todays_quantities, write_plant
from tests.gui.test_buyers_list import bakery, enter_quantity, settle, show, type_quantity

SLOW_STEPS = [
    (buying, "plan_as_edit"),
    (plan_editor, "score_edited_plan"),
    (buying, "make_order_list"),
]


@pytest.fixture
def hold(monkeypatch):
    """Holds a function up in its thread, until what it returns is called."""
    gates = []

    def hold(module, name):
        gates.append(gate := threading.Event())
        work = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: gate.wait(30) and work(*given))
        return gate.set

    yield hold
    for gate in gates:
        gate.set()


@pytest.fixture
def orders(planner):
    page = show(planner, bakery())
    page.tabs.setCurrentIndex(1)
    return page.orders


def shown(orders):
    QApplication.processEvents()
    columns = [orders.grid.cells.content.headers.index(each) for each in ("Quantity", "Value")]
    return [tuple(row[each] for each in columns) for row in cells(orders.grid)]


def quantities(planner):
    settle(planner)
    return todays_quantities(planner.choice.opened, planner.choice.selected)


@pytest.mark.parametrize("slow", SLOW_STEPS, ids=lambda step: step[1])
def test_they_show_at_once_and_are_undone_and_redone_in_order(planner, orders, hold, slow):
    go_on = hold(*slow)
    for row, text in ((0, "75"), (1, "40"), (0, "100"), (1, "60")):
        enter_quantity(planner, orders, row, text)
    assert shown(orders) == [("100", "Pricing…"), ("60", "Pricing…")]
    assert orders.effects.isVisible() and orders.effects.cost.text() == "Pricing 4 changes…"
    assert planner.window.notices.activity.text() == "Pricing 4 changes…"
    for _ in range(3):
        QTest.keyClick(orders.grid, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert shown(orders) == [("75", "Pricing…"), ("20", "60.00")]
    planner.click(orders.redo)
    go_on()
    assert quantities(planner) == [80, 40]
    assert shown(orders) == [("80", "240.00"), ("40", "120.00")]

    for _ in range(2):
        planner.click(orders.undo)
    assert quantities(planner) == [60, 20] and not orders.undo.isEnabled()
    for _ in range(4):
        planner.click(orders.redo)
    assert quantities(planner) == [100, 60] and not orders.redo.isEnabled()


def test_an_undone_change_leaves_its_cell_at_once_and_a_new_one_ends_redo(planner, orders, hold):
    type_quantity(planner, orders, 0, "80")
    type_quantity(planner, orders, 1, "40")
    go_on = hold(plan_editor, "score_edited_plan")
    planner.click(orders.undo)
    assert shown(orders) == [("80", "240.00"), ("20", "Pricing…")]
    enter_quantity(planner, orders, 0, "100")
    assert not orders.redo.isEnabled()
    planner.click(orders.undo)
    go_on()
    assert quantities(planner) == [80, 20] and orders.redo.isEnabled()
    planner.choice.select(planner.choice.opened.own_plan)
    assert not orders.redo.isEnabled()
    planner.press("Back to Your plan edited")
    settle(planner)
    planner.click(orders.redo)
    assert quantities(planner) == [100, 20]


def test_a_first_change_that_is_undone_while_it_waits_is_never_made(planner, orders, hold):
    go_on = hold(buying, "plan_as_edit")
    enter_quantity(planner, orders, 0, "80")
    planner.click(orders.undo)
    go_on()
    assert quantities(planner) == [60, 20] and not orders.effects.isVisible()
    planner.click(orders.redo)
    assert quantities(planner) == [80, 20]


def test_undo_stays_where_it_is_whatever_the_strip_says(planner, orders):
    def place():
        QApplication.processEvents()
        return orders.undo.mapTo(planner.window, orders.undo.rect().center())

    first = place()
    for row, text in ((0, "80"), (1, "0"), (0, "much")):
        type_quantity(planner, orders, row, text)
        assert place() == first


def test_orders_have_a_change_that_is_typed_while_they_are_prepared(planner, orders, hold):
    go_on = hold(order_writer, "plan_orders")
    planner.window.menus.write_orders.trigger()
    type_quantity(planner, orders, 0, "100")
    go_on()
    planner.wait(planner.dialog)
    planner.dialog().folder_box.setText(str(planner.folder))
    planner.press("Write")
    planner.wait_for_files()
    assert "Mill,Flour,100," in (planner.folder / "orders.csv").read_text()


def test_other_data_is_not_opened_over_a_waiting_change_unasked(planner, orders, hold):
    go_on = hold(buying, "plan_as_edit")
    enter_quantity(planner, orders, 0, "100")
    planner.answers.append("Cancel")
    assert not planner.session.exporter.may_drop_plans("Open anyway")
    planner.file_names.append(path := planner.folder / "plan.xlsx")
    planner.session.exporter.export_plan()
    go_on()
    planner.wait(path.exists)
    planner.wait_for_files()
    exported = open_workbook(path)
    assert todays_quantities(exported, exported.own_plan) == [100, 20]


def test_the_plan_is_kept_only_once_no_change_waits(planner, hold, monkeypatch):
    plant = write_plant(planner, monkeypatch)
    session, page = planner.session, planner.window.pages[Page.BUYERS_LIST]
    session.plan_today.start(plant)
    planner.wait(lambda: session.plan_today.stage is Stage.PLANNED and page.report)
    planner.wait(lambda: not session.keeper.keep_now())
    page.tabs.setCurrentIndex(1)
    type_quantity(planner, page.orders, 0, "80")
    planner.wait(lambda: not session.keeper.writing.is_busy)
    go_on, kept = hold(plan_editor, "score_edited_plan"), []
    enter_quantity(planner, page.orders, 0, "100")
    session.keeper.after_keeping(lambda: kept.append(open_workbook(last_plan(plant))))
    assert not session.keeper.keep_now() and not kept
    go_on()
    planner.wait(lambda: kept)
    assert todays_quantities(kept[0], kept[0].own_plan) == [100]
