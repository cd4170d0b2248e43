"""Today's orders, written from the window."""

import re
from dataclasses import replace

from PySide6.QtCore import QDate, Qt
from PySide6.QtTest import QTest

from gui.pdf.order_pdf import order_pdf
from gui.session import Page
from solvers.core.edits import Edit
from solvers.core.order_document import order_document
from tests.solvers.replenishment.test_buying_report import abroad
from tests.solvers.replenishment.test_purchasing import purchasing_of


def page_count(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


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
    assert [page_count(x.read_bytes()) for x in sorted(folder.glob("*.pdf"))] == [1, 2]

    dialog = open_dialog(planner)
    assert dialog.folder == folder
    planner.wait(lambda: "were written into this folder before" in dialog.cautions.text())
    dialog.folder_box.setText(f"{folder}/")
    planner.click(dialog.confirm)  # Before the folder has been looked at again.
    assert "Nothing is written yet" in dialog.error.text() and not (folder / "Earlier").exists()
    (lock := folder / "~$orders.csv").touch()
    planner.answers.append(lambda: lock.unlink() or "Try again")
    planner.press("Write")
    planner.wait_for_files()
    assert "open in Excel" in planner.asked[0] and not planner.dialog()
    assert len(list((folder / "Earlier" / "2027-06-07").iterdir())) == 5


def test_a_model_without_purchase_orders_offers_none(planner):
    planner.open()
    planner.run()
    assert planner.choice.selected and not planner.window.menus.write_orders.isEnabled()


def test_wide_lines_shrink_to_the_page_and_wider_ones_turn_it(qapp):
    order = purchasing_of(abroad()).due()[1]
    wide = {"material": "RM-0001-EXTRA-LONG", "description": "Wheat flour, type 550, in sacks"}
    line = replace(order.lines[0], **wide, quantity=12e6, unit_price=3.71234e-4, reference="4" * 10)
    document = order_document(replace(order, lines=(line,) * 80), "")
    assert page_count(order_pdf(qapp.font(), [document])) == 2
    wider = replace(line, warehouse="Goods inwards, north gate", unit="sacks of 25 kg")
    pdf = order_pdf(qapp.font(), [order_document(replace(order, lines=(wider,)), "")])
    width, height = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf).groups()
    assert float(width) > float(height)
