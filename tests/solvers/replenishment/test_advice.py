"""Advice on open orders, and the reason of each new one, on plans worked by hand."""

from statistics import NormalDist

import pytest

from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
    day,
    flour,
    need,
    offer,
    open_order,
    order,
    prepared,
    stock,
)
from tests.solvers.replenishment.reports import ROLLING, report_of, rows

TABLE = "Open orders to chase"
SPOT = offer(Supplier="Spot", Batch_price=100, Order_cost=7)
EITHER_PLANNING = pytest.mark.parametrize("planning", [{}, ROLLING], ids=["fixed", "rolling"])


def advice(settings=None, columns=("Action",), **tables):
    return rows(report_of({"Days": 30, **(settings or {})}, **tables), TABLE, *columns)


@EITHER_PLANNING
def test_the_calls_are_ranked_by_money(planning):
    due = {"late": 3, "fine": 4, "early": 5, "spare": 6}
    assert advice(
        planning,
        ("Action", "Reference", "Need date", "Saving"),
        Requirements=[need(1, 10), need(11, 10), need(13, 10)],
        Open_orders=[open_order(on, 10, Reference=name) for name, on in due.items()],
    ) == [
        ("Expedite", "late", day(1), 10 * 2 * 50),
        ("Cancel", "spare", None, 10 * (3 + 24 * 0.5)),
        ("Defer", "early", day(13), 10 * 8 * 0.5),
    ]


@EITHER_PLANNING
def test_expediting_saves_the_rush_order_that_hides_the_gap(planning):
    """The spot order costs 40 + 7 more. With 40 in place of its 20, 20 more are held for 3 days."""
    ((action, date, saving, reason),) = advice(
        planning,
        ("Action", "Need date", "Saving", "Reason"),
        Offers=[offer(Lead_time=20), SPOT],
        Requirements=[need(2, 20), need(5, 20)],
        Open_orders=[open_order(5, 40)],
        Orders=[order(1, 1, Supplier="Spot")],
    )
    assert (action, date, saving) == ("Expedite", day(2), 47 - 30)
    assert "saves the order of 20 from Spot on 8 June 2027, less 30" in reason


def test_expediting_that_saves_nothing_says_so():
    ((saving, reason),) = advice(
        columns=("Saving", "Reason"),
        Requirements=[need(2, 20), need(5, 20)],
        Open_orders=[open_order(5, 40)],
        Orders=[order(1, 1)],
    )
    assert saving == 0 and "saves no money" in reason and "saves the order" not in reason


@pytest.mark.parametrize(
    ("planning", "due", "penalty", "calls"),
    [(ROLLING, 10, 50, 1), (ROLLING, 7, 50, 0), (ROLLING, 10, 1, 0), ({}, 10, 50, 0)],
    ids=["due on the day", "days to spare", "not worth a call", "fixed"],
)
def test_an_order_that_may_well_be_late_is_expedited(planning, due, penalty, calls):
    """Each day sooner holds 20 for 10. The fifth is the last to save more than that in shortage."""
    late = [1 - NormalDist(0, 2).cdf(days + 0.5) for days in range(5)]
    call = ("Expedite", day(5), pytest.approx(20 * 50 * sum(late) - 5 * 10, abs=0.01))
    assert [call] * calls == advice(
        planning,
        ("Action", "Need date", "Saving"),
        Materials=[flour(Shortage_penalty=penalty)],
        Offers=[offer(Lead_time=25, Lead_time_deviation=2)],
        Requirements=[need(10, 20)],
        Open_orders=[open_order(due, 20)],
    )


def test_a_dearer_offer_is_no_free_remedy_where_the_cheapest_cannot_come_at_all():
    assert advice(
        columns=("Action", "Saving"),
        Offers=[offer(Lead_time=40), SPOT],
        Requirements=[need(10, 20)],
        Open_orders=[open_order(-5, 20)],
    ) == [("Chase", 40 + 7)]


def test_a_locked_order_covers_the_gap_for_good():
    assert not advice(
        Offers=[offer(Lead_time=20), SPOT],
        Requirements=[need(2, 20), need(5, 40)],
        Open_orders=[open_order(5, 40)],
        Orders=[order(1, 1, Supplier="Spot", Locked=True)],
    )


@EITHER_PLANNING
def test_an_overdue_order_is_always_chased(planning):
    """Without the first, 20 wait for a day, and then cost 47 more. Nothing needs the second."""
    assert advice(
        planning,
        ("Action", "Arrival date", "Need date", "Saving"),
        Offers=[offer(Lead_time=20), SPOT],
        Requirements=[need(0, 20)],
        Open_orders=[open_order(-9, 20), open_order(-2, 0.01)],
    ) == [("Chase", day(-9), day(0), 20 * 50 + 47), ("Chase", day(-2), None, 0)]


def test_an_overdue_order_is_no_ground_for_cancelling_another():
    coming = [open_order(-9, 20), open_order(10, 20)]
    assert advice(Requirements=[need(10, 20)], Open_orders=coming) == [("Chase",)]


