"""A plan's purchase orders as data, on plans worked by hand."""

from dataclasses import replace

from solvers.core.purchase_orders import OrderLine, PurchaseOrder, to_the_cent
from tests.solvers.replenishment.plants import MODEL, book_of, day, offer, order, prepared
from tests.solvers.replenishment.test_buying_report import abroad


def purchasing_of(book):
    plant = prepared(book)
    return MODEL.purchasing(plant, plant.current)


def test_each_supplier_has_one_order_in_its_own_currency():
    bought = purchasing_of(abroad())
    farm, mill = bought.due()
    assert replace(farm, lines=()) == PurchaseOrder("Farm", "", day(0), "EUR", (), 60, 60)
    assert replace(mill, lines=()) == PurchaseOrder(
        *("Mill", "=Old Mill", day(0), "USD", (), 261.25, 130.625),
        *(0, 60, 50, 211.25, 250, 0, 2, 0.75),
    )
    flour = mill.lines[0]
    assert flour == OrderLine(
        *(0, "Flour", "", 100, "", 20, 2.0125, "USD", 201.25, 100.625),
        *(day(1), flour.warehouse, "Price break"),
    )
    later = bought.due(day(2))[-1]
    assert (later.freight, later.short_of_free_freight, later.lines[0].row) == (40, 190, 3)


def test_today_is_the_first_working_day_and_later_orders_wait_for_their_date():
    settings = {"Working days": "Tue-Fri", "Planning": "rolling", "Review days": 4}
    bought = purchasing_of(book_of(settings, Orders=[order(1, 1), order(3, 2), order(4, 1)]))
    assert (bought.today, bought.act_through, bought.last_day) == (day(1), day(3), day(7))
    assert [each.order_date for each in bought.due()] == [day(1)]
    assert [each.order_date for each in bought.due(bought.act_through)] == [day(1), day(3)]


def test_lines_in_two_currencies_keep_the_prices_that_the_supplier_quoted():
    book = book_of(
        {"Currency": "EUR"},
        Offers=[offer(Currency="USD"), offer(Batch_size=10)],
        Exchange_rates=[{"Currency": "USD", "Rate": 0.5}],
        Orders=[order(0, 1, Batch_size=20), order(0, 1, Batch_size=10)],
    )
    (mill,) = purchasing_of(book).due()
    assert [(line.unit_price, line.currency) for line in mill.lines] == [(3, "USD"), (6, "EUR")]
    assert (mill.totals, mill.goods_value, mill.currency) == ({"USD": 60, "EUR": 60}, 90, "EUR")


def test_half_a_cent_is_rounded_up():
    assert [to_the_cent(each) for each in (2.675, 0.125, 1.004999)] == [2.68, 0.13, 1]
