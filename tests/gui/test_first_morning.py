from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.planner import LEFT, PLAIN, cells
from tests.io_excel.erp_exports import write_exports


def settled(planner):
    planner.wait(planner.dialog)
    dialog = planner.dialog()
    QApplication.processEvents()
    planner.wait(lambda: not dialog.state.checking.is_busy)
    return dialog


def choose(box, text):
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())


def test_from_dropped_exports_to_a_workbook_that_is_ready_to_run(planner):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(each)) for each in write_exports(planner.folder)])
    planner.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, content, LEFT, PLAIN))
    dialog = settled(planner)

    dialog.exports.side.choose("Open orders", "dump3.csv")
    choose(dialog.exports.boxes["Paper"], "Quantity")
    assert "4500001001" in settled(planner).question.label.text()
    planner.press("No, undo the match")
    assert dialog.exports.boxes["Still coming"].currentText() == "Quantity"

    planner.answers.append("Show me")
    planner.press("Save the workbook…")
    planner.wait(lambda: planner.asked)
    grid = dialog.editor.grid
    assert "rate is blank" in planner.asked[0] and cells(grid) == [["USD", ""]]
    grid.edit(grid.currentIndex())
    QTest.keyClicks(grid.indexWidget(grid.currentIndex()), "0.9")
    QTest.keyClick(grid.indexWidget(grid.currentIndex()), Qt.Key.Key_Return)
    planner.wait(lambda: cells(grid) == [["USD", "0.9"]])

    planner.file_names.append(planner.folder / "Plant.xlsx")
    planner.press("Save the workbook…")
    planner.wait(planner.window.steps.run.isEnabled)
    assert planner.choice.opened.book.table("Exchange rates")["Rate"].tolist() == [0.9]

    planner.data.side.choose("Workbook", "Settings")
    planner.press("Edit…")
    grid = settled(planner).editor.grid
    QTest.keyClick(grid, Qt.Key.Key_Down)
    QTest.keyClick(grid, "9")  # Days, and still being typed.
    planner.press("Save")
    planner.wait(lambda: planner.choice.opened.book.settings.get("Days") == 9)
