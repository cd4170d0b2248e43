import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gui.session import Page
from io_excel.jobs.saved_run import autosave_folder
from solvers.core.objective import Limit
from solvers.decision.priorities import Priorities
from solvers.models.replenishment.model import Replenishment
from tests.toy_model import picnic

FORMAT_1 = Path(__file__).parents[1] / "io_excel" / "saved" / "format-1.stockfront"


def decide(planner):
    planner.open(picnic(basket=[{"Good": "Olives", "Packs": 1}]))
    planner.run()
    planner.pick(planner.plan_with(2))
    planner.describe("<i>Lean", "Agreed with Sales & Finance.")
    planner.choice.set_limits(Limit("cost", high=6))
    planner.choice.set_priorities(Priorities({"joy": 2}, {"cost": 5}))


def on_screen(choice):
    pins = [(pin.plan.title, pin.label, pin.note) for pin in choice.pins.values()]
    plans = [(plan.number, plan.values) for plan in choice.plans]
    return plans, choice.limits, choice.selected.title, pins, choice.priorities


def save(planner, *path):
    planner.file_names += path
    planner.window.activateWindow()
    planner.wait(planner.window.isActiveWindow)
    QTest.keyClick(planner.window, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    planner.wait_for_files()


def autosave(planner):
    autosaver = planner.session.autosaver
    planner.wait(lambda: not autosaver.writing.is_busy)
    autosaver.timer.timeout.emit()
    planner.wait(lambda: not autosaver.writing.is_busy)
    return autosaver.file


def test_save_quit_and_open_bring_everything_back_without_the_workbook(new_planner):
    first = new_planner()
    decide(first)
    save(first, first.folder / "week")
    assert first.window.windowTitle() == "week.stockfront – Stockfront"
    first.choice.set_limits(Limit("joy", low=1))
    first.answers.append("Save first…")
    assert not first.window.close() and "not saved" in first.asked[0]
    first.wait(first.window.isHidden)
    (first.folder / "picnic.xlsx").unlink()

    second = new_planner()
    second.open(first.folder / "week.stockfront")
    assert second.session.page is Page.CHOOSE
    assert on_screen(second.choice) == on_screen(first.choice)
    assert second.window.close()


def test_a_damaged_file_is_refused_and_the_work_on_screen_stays(planner):
    decide(planner)
    before = on_screen(planner.choice)
    (planner.folder / "cut.stockfront").write_bytes(FORMAT_1.read_bytes()[:900])
    planner.answers.append("Open anyway")
    planner.open(planner.folder / "cut.stockfront")
    assert "is damaged" in planner.dialog().informativeText()
    assert on_screen(planner.choice) == before


def test_a_what_if_and_an_edited_plan_survive_a_save(planner, monkeypatch):
    session = planner.session
    monkeypatch.setattr(Replenishment, "warm_up", lambda _: None)
    planner.open(FORMAT_1)
    planner.file_names.append(planner.folder / "again.stockfront")
    planner.window.menus.save_as.trigger()
    planner.wait_for_files()
    planner.open(planner.folder / "again.stockfront")
    planner.wait(lambda: session.plan_editor.scored)
    assert session.plan_editor.scored.values[0] == 4 * 70
    assert session.what_if.is_on_screen and planner.choice.overlay.plans
    assert [edit.title for edit in session.what_if.edited.edits] == ["Dearer flour"]
    session.what_if.switch_sides()
    assert planner.choice.opened.book.table("Offers")["Batch price"][0] == 60


def test_the_next_start_offers_the_autosave_of_a_search_that_died(new_planner):
    first = new_planner()
    first.start_endless_search()
    first.describe("Lean", "Ask Sales.")
    file = autosave(first)
    first.session.runner.cancel()
    assert new_planner().window.notices.recovery.isHidden(), "its window is alive"
    # A crash leaves the file, and a lock that names a process which has ended.
    left = Path(shutil.copy(file, file.with_stem("crashed")))
    lock = file.with_suffix(".lock").read_text().splitlines()
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        left.with_suffix(".lock").write_text("\n".join([str(ended.pid), *lock[1:], ""]))
    first.session.close()
    assert not file.exists()

    second = new_planner()
    second.press("Recover it")
    second.wait_for_files()
    assert (
        len(second.choice.plans) >= 10 and on_screen(second.choice)[3] == on_screen(first.choice)[3]
    )
    assert second.session.exporter.has_unsaved_work and autosave(second).exists()
    save(second, second.folder / "kept.stockfront")
    autosave(second)
    assert not list(autosave_folder().glob("*.stockfront"))


def test_an_autosave_that_fails_says_so(planner):
    autosave_folder().write_text("in the way")
    decide(planner)
    autosave(planner)
    assert "Autosave is not working" in planner.window.notices.written.label.text()


def test_the_pdf_has_two_pages_however_much_was_written(planner):
    decide(planner)
    for plan in map(planner.plan_with, (3, 5, 9)):
        planner.choice.select(plan)
        planner.describe(f"Basket {plan.number}", "A long story. " * 500)
    planner.choice.select(planner.plan_with(2))
    planner.go(Page.EXPORT)
    planner.file_names.append(path := planner.folder / "decision.pdf")
    planner.press("Decision as PDF…")
    planner.wait_for_files()
    assert len(re.findall(rb"/Type /Page\b", path.read_bytes())) == 2
    if not shutil.which("pdftotext"):
        pytest.skip("Reading its words needs pdftotext")
    text = subprocess.check_output(["pdftotext", "-enc", "UTF-8", path, "-"], encoding="utf-8")
    decision, rest, _ = (" ".join(page.split()) for page in text.split("\f"))
    for words in ("<i>Lean", "Sales & Finance", "Against Your plan", "Cost at most 6 EUR"):
        assert words in decision
    assert "A long story" in rest and "Left behind (2 rows)" in rest
