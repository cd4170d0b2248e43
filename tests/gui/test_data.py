import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from gui.controllers import file_watcher
from gui.session import Page
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridData, list_columns
from io_excel.jobs.mappings import load_mappings
from io_excel.jobs.open import open_workbook
from tests.gui.planner import LEFT, PLAIN, cells
from tests.toy_model import good, picnic

MARKUP = "<b>x</b>"


@pytest.fixture(autouse=True)
def quick_watching(monkeypatch):
    monkeypatch.setattr(file_watcher, "POLL_MS", 20)


def edited(path, **changes):
    workbook = openpyxl.load_workbook(path)
    for cell, value in changes.items():
        workbook["Goods"][cell] = value
    workbook.save(path.with_suffix(".new"))
    return path.with_suffix(".new").replace(path)


def prices(planner):
    book = planner.choice.opened.book
    return book.table("Goods")["Price"].tolist()


def test_a_table_is_sorted_searched_and_copied(planner):
    planner.open(picnic([good("G10", 1200), good("G9", 0.004), good("=1+1", 3)]))
    grid = planner.data.table.grid
    planner.sort_by(grid, 0)
    assert [row[:2] for row in cells(grid)] == [
        ["=1+1", "3.00"],
        ["G9", "0.004"],
        ["G10", "1,200.00"],
    ]
    QTest.keyClicks(planner.data.table.search, "g 1200")
    assert planner.data.table.count.text() == "1 of 3 rows"
    planner.click_row(grid, 0, 1)
    QTest.keyClick(grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "1200\n"

    planner.data.table.search.clear()
    grid.copy_all()
    copied = QApplication.clipboard().mimeData()
    assert copied.text().startswith("Good\tPrice\tJoy")
    assert '@">=1+1</td><td>3</td>' in copied.html()


def test_repeats_are_one_line_and_a_click_goes_to_the_cell(planner):
    path = planner.write(picnic([good(f"G{n}") for n in range(60)]))
    planner.open(edited(path, B50=-1, B51=-1, B52=-1, B53=-1, C40="lots"))
    problems, grid = planner.data.problems, planner.data.table.grid
    titles = [row[0] for row in cells(problems)]
    assert len(titles) == 2 and any("in 4 rows of Goods" in title for title in titles)
    assert not planner.window.steps.run.isEnabled()

    planner.sort_by(grid, 0)
    planner.sort_by(grid, 0)
    planner.data.table.search.setText("G1")
    planner.click_row(problems, next(n for n, title in enumerate(titles) if "C40" in title))
    index = grid.currentIndex()
    assert (grid.model().headerData(index.row(), Qt.Orientation.Vertical), index.column()) == (
        "40",
        2,
    )
    assert grid.viewport().rect().contains(grid.visualRect(index))


def test_a_mended_file_is_read_again_by_itself(planner):
    path = planner.open(edited(planner.write(picnic()), B2=-1))
    edited(path, B2=7)
    planner.wait(planner.window.steps.run.isEnabled)
    assert prices(planner) == [7, 3, 4]


def test_plans_are_not_dropped_for_a_changed_file_until_the_planner_says_so(planner):
    path = planner.open()
    planner.run()
    planner.brush(0, 1, 6)
    edited(path, B2=7)
    planner.wait(planner.window.notices.stale.isVisible)
    assert len(planner.choice.plans) == 5
    planner.press("Reload")
    planner.wait_for_files()
    assert prices(planner) == [7, 3, 4]
    assert not planner.choice.plans and list(planner.choice.limits) == ["cost"]


def test_an_unreadable_file_leaves_the_open_one_alone(planner):
    path = planner.open()
    (planner.folder / "photo.xlsx").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(100))
    planner.open(planner.folder / "photo.xlsx")
    assert planner.dialog().text() == "photo.xlsx was not opened."
    assert planner.choice.opened.path == path


