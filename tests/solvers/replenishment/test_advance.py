"""Both ways to the next morning: by `advance`, and by fresh data under the earlier plan."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solvers.core.problems import Problems, Refusal
from solvers.models.replenishment.problem.evaluate import daily_values
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.reference.mrp import plain_mrp
from tests.solvers.replenishment.cells import plain_rows
from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
    day,
    fixed_example,
    flour,
    need,
    offer,
    open_order,
    order,
    plant_of,
    prepared,
    problems_of,
    stock,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.random_plants import RULES, random_book


def advanced(book, days, schedule=None):
    plant = prepared(book)
    to = (plant.start + days).item()
    return MODEL.actions[0].apply(book, plant, schedule or plant.current, {"To": to})


def costs_by_day(plant, schedule):
    return daily_values(simulate(plant, schedule))


def rows(book, table, *columns):
    return plain_rows(book.table(table), columns)


def supply(plant, schedule):
    """[material]: all that is on hand, on order or planned."""
    count, orders = plant.shape[0], schedule.orders
    planned = np.bincount(plant.material_of(orders), plant.quantity(orders), count)
    return planned + np.bincount(plant.lots.material, plant.lots.quantity, count)


def assert_same_remainder(book, schedule, days):
    before = prepared(book)
    after = prepared(advanced(book, days, schedule).changed({"Days": before.days - days}))
    was = costs_by_day(before, schedule)[:, days:]
    assert costs_by_day(after, after.current) == pytest.approx(was, rel=1e-9, abs=1e-7)

    outcome = simulate(before, schedule)
    backlog = np.maximum(-outcome.usable[:, 0, days - 1], 0)
    gone = before.requirement[:, :days].sum(axis=1) - backlog
    gone += outcome.written_off[:, :, :days].sum(axis=(1, 2))
    assert supply(after, after.current) == pytest.approx(supply(before, schedule) - gone, abs=1e-6)
    return after


@pytest.mark.parametrize("days", [1, 3, 7])
def test_the_example_keeps_its_daily_costs_and_counts_no_order_twice(days):
    book = fixed_example()
    assert_same_remainder(book, plain_mrp(prepared(book)), days)


@pytest.mark.parametrize("seed", range(12))
def test_random_plants_keep_their_daily_costs(seed):
    rules = {
        rule
        for rule, on in zip(RULES, np.random.default_rng(seed).random(99) < 0.5, strict=False)
        if on
    }
    book = random_book(seed, (rules | {"expiry"}) - {"locked", "frozen days"}, 0.1 + seed % 3)
    schedule = plain_mrp(prepared(book))
    # Without some of its trucks, a plan leaves backlogs, and lots behind in the support warehouses.
    if seed % 2:
        schedule = replace(schedule, transfers=schedule.transfers[schedule.transfers.day % 2 == 0])
    assert_same_remainder(book, schedule, 1 + seed % 3)


def test_seven_single_days_come_to_the_same_morning_as_one_week():
    book = fixed_example()
    schedule = plain_mrp(prepared(book))
    stepped = advanced(book, 1, schedule)
    for _ in range(6):
        stepped = advanced(stepped, 1)
    one, other = prepared(stepped), prepared(advanced(book, 7, schedule))
    assert (one.start, one.days) == (other.start, 56)
    assert costs_by_day(one, one.current) == pytest.approx(costs_by_day(other, other.current))


def test_lots_orders_and_backlog_by_hand():
    book = book_of(
        Materials=[flour(Release_days=2)],
        Warehouses=with_barn(),
        Stock=[
            stock(10, "Barn", Lot="A", Expiry_date=day(6)),
            stock(4, "Barn", Lot="B", Expiry_date=day(1)),
            stock(3, Lot="C", Status="blocked"),
        ],
        Open_orders=[
            open_order(1, 9, Reference="P1"),
            open_order(5, 8, Received=2, Reference="P2"),
        ],
        Requirements=[need(0, 7), need(4, 45)],
        Orders=[
            order(0, 1, "Barn"),
            order(1, 2, "Barn", Reference="P3"),
            order(2, 3, "Barn", Locked=True),
        ],
        Transfers=[transfer(0, 5), transfer(4, 20)],
    )
    later = advanced(book, 2)
    assert (later.setting("Start date"), later.setting("Days")) == (day(2), 6)
    columns = ("Warehouse", "Quantity", "Lot", "Status", "Available from", "Expiry date")
    assert rows(later, "Stock", *columns) == [
        ("Bakery", 3, "C", "blocked", None, None),
        ("Bakery", 9, "P1", "quarantine", day(3), None),
        ("Barn", 9, "A", "available", None, day(6)),
        ("Barn", 20, None, "quarantine", day(3), None),
    ]
    assert rows(later, "Open orders", "Arrival date", "Quantity", "Received", "Reference") == [
        (day(5), 8, 2, "P2"),
        (day(2), 40, 0, "P3"),
    ]
    assert rows(later, "Requirements", "Date", "Quantity") == [(day(2), 2), (day(4), 45)]
    assert rows(later, "Orders", "Order date", "Batches", "Locked") == [(day(2), 3, True)]
    assert rows(later, "Transfers", "Date", "Quantity") == [(day(4), 20)]


@pytest.mark.parametrize(("last_need", "days"), [(4, 5), (8, 6), (30, 8)])
def test_the_horizon_rolls_as_far_as_requirements_are_known(last_need, days):
    book = book_of(Requirements=[need(last_need, 5)], Orders=[order(3, 1)])
    assert advanced(book, 3).setting("Days") == days


def test_an_overdue_row_that_was_made_is_not_needed_again():
    needs = [need(-2, 5, Done=False), need(4, 45, Done=False)]
    book = book_of(Stock=[stock(5)], Requirements=needs, Orders=[order(3, 3)])
    assert prepared(advanced(book, 1)).requirement.sum() == 45


def test_an_order_held_up_by_the_weekend_is_not_overdue():
    book = book_of({"Working days": "Mon-Fri"}, Open_orders=[open_order(5, 8)])
    assert rows(advanced(book, 6, Schedule.empty()), "Open orders", "Arrival date") == [(day(7),)]


@pytest.mark.parametrize("warehouse", ["Bakery", "Barn"])
@pytest.mark.parametrize(
    ("planning", "still_open", "in_stock", "backlog"),
    [("rolling", [(day(-40), 30)], 0, 3), ("fixed", [], 27, 0)],
)
def test_an_overdue_order_comes_only_under_fixed(
    warehouse, planning, still_open, in_stock, backlog
):
    book = book_of(
        {"Planning": planning},
        Warehouses=with_barn(),
        Open_orders=[open_order(-40, 30, warehouse), open_order(0, 5, warehouse)],
        Requirements=[need(1, 8), need(4, 45)],
        Orders=[order(3, 1)],
        Transfers=[transfer(1, 8)] * (warehouse == "Barn"),
    )
    later = advanced(book, 2)
    assert rows(later, "Open orders", "Arrival date", "Quantity") == still_open
    assert later.table("Stock")["Quantity"].sum() == in_stock
    assert prepared(later).requirement[0, 0] == backlog


def test_the_planners_own_columns_and_later_rows_stay():
    book = book_of(
        Stock=[stock(1), stock(9)],
        Requirements=[need(0, 2), need(12, 45)],
        Orders=[order(0, 1), order(3, 2), order(9, 1, Locked=True)],
    )
    notes = {"Stock": ["used", "kept"], "Orders": ["placed", "ask Ann", "later"]}
    book = replace(book, extras={name: pd.DataFrame({"Note": n}) for name, n in notes.items()})
    later = advanced(book, 2)
    assert later.extras["Stock"]["Note"].tolist() == ["kept", None]
    assert later.extras["Orders"]["Note"].tolist() == ["ask Ann", "later"]
    assert prepared(later).fixed.orders.day.tolist() == [7]


def test_a_remainder_with_no_rows_is_still_a_plan():
    plant = prepared(advanced(book_of(Orders=[order(0, 3)]), 2))
    assert MODEL.evaluate(plant, MODEL.own_plan(plant)).values[-1] == (60 * 2 + 15 * 4) * 0.5


@pytest.mark.parametrize("days", [-1, 0, 8])
def test_a_date_outside_the_plan_is_refused(days):
    with pytest.raises(Refusal, match="from 8 June 2027 to 14 June 2027"):
        advanced(book_of(Orders=[order(3, 3)]), days)


def test_stock_that_was_shipped_ahead_is_refused_until_it_is_made_good():
    book = book_of(
        {"Ship ahead of stock": True},
        Warehouses=with_barn(),
        Orders=[order(2, 3, "Barn")],
        Transfers=[transfer(1, 45)],
    )
    with pytest.raises(Refusal, match="Barn has shipped 45 more of Flour"):
        advanced(book, 2)
    assert_same_remainder(book, prepared(book).current, 4)


def warnings_of(**tables):
    tables.setdefault("Offers", [offer(Lead_time=3)])
    return [(p.group, p.place.row) for p in problems_of(**tables) if p.severity == "warning"]


NOT_FOUND = "Planned order not found"


def test_fresh_data_counts_a_placed_order_once():
    plant = plant_of(Open_orders=[open_order(0, 60, Supplier="Mill")], Orders=[order(-1, 3)])
    assert MODEL.evaluate(plant, plant.current).values[-1] == (60 * 4 + 15 * 4) * 0.5


def test_a_past_order_that_nothing_accounts_for_is_named():
    problems = Problems()
    MODEL.prepare(book_of(Stock=[stock(500)], Orders=[order(-1, 3)]), problems)
    assert "planned for 6 June 2027 and not found in Open orders" in problems[0].message


@pytest.mark.parametrize(
    ("coming", "planned", "missed"),
    [
        ([open_order(2, 60, Supplier="Mill")], [order(-1, 3)], []),
        ([open_order(2, 60, Received=20)], [order(-1, 3)], []),
        ([open_order(2, 55, Reference="0042")], [order(-1, 3, Reference="42")], []),
        ([open_order(2, 60)], [order(-1, 1), order(-1, 2)], []),
        ([open_order(2, 60, Supplier="Farm")], [order(-1, 3)], [0]),
        ([open_order(2, 40)], [order(-1, 3)], [0]),
        ([open_order(2, 60)], [order(-2, 3), order(-1, 3)], [0]),
    ],
)
def test_past_orders_match_by_reference_or_else_by_their_terms(coming, planned, missed):
    assert warnings_of(Open_orders=coming, Orders=planned) == [(NOT_FOUND, row) for row in missed]


@pytest.mark.parametrize(
    ("on_hand", "used", "found"), [(60, 0, True), (10, 50, True), (10, 5, False)]
)
def test_a_receipt_shows_in_stock_or_in_what_was_used(on_hand, used, found):
    needs = [need(-1, used, Done=True), need(4, 45, Done=False)]
    warnings = warnings_of(Stock=[stock(on_hand)], Requirements=needs, Orders=[order(-5, 3)])
    assert warnings == ([] if found else [(NOT_FOUND, 0)])


def test_an_order_placed_early_leaves_the_plan_by_its_reference_and_is_queried_without():
    coming = [open_order(4, 60, Supplier="Mill", Reference="P1")]
    plant = plant_of(Open_orders=coming, Orders=[order(1, 3, Reference="P1", Locked=True)])
    assert len(plant.current.orders) == 0
    warnings = warnings_of(Open_orders=coming, Orders=[order(1, 3)])
    assert warnings == [("Order may be placed already", 0)]


@pytest.mark.parametrize(
    "tables", [{"Requirements": [need(4, 100)]}, {"Materials": [flour(Safety_stock=70)]}]
)
def test_an_order_that_is_needed_beside_its_twin_is_not_queried(tables):
    coming = [open_order(4, 60, Supplier="Mill")]
    assert warnings_of(Open_orders=coming, Orders=[order(1, 3)], **tables) == []
