"""A buyer's changes to today's lines, on plans worked by hand."""

import pytest

from io_excel.jobs.editing import plan_as_edit, score_edited_plan
from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.orders import plan_orders
from io_excel.jobs.solve import solve
from solvers.core.edits import apply_edit
from solvers.core.line_editing import LineChange, LineKey, Rounding
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal, Severity
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.editing import lines
from solvers.models.replenishment.problem.axes import AVOIDABLE
from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
    day,
    flour,
    need,
    offer,
    order,
    plant_of,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.reports import rows

EDITING = MODEL.line_editing


class Buyer:
    def __init__(self, settings=None, **tables):
        self.opened = opened = open_book(book_of(settings, **tables), "bakery.xlsx")
        self.data, self.first = opened.data, opened.own_plan
        self.book = apply_edit(opened.book, plan_as_edit(opened, self.first))

    def enter(self, quantity, warehouse="Bakery", supplier="Mill"):
        line = LineKey(day(0), supplier, "Flour", 20, warehouse)
        made = EDITING.change(self.data, self.book, [LineChange(line, quantity)])
        self.book = apply_edit(self.book, made.edit)
        self.plan = score_edited_plan(self.opened, self.book, "Plan")[0]
        return made

    def rows(self, table, *columns):
        return rows(MODEL.report(self.data, self.plan.decisions), table, *columns)


def test_a_quantity_is_rounded_to_the_pack_and_the_offers_limits():
    buyer = Buyer(Offers=[offer(Minimum_batches=2, Maximum_batches=5)], Orders=[order(0, 3)])
    for typed, quantity, rounding in (
        (61, 80, Rounding.PACK),
        (1e-12, 40, Rounding.MINIMUM),
        (500, 100, Rounding.MAXIMUM),
        (0, 0, Rounding.NONE),
        (60, 60, Rounding.NONE),
    ):
        made = buyer.enter(typed)
        assert (made.quantities, made.roundings) == ((quantity,), (rounding,))
    assert buyer.rows("Orders", "Quantity", "Locked") == [(60, True)]
    with pytest.raises(Refusal, match="smaller quantity"):
        buyer.enter(1e30)


def test_a_locked_and_frozen_line_can_be_changed_and_keeps_its_reference():
    placed = [order(0, 2, Locked=True, Reference="PO 7"), order(0, 1), order(2, 1, Reference="X")]
    buyer = Buyer({"Frozen days": 1}, Orders=placed)
    buyer.enter(80)
    assert not buyer.plan.evaluation.broken_rules
    assert buyer.rows("Orders", "Quantity", "Locked", "Reference") == [
        (80, True, "PO 7"),
        (20, False, "X"),
    ]
    assert buyer.rows("Attention", "Matter", "At stake", "Details") == [
        ("Resized order", 60, "It was 60 on 7 June 2027. You changed it.")
    ]


def test_transfers_shrink_with_their_delivery_and_come_back_with_it(monkeypatch):
    monkeypatch.setattr(lines, "planned_again", lambda plant, plan, *_: plan)
    buyer = Buyer(
        Materials=[flour(Transfer_multiple=10)],
        Warehouses=with_barn(),
        Orders=[order(0, 3, "Barn")],
        Transfers=[transfer(3, 50)],
    )
    assert buyer.enter(20, "Barn").transfers == 1
    assert buyer.rows("Transfers", "Date", "Quantity") == [(day(3), 20)]
    assert not buyer.plan.evaluation.broken_rules
    (short,) = EDITING.shortages(buyer.data, buyer.first.decisions, buyer.plan.decisions)
    assert (short.first_day, short.quantity, short.order_by) == (day(4), 25, day(3))

    buyer.enter(60, "Barn")
    assert buyer.rows("Transfers", "Date", "Quantity") == [(day(3), 20), (day(4), 30)]
    assert not EDITING.shortages(buyer.data, buyer.first.decisions, buyer.plan.decisions)


def test_later_orders_make_up_for_a_dropped_line_and_other_materials_stay():
    buyer = Buyer(
        {"Planning": "rolling", "Days": 4},
        Materials=[flour(), flour(Material="Salt")],
        Offers=[offer(), offer(Material="Salt")],
        Requirements=[need(2, 20), need(7, 20), need(4, 20, Material="Salt")],
        Orders=[order(0, 1), order(1, 1, Material="Salt")],
    )
    salt_held = 20 * 0.5 * 2
    assert buyer.first.values[AVOIDABLE] == 20 * 0.5 + salt_held
    assert buyer.enter(0).later_orders == 1
    assert buyer.plan.values[AVOIDABLE] == salt_held
    assert buyer.rows("Orders", "Material", "Order date", "Quantity", "Locked") == [
        ("Flour", day(1), 20, False),
        ("Salt", day(1), 20, False),
    ]


