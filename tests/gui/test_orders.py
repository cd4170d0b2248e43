"""Today's orders, written from the window."""

import re

from PySide6.QtCore import QDate, Qt
from PySide6.QtTest import QTest

from gui.session import Page
from solvers.core.edits import Edit
from tests.solvers.replenishment.test_buying_report import abroad


def open_dialog(planner):
    planner.window.menus.write_orders.trigger()
    planner.wait(planner.dialog)
    return planner.dialog()


def test_the_edited_plan_is_written_in_the_format_that_was_set(planner):
    planner.open(abroad())
    planner.go(Page.EXPORT)
    planner.press("Order format…")
    dialog = planner.dialog()
    dialog.choices["separator"].setCurrentText("semicolon")
    for row in range(3, 9):
        dialog.columns.topLevelItem(row).setCheckState(0, Qt.CheckState.Unchecked)
    planner.click_row(dialog.columns, 1, 1)
    QTest.keyClicks(dialog.focusWidget(), "MATNR")
    planner.press("Move up")
    planner.press("Keep")

    editor = planner.session.plan_editor
    editor.start_editing(planner.choice.selected)
    planner.wait(lambda: editor.scored)
    editor.edited.apply(Edit("Drop", dropped={"Orders": (1,)}))
    planner.wait(lambda: editor.is_selected)
    folder, dialog = planner.folder / "out", open_dialog(planner)
    assert dialog.summary.text() == "2 purchase orders with 2 lines on 7 June 2027."
    dialog.through_box.setDate(QDate(2027, 6, 9))
    dialog.folder_box.setText(str(folder))
    planner.press("Write")
    planner.wait_for_files()
    lines = ["MATNR;Supplier;Quantity", "Salt;Farm;20", "Flour;Mill;100", "Flour;Mill;20"]
    assert (folder / "orders.csv").read_text().splitlines() == lines
    pages = [
        len(re.findall(rb"/Type /Page\b", x.read_bytes())) for x in sorted(folder.glob("*.pdf"))
    ]
    assert pages == [1, 2]

    assert open_dialog(planner).folder == folder
    (lock := folder / "~$orders.csv").touch()
    planner.answers.append(lambda: lock.unlink() or "Try again")
    planner.press("Write")
    planner.wait(planner.dialog)
    assert "open in Excel" in planner.asked[0]
    assert "were written into this folder before" in planner.dialog().informativeText()
    assert len(list((folder / "Earlier" / "2027-06-07").iterdir())) == 5


def test_a_model_without_purchase_orders_offers_none(planner):
    planner.open()
    planner.run()
    assert planner.choice.selected and not planner.window.menus.write_orders.isEnabled()
