from dataclasses import replace

import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.session import Page
from gui.widgets.clipboard import copy_cells
from tests.gui.planner import LEFT, PLAIN, cells
from tests.gui.test_deciding import edit_page, scored, type_in
from tests.solvers.replenishment.plants import book_of, flour, need, offer, order


@pytest.fixture
def bakery(planner):
    """The mill gets an order for flour and salt on day 0, and one for flour alone on day 1."""
    book = book_of(
        Materials=[flour(Description="Wheat"), flour(Material="Salt", Description="Sea, fine")],
        Offers=[offer(), offer(Material="Salt")],
        Requirements=[need(4, 45), need(4, 5, Material="Salt")],
        Orders=[order(0, 2), order(0, 1, Material="Salt"), order(1, 1)],
    )
    own = pd.DataFrame({"MRP Controller": ["Ann", "Bob"]}, dtype=object)
    planner.open(replace(book, extras={"Materials": own}))
    return planner


def report_table(planner, name):
    planner.go(Page.PLAN)
    planner.plan.view.side.choose("Report", name)
    return planner.plan.view.table.grid


def column(grid, header):
    return [row[grid.cells.content.headers.index(header)] for row in cells(grid)]


def double_click(planner, grid, row, header):
    index = grid.cells.index(row, grid.cells.content.headers.index(header))
    grid.scrollTo(index)
    planner.click_row(grid, row, index.column())
    QTest.mouseDClick(grid.viewport(), LEFT, PLAIN, grid.visualRect(index).center())


def material_page(planner, title):
    page = planner.window.pages[Page.ITEM]
    planner.wait(lambda: page.title.text() == title and not page.task.is_busy)
    assert planner.session.page is Page.ITEM
    return page


def explained(planner):
    planner.wait(planner.dialog)
    subject = planner.dialog().subject.text()
    planner.press("Close")
    planner.window.activateWindow()  # There is no window manager to do it.
    planner.wait(planner.window.isActiveWindow)
    return subject


def test_a_row_leads_to_its_material_and_to_why_it_is_ordered(bakery):
    grid = report_table(bakery, "Orders today")
    double_click(bakery, grid, 1, "Quantity")
    assert explained(bakery).startswith("20 of Salt")
    double_click(bakery, grid, 1, "Material")
    page = material_page(bakery, "Salt Sea, fine")
    assert column(page.table.grid, "Balance") == ["20", "15"]
    assert page.own_facts.text() == "MRP Controller: Bob"

    QTest.keyClicks(page.search, "whe")
    QTest.keyClick(page.search, Qt.Key.Key_Return)
    material_page(bakery, "Flour Wheat")
    bakery.click_row(page.table.grid, 2)
    assert not page.table.why.isEnabled()
    bakery.click_row(page.table.grid, 1)
    QTest.keyClick(page.table.grid, Qt.Key.Key_Return)
    assert explained(bakery).endswith("ordered on 8 June 2027")
    QTest.keyClick(page.table.grid, Qt.Key.Key_Escape)
    assert bakery.session.page is Page.PLAN and grid.hasFocus()

    grid = report_table(bakery, "Purchase orders to place")
    bakery.press("Why this order?")
    menu = QApplication.activePopupWidget()
    assert [action.text() for action in menu.actions()] == ["Flour Wheat", "Salt Sea, fine"]
    menu.actions()[0].trigger()
    menu.close()
    assert explained(bakery).startswith("40 of Flour")

    editor = edit_page(bakery).editor
    type_in(bakery, editor, 0, "Batches", "5")
    scored(bakery)
    QTest.keyClick(editor.grid, Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier)
    material_page(bakery, "Flour Wheat")
    assert column(page.table.grid, "Balance") == ["100", "120", "75"]
    assert page.status.text() == "Under Your plan edited"
    bakery.click(page.back)
    assert bakery.session.page is Page.EDIT


def test_one_filter_narrows_every_list_and_is_there_the_next_morning(bakery, new_planner):
    assert report_table(bakery, "Ledger").cells.content.headers[3] == "MRP Controller"
    assert column(report_table(bakery, "Orders"), "MRP Controller") == ["Ann", "Bob", "Ann"]
    bakery.click(bakery.window.steps.filter)
    bakery.dialog().values.item(1).setCheckState(Qt.CheckState.Checked)
    bakery.press("Filter")
    assert bakery.plan.view.table.count.text() == "1 of 3 rows"
    assert bakery.plan.view.side.current.count == 1
    assert column(report_table(bakery, "Purchase orders to place"), "Order date") == ["07/06/2027"]

    bakery.press("Buyer's list")
    buying = bakery.window.pages[Page.BUYERS_LIST]
    bakery.wait(lambda: buying.tabs.tabText(1) == "Purchase orders (1)")
    assert column(buying.orders.grid, "Material") == ["Salt"]
    bakery.session.links.set_filter({"MRP Controller": ["Left last year"]})
    assert buying.tabs.tabText(1) == "Purchase orders (0 of 1)"
    assert len(cells(buying.orders.side)) == 1
    bakery.session.links.set_filter({"MRP Controller": ["Bob"]})

    tomorrow = new_planner()
    tomorrow.open(bakery.choice.opened.path)
    notice = tomorrow.window.filter_notice
    assert notice.isVisible() and "1 of 2 materials, with MRP Controller Bob" in notice.label.text()
    tomorrow.data.side.choose("Tables", "Requirements")
    grid = tomorrow.data.table.grid
    assert column(grid, "Material") == ["Salt"]
    tomorrow.data.go_to(tomorrow.choice.opened.book.place("Requirements", 0, "Quantity"))
    assert grid.currentIndex().data() == "45"
    tomorrow.press("Show all")
    assert not notice.isVisible() and column(grid, "Material") == ["Flour", "Salt"]


def test_text_stays_text_on_the_clipboard(qapp):
    copy_cells([["=1+1", "+49 30", "00400010", "1-2", "a\n<b>", -1.5]])
    copied = QApplication.clipboard().mimeData()
    assert copied.text() == "'=1+1\t'+49 30\t00400010\t1-2\t\"a\n<b>\"\t-1.5\n"
    assert copied.html().count('mso-number-format:"\\@"') == 5 and "<td>-1.5<" in copied.html()
    assert '@">+49 30<' in copied.html() and 'same-cell">&lt;b&gt;<' in copied.html()
    QApplication.clipboard().clear()