def test_a_dropped_workbook_opens_and_becomes_recent(planner):
    path, content = planner.write(picnic(), "R&D.xlsx"), QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(path))])
    drop = QDropEvent(QPointF(), Qt.DropAction.CopyAction, content, LEFT, PLAIN)
    planner.window.dropEvent(drop)
    planner.wait(lambda: planner.session.page is Page.DATA)
    first = planner.choice.opened
    planner.go(Page.START)
    planner.press("R&&D.xlsx")
    planner.wait_for_files()
    assert planner.choice.opened is not first and planner.session.page is Page.DATA


def test_a_missing_column_is_asked_about_once(planner):
    path = planner.open(edited(planner.write(picnic()), B1="Price tag"))
    dialog = planner.dialog()
    assert dialog.answer == "Price tag"
    assert [index.data() for index in dialog.preview.selectedIndexes()] == ["2", "3", "4"]
    planner.press("Use this")
    planner.wait(planner.window.steps.run.isEnabled)
    assert prices(planner) == [2, 3, 4]
    assert open_workbook(path).is_usable


def test_a_source_is_added_followed_and_removed(planner):
    planner.open()
    export = planner.folder / "erp.csv"
    export.write_text("MATNR;WERKS;XPR;Joy\nTea;1;5;1\nJam;2;6;1\n")
    planner.data.side.choose("Workbook", "Sources")
    planner.press("Add a source…")
    dialog = planner.dialog()
    planner.file_names.append(export)
    planner.press("Choose…")
    planner.wait(dialog.confirm.isEnabled)
    assert cells(dialog.preview)[0] == ["Tea", "1", "5", "1"]
    for column in ("Good", "Price"):
        dialog.headers[column].setCurrentText("MATNR")
    planner.press("Use this file")
    assert "two columns" in dialog.error.text()
    dialog.headers["Price"].setCurrentText("XPR")
    dialog.only_where.setText("WERKS=1")
    dialog.encoding.setText("windows-1250")
    planner.press("Use this file")
    planner.wait(lambda: prices(planner) == [5])
    assert load_mappings().sources.popitem()[1][0].encoding == "windows-1250"

    export.write_text("MATNR;WERKS;XPR;Joy\nTea;1;5;1\nJam;1;16;1\n")
    planner.wait(lambda: prices(planner) == [5, 16])
    planner.click_row(planner.data.sources.grid, 0)
    planner.press("Remove")
    planner.wait(lambda: prices(planner) == [2, 3, 4])


def test_the_planners_text_is_never_read_as_html(planner):
    planner.open(picnic([good(MARKUP), good("Jam" + MARKUP * 4)], Host=MARKUP))
    grid = planner.data.table.grid
    tip = QTextDocument()
    tip.setHtml(grid.model().index(1, 0).data(Qt.ItemDataRole.ToolTipRole))
    assert (cells(grid)[0][0], tip.toPlainText()) == (MARKUP, "Jam" + MARKUP * 4)
    planner.data.side.choose("Workbook", "Settings")
    assert planner.data.settings.boxes["Host"].text() == MARKUP
    planner.run()
    planner.choice.select(planner.plan_with(2))
    planner.go(Page.PLAN)
    planner.plan.view.side.choose("Charts", "Cost by good")
    planner.plan.view.chart.plot.save(planner.folder / "chart.svg")
    assert ">&lt;b&gt;x&lt;/b&gt;<" in (planner.folder / "chart.svg").read_text(encoding="utf-8")

    planner.answers.append("Open anyway")
    planner.open(planner.folder / "<i>missing.xlsx")
    labels = [each for each in planner.window.findChildren(QLabel) if each.text()]
    assert any("<i>missing" in each.text() for each in labels)
    guessing = [each for each in labels if each.textFormat() != Qt.TextFormat.PlainText]
    assert not [each.text() for each in guessing if "<" in each.text()]


def test_a_sorted_table_gives_way_to_one_of_another_length(qtbot):
    qtbot.addWidget(grid := DataGrid("Table"))
    grid.set_content(GridData(list_columns({"Good": ["b", "a", "c"]})))
    grid.set_sort_indicator(0, Qt.SortOrder.DescendingOrder)
    grid.set_content(GridData(list_columns({"Shop": ["y", "x"]})))
    assert cells(grid) == [["y"], ["x"]]
