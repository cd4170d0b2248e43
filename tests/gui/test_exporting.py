import datetime
import sys
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gui.controllers import exporter
from gui.main_window import install_exception_hooks
from gui.session import Page
from io_excel.jobs.open import open_workbook
from tests.gui.planner import cells
from tests.toy_model import DAY, picnic


@pytest.fixture
def planner(planner):
    planner.open()
    planner.run()
    planner.pick(planner.plan_with(2))
    return planner


def cost_in(path):
    return open_workbook(path).own_plan.values[0]


def test_the_input_is_never_replaced_and_another_place_is_offered(planner):
    own, other = planner.folder / "picnic.xlsx", planner.folder / "plan.xlsx"
    before = own.read_bytes()
    planner.answers.append("Choose another place…")
    planner.export_to(own, other)
    assert "never replaced" in planner.asked[0]
    assert own.read_bytes() == before and cost_in(other) == 2


def test_a_file_that_is_open_in_excel_gets_another_try(planner):
    path, lock = planner.folder / "plan.xlsx", planner.folder / "~$plan.xlsx"
    path.write_text("old")
    lock.touch()
    planner.answers.append(lambda: lock.unlink() or "Try again")
    planner.export_to(path)
    assert "open in Excel" in planner.asked[0] and cost_in(path) == 2


def test_closing_asks_until_the_plan_is_exported(planner):
    planner.answers += ["Cancel", "Cancel"]
    planner.export_to(planner.folder / "no folder" / "plan.xlsx")
    assert not planner.window.close()
    assert "not been exported" in planner.asked[1] and len(planner.choice.plans) == 5
    planner.export_to(planner.folder / "plan.xlsx")
    assert planner.window.close()


def test_closing_waits_for_an_export(planner, monkeypatch):
    may_write, write = threading.Event(), exporter.export_plan
    monkeypatch.setattr(exporter, "export_plan", lambda *job: may_write.wait(20) and write(*job))
    planner.file_names.append(planner.folder / "plan.xlsx")
    QTest.keyClick(planner.window, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    assert not planner.window.close()
    may_write.set()
    planner.wait(planner.window.isHidden)
    assert cost_in(planner.folder / "plan.xlsx") == 2


def test_an_action_writes_the_next_workbook_and_offers_to_open_it(planner):
    planner.go(Page.EXPORT)
    planner.press("Postpone…")
    planner.file_names.append(planner.folder / "next.xlsx")
    planner.press("Save the new workbook…")
    planner.wait_for_files()
    planner.press("Open it here")
    planner.wait_for_files()
    opened = planner.choice.opened
    assert opened.book.setting("Day") == DAY + datetime.timedelta(1)
    assert opened.own_plan.values[0] == 2


def test_a_plan_is_compared_with_the_baselines(planner):
    planner.go(Page.PLAN)
    planner.press("Left behind: 2")
    assert cells(planner.plan.view.table.grid) == [["Cheese"], ["Olives"]]
    planner.plan.view.side.choose("Summary", "Comparison")
    assert cells(planner.plan.view.table.grid)[1] == ["Cost (EUR)", "2.00", "9.00", "-7.00"]


def test_a_broken_rule_comes_first_and_leads_to_its_row(new_planner):
    planner = new_planner()
    planner.open(picnic(basket=[{"Good": "Bread", "Packs": 1}, {"Good": "Cheese", "Packs": 2}]))
    planner.go(Page.PLAN)
    grid = planner.plan.view.table.grid
    assert cells(grid) == [["One pack each", "Cheese is packed twice."]]
    planner.click_row(grid, 0)
    QTest.keyClick(grid, Qt.Key.Key_Return)
    assert planner.session.page is Page.DATA
    assert planner.data.table.grid.currentIndex().data() == "Cheese"


def test_an_unexpected_error_shows_one_dialog_and_loses_nothing(planner, monkeypatch):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    install_exception_hooks(planner.window)
    planner.window.menus.afresh.changed.connect(lambda: {}["oops"])
    for text in ("once", "twice"):
        planner.window.menus.afresh.setText(text)
    assert "KeyError: 'oops'" in planner.dialog().informativeText()
    planner.press("OK")
    assert planner.dialog() is None and planner.choice.selected is planner.plan_with(2)
