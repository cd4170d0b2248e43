"""An earlier export's plan on today's data, and an export whose offers were edited."""

from dataclasses import replace
from pathlib import Path

import pytest

from io_excel.jobs.open import open_book
from io_excel.jobs.previous_plan import PreviousPlan, with_previous_plan
from solvers.core.problem_groups import group_problems
from solvers.core.problems import Problems
from tests.solvers.replenishment.plants import MODEL, book_of, day, offer, open_order, order


def planned(on, batches, **more):
    return order(on, batches, **{"Batch_size": 20, "Arrival_date": day(on + 3), **more})


def coming(on, quantity, number=None, supplier="Mill"):
    return open_order(on, quantity, Supplier=supplier, Reference=number)


@pytest.mark.parametrize(
    ("today", "orders", "known", "now", "left", "not_found"),
    [
        (1, [(0, 2), (4, 2)], [], [coming(3, 40, "71")], [1], []),
        (1, [(0, 2), (4, 2)], [], [coming(6, 40, "71")], [1], []),
        (1, [(0, 2), (4, 3)], [], [coming(3, 20, "71")], [1], []),
        (1, [(0, 1), (0, 2)], [], [coming(3, 60, "71")], [], []),
        (1, [(0, 2), (4, 1)], [], [coming(3, 20, "71"), coming(5, 20, "71")], [1], []),
        (1, [(0, 2), (4, 3)], [], [coming(5, 40, "71"), coming(6, 60, "72")], [], []),
        (1, [(0, 2)], [], [coming(3, 40, "71", "Farm")], [], [0]),
        (1, [(0, 2)], [coming(3, 40, "70")], [coming(3, 40, "070")], [], [0]),
        (1, [(0, 2)], [coming(2, 40, "70")], [coming(5, 40, "70")], [], [0]),
        (1, [(0, 2)], [coming(0, 40, "70")], [coming(3, 40, "70")], [], []),
        (1, [(0, 2)], [coming(3, 40)], [coming(3, 40), coming(3, 40)], [], []),
        (1, [(1, 2)], [], [coming(2, 5, "71")], [0], []),
        (0, [(0, 2), (4, 2)], [], [coming(4, 60, "71")], [1], []),
        (0, [(0, 2)], [coming(3, 40, "70")], [coming(3, 40, "70")], [0], []),
    ],
    ids=[
        *("as planned", "another date", "another quantity", "joined", "split", "one placed early"),
        *("another supplier", "an old order", "an old order that is late", "a call-off"),
        *("no numbers", "a rush order beside today's", "the same day", "the same day, not placed"),
    ],
)
def test_what_was_placed_since_leaves_the_plan(today, orders, known, now, left, not_found):
    rows = [planned(*each) for each in orders]
    previous = book_of(Orders=rows, Open_orders=known)
    book, problems = book_of({"Start date": day(today)}, Orders=rows, Open_orders=now), Problems()
    assert MODEL.carry_over(book, previous, problems)["Orders"].index.tolist() == left
    told = [each.group for each in problems if each.severity != "note"]
    assert told == ["Planned order not found"] * len(not_found)


def test_materials_that_differ_in_leading_zeros_are_kept_apart():
    tables = {
        "Materials": [{"Material": "1"}, {"Material": "01"}],
        "Orders": [planned(0, 2, Material="1"), planned(0, 2, Material="01")],
    }
    book = book_of(Open_orders=[coming(3, 40, "71") | {"Material": "01"}], **tables)
    assert MODEL.carry_over(book, book_of(**tables), Problems())["Orders"].index.tolist() == [0]


def reopened(offers, settings=None, **cells):
    """Three batches of 20 as an export writes them, with edits to Offers or to their cells."""
    written = {"Quantity": 60, "Cost": 180, "Unit_price": 3, "Need_date": day(4), "Slack": 2}
    row = planned(1, 3, **written | {"Arrival_date": day(2)} | cells)
    opened = open_book(book_of(settings, Offers=offers, Orders=[row]), Path())
    return opened, [(each.severity, each.place.column) for each in opened.problems]


@pytest.mark.parametrize(
    ("terms", "batches", "cost", "columns"),
    [
        ({}, 3, 180, []),
        ({"Batch_price": 66}, 3, 198, ["Cost"]),
        ({"Order_cost": 9, "Batch_price": 61}, 3, 192, ["Cost"]),
        ({"Lead_time": 2}, 3, 180, ["Arrival date"]),
        ({"Batch_size": 50, "Batch_price": 150}, 2, 300, ["Batch size", "Cost"]),
        ({"Batch_size": 10, "Batch_price": 30}, 6, 180, ["Batch size"]),
        ({"Supplier": "Farm"}, 0, 0, ["Supplier"]),
    ],
)
def test_an_export_follows_its_edited_offers(terms, batches, cost, columns):
    opened, told = reopened([offer(**terms)])
    assert told == [("warning", column) for column in columns]
    assert opened.own_plan.decisions.orders.batches.sum() == batches
    assert opened.values_by_key(opened.own_plan.values)["order_cost"] == cost


@pytest.mark.parametrize(("locked", "batches"), [(False, 5), (True, 3)])
def test_a_frozen_line_follows_a_new_minimum_unless_it_is_locked(locked, batches):
    opened, _ = reopened([offer(Minimum_batches=5)], {"Frozen days": 2}, Locked=locked)
    assert opened.own_plan.decisions.orders.batches.tolist() == [batches]


@pytest.mark.parametrize(
    ("price", "cells", "told"),
    [
        (60, {"Cost": 170}, ("error", "Cost")),
        (60, {"Arrival_date": day(3)}, ("error", "Arrival date")),
        (60, {"Batch_size": 25}, ("error", "Batch size")),
        (60, {"Goods_value": 170}, ("warning", "Goods value")),
        (66, {"Quantity": 80}, ("error", "Quantity")),
        (66, {"Batches": 4}, ("warning", "Batches")),
    ],
)
def test_an_edit_to_a_derived_cell_is_told_apart(price, cells, told):
    assert reopened([offer(Batch_price=price)], **cells)[1] == [told]


def test_rows_that_no_longer_fit_are_folded_under_their_reasons():
    rows = [planned(on, 2, Material="Rye") for on in range(4)]
    last = PreviousPlan(Path("d2.xlsx"), book_of(Orders=rows), "", None, None)
    problems = Problems()
    with_previous_plan(
        book_of(), replace(last, book=replace(last.book, unlisted="|")), MODEL, problems
    )
    (group,) = group_problems(problems)
    assert group.is_repeat and "Rye is no longer in Materials" in group.title