@pytest.mark.parametrize(
    ("tables", "actions"),
    [
        ({}, [("Cancel",)]),
        ({"Open_orders": [open_order(2, 10)]}, []),
        ({"Open_orders": [open_order(5, 1)]}, []),
        ({"Materials": [flour(Safety_stock=5)]}, []),
        ({"Requirements": [need(45, 10)]}, [("Defer",)]),
        ({"Requirements": [need(45, 10)], "Orders": [order(20, 1)]}, []),
        ({"Requirements": [need(20, 10), need(26, 20)], "Orders": [order(25, 1)]}, [("Defer",)]),
    ],
    ids=["spare", "on the road", "small", "buffer", "later need", "bought earlier", "bought later"],
)
def test_what_keeps_an_order_from_being_put_off(tables, actions):
    assert advice(**{"Requirements": [], "Open_orders": [open_order(5, 10)]} | tables) == actions


def test_an_order_is_deferred_only_as_far_as_its_lateness_allows():
    tables = {"Requirements": [need(25, 10)], "Open_orders": [open_order(5, 10)]}
    tables["Offers"] = [offer(Lead_time_deviation=2)]
    assert advice(ROLLING, ("Action", "Need date"), **tables) == [("Defer", day(19))]


@pytest.mark.parametrize(
    ("settings", "terms", "quiet_until"),
    [
        ({}, [], 1),
        ({}, [{"Supplier": "Mill", "Order cost": 500}], 7),
        (ROLLING | {"Review days": 3}, [], 3),
    ],
)
def test_an_order_that_the_last_plan_placed_early_is_left_alone(settings, terms, quiet_until):
    book = book_of(
        {"Days": 60, "Working days": "Mon-Fri", **settings},
        Offers=[offer(Lead_time=19)],
        Requirements=[need(45, 20)],
        Supplier_terms=terms,
        Orders=[order(0, 1)],
    )
    plant = prepared(book)
    for morning, actions in ((quiet_until, []), (quiet_until + 3, [("Defer",)])):
        later = prepared(MODEL.actions[0].apply(book, plant, plant.current, {"To": day(morning)}))
        assert rows(MODEL.report(later, later.current), TABLE, "Action") == actions


def test_yesterdays_order_is_cancelled_once_its_need_has_gone():
    tables = {"Offers": [offer(Lead_time=11)], "Open_orders": [open_order(10, 20)]}
    assert advice(Requirements=[], **tables) == [("Cancel",)]


def reasons(settings=None, **tables):
    report = report_of({"Days": 30, **(settings or {})}, **tables)
    return [reason for (reason,) in rows(report, "Orders", "Reason")]


def test_an_order_is_for_a_need_or_for_the_buffer_or_for_nothing():
    assert reasons(
        Materials=[flour(Safety_stock=20)],
        Requirements=[need(4, 40)],
        Orders=[order(0, 1), order(3, 2), order(9, 1)],
    ) == ["Buffer", "Need", "No known need"]


def test_under_rolling_a_deviation_asks_for_a_buffer():
    tables = {"Stock": [stock(45)], "Orders": [order(3, 1)]}
    assert reasons({"Demand deviation": 0.2}, **tables) == ["No known need"]
    assert reasons({"Demand deviation": 0.2, **ROLLING}, **tables) == ["Buffer"]


@pytest.mark.parametrize(
    ("due", "deviation", "reason"), [(9, 3, "Buffer"), (-30, 0, "Buffer"), (9, 0, "No known need")]
)
def test_an_order_that_stands_in_for_a_doubtful_delivery_is_buffer(due, deviation, reason):
    assert reasons(
        ROLLING,
        Offers=[offer(Lead_time=20, Lead_time_deviation=deviation), SPOT],
        Stock=[stock(1)],
        Requirements=[need(10, 20)],
        Open_orders=[open_order(due, 20)],
        Orders=[order(9, 1, Supplier="Spot")],
    ) == [reason]


@pytest.mark.parametrize(("needed", "reason"), [(45, "Price break"), (95, "Need")])
def test_a_price_break_is_the_reason_where_less_would_do(needed, reason):
    offers = [offer(), offer(Batch_price=30, From_quantity=100)]
    assert reasons(Offers=offers, Requirements=[need(4, needed)], Orders=[order(3, 5)]) == [reason]


def test_an_order_fills_a_purchase_order_by_coming_early_or_by_its_size():
    salt = {"Material": "Salt"}
    assert reasons(
        Materials=[flour(), flour(**salt)],
        Offers=[offer(), offer(**salt)],
        Supplier_terms=[{"Supplier": "Mill", "Minimum order value": 180}],
        Requirements=[need(4, 40), need(15, 20, **salt), need(20, 20), need(20, 20, **salt)],
        Orders=[order(3, 2), order(3, 1, **salt), order(19, 1), order(19, 2, **salt)],
    ) == ["Need", "Filling a purchase order", "Need", "Filling a purchase order"]


@pytest.mark.parametrize(("flour_on", "lead"), [(15, 0), (25, 1)])
def test_the_line_that_is_wanted_first_gives_its_own_reason(flour_on, lead):
    salt, expected = {"Material": "Salt"}, ["Filling a purchase order"] * 2
    expected[lead] = "Need"
    assert expected == reasons(
        Materials=[flour(), flour(**salt)],
        Offers=[offer(), offer(**salt)],
        Supplier_terms=[{"Supplier": "Mill", "Minimum order value": 120}],
        Requirements=[need(flour_on, 20), need(20, 20, **salt)],
        Orders=[order(3, 1), order(3, 1, **salt)],
    )