def test_exports_keep_a_dropped_line_closed_and_it_is_no_order(tmp_path):
    buyer = Buyer(Offers=[offer(Lead_time=4)], Orders=[order(0, 3)])
    buyer.enter(0)
    opened, plan = buyer.opened, buyer.plan
    for name in ("first.xlsx", "second.xlsx"):
        export_plan(opened, plan, None, (), tmp_path / name)
        opened = open_workbook(tmp_path / name)
        assert not [each for each in opened.problems if each.severity is not Severity.NOTE]
        plan = solve(opened, RunOptions(steps=1), InlinePool()).plans[0]
        assert not plan_orders(opened, plan).due(None)
        assert (0,) not in rows(MODEL.report(opened.data, plan.decisions), "Orders", "Quantity")
    assert apply_edit(opened.book, plan_as_edit(opened, plan)).table("Orders")["Batches"].min() == 0


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("quantity", [0, 20])
def test_a_search_adds_nothing_to_an_edited_line(method, quantity):
    offers = [offer(Lead_time=4), offer(Supplier="Farm", Batch_price=90)]
    buyer = Buyer(Offers=offers, Orders=[order(0, 3)])
    buyer.enter(quantity)
    opened = open_book(buyer.book, "bakery.xlsx")
    front = solve(opened, RunOptions(steps=1, method=method), InlinePool())
    assert front.plans
    for plan in front.plans:
        due = MODEL.purchasing(opened.data, plan.decisions).due()
        assert sum(x.lines[0].quantity for x in due if x.supplier == "Mill") == quantity


def split_line(*placed):
    """The mill sells at least 4 batches of 20 on a line."""
    main, barn = with_barn()
    warehouses = [main, barn, barn | {"Warehouse": "Shed"}]
    return Buyer(Offers=[offer(Minimum_batches=4)], Warehouses=warehouses, Orders=list(placed))


@pytest.mark.parametrize(
    ("in_barn", "typed", "warehouse", "expected"),
    [
        (2, 100, "Shed", {"Shed": 100, "Barn": 40}),
        (2, 40, "Shed", {"Shed": 40, "Barn": 40}),
        (2, 20, "Shed", {"Shed": 40, "Barn": 40}),
        (2, 0, "Barn", {"Shed": 80}),
        (0, 20, "Barn", {"Shed": 80, "Barn": 20}),
    ],
    ids=["raised", "minimum with both", "rounded up to it", "one dropped", "one added"],
)
def test_the_other_warehouses_row_stays_and_counts(in_barn, typed, warehouse, expected):
    buyer = split_line(order(0, 4, "Shed"), *[order(0, in_barn, "Barn")] * bool(in_barn))
    buyer.enter(typed, warehouse)
    opened = open_book(buyer.book, "bakery.xlsx")
    searched = solve(opened, RunOptions(steps=1), InlinePool()).plans[0]
    for data, plan in ((buyer.data, buyer.plan), (opened.data, searched)):
        assert not plan.evaluation.broken_rules
        (due,) = MODEL.purchasing(data, plan.decisions).due()
        assert {line.warehouse: line.quantity for line in due.lines} == expected


def test_a_drop_may_take_a_whole_split_line_but_not_leave_it_below_the_minimum():
    buyer = split_line(order(0, 3, "Shed"), order(0, 2, "Barn"))
    with pytest.raises(Refusal, match="leave 40 of Flour for Barn, and the offer's minimum is 80"):
        buyer.enter(0, "Shed")
    both = [LineChange(LineKey(day(0), "Mill", "Flour", 20, x), 0) for x in ("Shed", "Barn")]
    book = apply_edit(buyer.book, EDITING.change(buyer.data, buyer.book, both).edit)
    plan = score_edited_plan(buyer.opened, book, "Plan")[0]
    assert not plan.evaluation.broken_rules and not plan_orders(buyer.opened, plan).due(None)


def test_adding_to_a_closed_line_breaks_a_rule():
    plant = plant_of(Orders=[order(0, 0, Locked=True), order(0, 3), order(1, 1)])
    (broken,) = MODEL.evaluate(plant, plant.current).broken_rules
    assert (broken.rule, broken.row) == ("Locked", 1)


def test_offers_give_their_minimum_and_their_price_breaks():
    offers = [
        offer(Minimum_batches=2),
        offer(From_quantity=100, Batch_price=50),
        offer(Supplier="Farm", Valid_from=day(1)),
    ]
    (mill,) = EDITING.offers(plant_of(Offers=offers))
    assert mill.prices == ((40, 3), (100, 2.5))
    assert (mill.next_break(80), mill.next_break(100)) == ((100, 2.5), None)
