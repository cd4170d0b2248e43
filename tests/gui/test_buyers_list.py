from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.session import Page
from io_excel.jobs.open import open_book
from io_excel.jobs.run_layout import read_run
from solvers.core.options import RunOptions
from tests.gui.planner import cells
from tests.solvers.replenishment.plants import MODEL, book_of, flour, need, offer, order, with_barn
from tests.solvers.replenishment.reports import rows
from tests.solvers.replenishment.test_attention import troubled


def bakery():
    """Flour and salt from the mill, which asks for 200 an order. The farm is dearer."""
    return book_of(
        {"Currency": "EUR"},
        Materials=[flour(Unit="kg"), flour(Material="Salt", Unit="kg")],
        Offers=[
            offer(),
            offer(From_quantity=1000, Batch_price=50),
            offer(Material="Salt"),
            offer(Material="Salt", Supplier="Farm", Batch_price=80),
        ],
        Supplier_terms=[{"Supplier": "Mill", "Name": "<b>Old Mill", "Minimum order value": 200}],
        Requirements=[need(1, 60), need(4, 20, Material="Salt")],
        Orders=[order(0, 3), order(0, 1, Material="Salt")],
    )


def show(planner, book):
    planner.session.opener.show_workbook(open_book(book, "bakery.xlsx"), {}, is_recent=False)
    planner.window.show_buyers_list()
    page = planner.window.pages[Page.BUYERS_LIST]
    planner.wait(lambda: page.report)
    return page


def settle(planner):
    QApplication.processEvents()
    planner.wait(lambda: not planner.session.buying.is_busy)


def type_quantity(planner, orders, row, text):
    enter_quantity(planner, orders, row, text)
    settle(planner)


def enter_quantity(planner, orders, row, text):
    planner.click_row(orders.grid, row, orders.grid.cells.content.headers.index("Quantity"))
    QTest.keyClick(orders.grid, Qt.Key.Key_F2)
    box = orders.grid.focusWidget()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)
    QApplication.processEvents()


def test_it_opens_on_warnings_and_the_ranked_list_whose_small_rows_unfold(planner):
    page = show(planner, troubled())
    attention = page.attention
    assert page.tabs.tabText(0) == "Attention (3)" and not page.tabs.isTabVisible(2)
    assert attention.warnings.isVisible() and len(cells(attention.table.grid)) == 3
    planner.press("Show 1 row too small to act on")
    assert cells(attention.table.grid)[3][:2] == ["Write-off", "8.00"]


def test_the_largest_value_of_a_long_list_has_room(planner):
    codes = [f"M{number:03}" for number in range(130)]
    book = book_of(
        Materials=[flour(), *(flour(Material=code) for code in codes)],
        Offers=[offer(), *(offer(Material=code) for code in codes)],
        Orders=[order(0, 9000 if code == "M001" else 1, Material=code) for code in codes],
    )
    page = show(planner, book)
    page.tabs.setCurrentIndex(1)
    grid = page.orders.grid
    width = grid.columnWidth(grid.cells.content.headers.index("Value"))
    assert width > grid.fontMetrics().horizontalAdvance("540,000.00") + 16


def test_the_next_price_break_counts_both_rows_of_a_split_line(planner):
    main, barn = with_barn()
    book = book_of(
        Warehouses=[main, barn, barn | {"Warehouse": "Shed"}],
        Offers=[offer(), *(offer(From_quantity=n, Batch_price=60 - n / 20) for n in (100, 200))],
        Orders=[order(0, 3, "Barn"), order(0, 3, "Shed")],
    )
    assert [row[-1] for row in cells(show(planner, book).orders.grid)] == ["2.50 from 200"] * 2


def test_a_typed_quantity_is_priced_undone_saved_and_searched_around(planner, monkeypatch):
    QLocale.setDefault(QLocale("de_DE"))
    page = show(planner, bakery())
    page.tabs.setCurrentIndex(1)
    orders, effects, choice = page.orders, page.orders.effects, planner.choice
    assert orders.terms.text() == "40,00 EUR above the minimum of 200,00"
    type_quantity(planner, orders, 0, "1.5")
    assert '"1.5" is not a quantity in kg' in effects.refusal.text()
    type_quantity(planner, orders, 0, "1.000,5 KG")
    assert effects.line.text() == (
        "Flour: 60 → 1.020 kg, 180,00 → 2.550,00 EUR. Your 1.000,5 was rounded up to whole packs "
        "of 20 kg. It reaches a price break: 3,00 → 2,50 EUR. The order: 240,00 EUR → 2.610,00 EUR."
    )
    orders.table.search.setText("salt")
    assert orders.total.text() == "Goods value of all 2 lines: 2.610,00 EUR"
    orders.table.search.clear()
    planner.click(orders.undo)
    settle(planner)
    assert choice.selected is choice.opened.own_plan and not effects.isVisible()

    planner.click_row(orders.grid, 1)
    QTest.keyClick(orders.grid, Qt.Key.Key_Delete)
    settle(planner)
    assert "Dropped, was 20" in cells(orders.grid)[1] and "20,00 EUR below" in orders.terms.text()
    assert "minimum is 200" in effects.troubles.text()
    assert "1 later order changed" in effects.line.text() and "runs" not in effects.troubles.text()
    type_quantity(planner, orders, 0, "40")
    assert "Flour runs short from 08.06.2027, by up to 20 kg, unless" in effects.troubles.text()
    planner.click(orders.undo)
    settle(planner)
    planner.click(orders.add)
    planner.dialog().table.search.setText("farm")
    planner.press("Add the line")
    settle(planner)
    assert orders.side.current.name == "Farm" and "1 later order changed" in effects.line.text()
    orders.side.choose("Today", "Mill <b>Old Mill")
    type_quantity(planner, orders, 0, "80")
    # One more batch of flour, held for 7 nights, and salt that is 20 dearer.
    assert effects.cost.text() == "3 changes to Your plan: Total cost +150,00 EUR"

    choice.select(choice.opened.own_plan)
    planner.press("Back to Your plan edited")
    settle(planner)

    planner.file_names.append(planner.folder / "run.stockfront")
    planner.window.menus.save.trigger()
    planner.wait_for_files()
    run, sent = (
        read_run(planner.folder / "run.stockfront"),
        [("Mill", 80, True), ("Farm", 20, True)],
    )
    report = MODEL.report(run.opened.data, run.picked.decisions)
    assert rows(report, "Orders", "Supplier", "Quantity", "Locked") == sent

    monkeypatch.setattr(planner.session.search, "_read_options", lambda: RunOptions(steps=1))
    planner.click(effects.plan_around)
    planner.wait(lambda: not planner.session.buying.is_planning)
    assert planner.session.page is Page.BUYERS_LIST and choice.selected is choice.recommended
    report = MODEL.report(choice.opened.data, choice.selected.decisions)
    assert rows(report, "Orders", "Supplier", "Quantity", "Locked") == sent
