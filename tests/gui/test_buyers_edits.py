"""The buyer's edits reach every file, and outlast every rereading."""

import datetime as dt

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gui.controllers.plan_today import Stage
from gui.session import Page
from io_excel.jobs.kept_plans import last_plan
from io_excel.jobs.open import open_workbook
from io_excel.jobs.orders import UNSEARCHED, plan_orders
from io_excel.jobs.run_layout import read_run
from solvers.core.options import RunOptions
from tests.gui.test_buyers_list import bakery, settle, show, type_quantity
from tests.gui.test_orders import open_dialog
from tests.solvers.replenishment.plants import book_of, need


def start_typing(planner, orders, text):
    planner.click_row(orders.grid, 0, orders.grid.cells.content.headers.index("Quantity"))
    QTest.keyClick(orders.grid, Qt.Key.Key_F2)
    QTest.keyClicks(orders.grid.focusWidget(), text)


def todays_quantities(opened, plan):
    return [line.quantity for each in plan_orders(opened, plan).due(None) for line in each.lines]


def cautions(planner):
    dialog = open_dialog(planner)
    text = dialog.cautions.text()
    dialog.reject()
    return text


def test_commands_wait_for_a_quantity_that_is_being_typed(planner):
    page, menus = show(planner, bakery()), planner.window.menus
    page.tabs.setCurrentIndex(1)
    start_typing(planner, page.orders, "100")
    open_dialog(planner).folder_box.setText(str(planner.folder))
    planner.press("Write")
    planner.wait_for_files()
    assert "Mill,Flour,100," in (planner.folder / "orders.csv").read_text()

    start_typing(planner, page.orders, "120")
    planner.file_names.append(saved := planner.folder / "run.stockfront")
    menus.save.trigger()
    planner.wait(saved.exists)
    run = read_run(saved)
    assert todays_quantities(run.opened, run.picked) == [120, 20]

    start_typing(planner, page.orders, "much")
    menus.write_orders.trigger()
    settle(planner)
    assert page.orders.effects.refusal.text() and not planner.session.orders.preparing.is_busy

    start_typing(planner, page.orders, "140")
    planner.answers.append("Cancel")
    planner.window.close()
    planner.wait(lambda: planner.asked)
    assert "changes that are not saved" in planner.asked[0]


def write_plant(planner, monkeypatch):
    """Needs 45 of flour tomorrow, by a source."""
    monkeypatch.setattr(planner.session.search, "_read_options", lambda: RunOptions(steps=1))
    today = dt.date.today()
    path = planner.write(book_of({"Start date": today}, Requirements=[need(1, 45)]), "plant.xlsx")
    workbook = openpyxl.load_workbook(path)
    del workbook["Requirements"]
    sources = workbook.create_sheet("Sources")
    sources.append(("Table", "File"))
    sources.append(("Requirements", "needs.csv"))
    workbook.save(path)
    path.with_name("needs.csv").write_text(
        f"Date,Material,Quantity\n{today + dt.timedelta(1)},Flour,45\n"
    )
    return path


def test_an_edit_outlasts_refresh_and_a_plan_that_is_not_todays_is_told_of(planner, monkeypatch):
    plant = write_plant(planner, monkeypatch)
    session, choice, page = planner.session, planner.choice, planner.window.pages[Page.BUYERS_LIST]

    def plan_today(stage=Stage.PLANNED):
        session.plan_today.start(plant)
        planner.wait(lambda: session.plan_today.stage is stage)

    plan_today()
    page.tabs.setCurrentIndex(1)
    planner.wait(lambda: page.report)
    type_quantity(planner, page.orders, 0, "100")
    assert not cautions(planner)

    planner.click(page.orders.effects.plan_around)
    planner.wait(lambda: not session.buying.is_planning)
    assert not cautions(planner) and session.keeper.keep_now()
    planner.wait(lambda: not session.keeper.writing.is_busy and page.report)
    kept = open_workbook(last_plan(plant))
    assert todays_quantities(kept, kept.own_plan) == [100]

    before = choice.opened
    start_typing(planner, page.orders, "20")
    planner.window.menus.refresh.trigger()
    planner.wait(lambda: choice.opened is not before)
    assert todays_quantities(choice.opened, choice.selected) == [20]
    assert UNSEARCHED in cautions(planner)
    assert UNSEARCHED in planner.window.morning_notice.detail.text()

    plan_today()
    assert todays_quantities(choice.opened, choice.selected) == [20] and not cautions(planner)
    plant.with_name("needs.csv").unlink()
    plan_today(Stage.FAILED)
    assert "Today's data could not be used" in cautions(planner) and not planner.asked
