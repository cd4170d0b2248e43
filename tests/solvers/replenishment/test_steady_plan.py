"""The next week's orders stay unless there is news, and each change names its news."""

from dataclasses import replace
from pathlib import Path

import pytest

from io_excel.jobs.actions import apply_action
from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.solve import solve
from solvers.core.options import RunOptions
from solvers.core.run import Run
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.declarations import ADVANCE
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.basis import read_basis
from solvers.models.replenishment.problem.plan import EditedSchedule
from solvers.models.replenishment.strategies.auto import _first_plans
from solvers.models.replenishment.strategies.state import SearchState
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

SELLERS = {"Flour": "Mill", "Rye": "Mill", "Salt": "Mine"}


def offers(**mill):
    more = {"Mill": mill, "Mine": {}}
    return [offer(Material=m, Supplier=s, Order_cost=5, **more[s]) for m, s in SELLERS.items()]


def needs(flour_on_day_9=20):
    days = [(m, on) for m in SELLERS for on in (3, 6, 9, 12)]
    return [
        need(on, flour_on_day_9 * ((m, on) == ("Flour", 9)) or 20, Material=m) for m, on in days
    ]


def yesterday(settings=None, **tables):
    """A plan with its basis. It has an order for each need, where fewer would save fees."""
    rows = [
        order(on, 1, Material=m, Supplier=s) for m, s in SELLERS.items() for on in (2, 4, 8, 11)
    ]
    usual = {
        "Materials": [flour(Material=name, Unit="kg") for name in SELLERS],
        "Warehouses": [{"Warehouse": "Bakery", "Role": "main", "Holding cost": 0.02}],
        "Offers": offers(),
        "Requirements": needs(),
        "Orders": rows,
    }
    book = book_of({"Planning": "rolling", "Days": 14, **(settings or {})}, **usual | tables)
    plant = prepared(book)
    return replace(book, unlisted=MODEL.plan_record(book, plant, MODEL.own_plan(plant)))


def first_week_changes(book):
    opened = open_book(book, Path("book"))
    front = solve(opened, RunOptions(time_limit=None, steps=4), InlinePool())
    plan = front.plans[MODEL.default_pick(opened.data, front.plans)]
    rows = MODEL.report(opened.data, plan.decisions).table("Changes").frame
    return rows[rows[["Date before", "Date now"]].min(axis=1) < str(day(7))]


def news_of(book):
    news = prepared(book).news
    return {name: news.reasons[n] for n, name in enumerate(SELLERS) if news.firmness[n] == 1}


def test_with_no_news_the_week_stays_although_joining_orders_would_pay():
    assert first_week_changes(yesterday().changed({"Days": 15})).empty
    assert set(first_week_changes(yesterday({"Steady days": 0}))["Material"]) == set(SELLERS)


def test_a_price_rise_moves_only_that_suppliers_materials_and_is_the_reason():
    changes = first_week_changes(yesterday().changed(tables={"Offers": offers(Batch_price=66)}))
    assert set(changes["Material"]) == {"Flour", "Rye"}
    assert set(changes["Reason"]) == {"Batch price in the offer of Mill went from 60 to 66."}
    assert set(changes["Value"] % 66) == {0}


def test_the_first_plans_already_keep_the_week_and_cover_the_days_that_entered_the_horizon():
    book = yesterday(Requirements=[*needs(), need(15, 20)]).changed({"Days": 17})
    plant = prepared(book)
    run = Run(MODEL, plant, RunOptions(None, 1), InlinePool())
    _first_plans(SearchState(run))
    plan = run.archive.plans[MODEL.default_pick(plant, run.archive.plans)]
    assert plan.values[SHORTAGE] == 0 and plan.evaluation.nervousness < 1


def test_under_fixed_only_a_second_run_of_the_same_data_seeks_the_optimum():
    book = yesterday({"Planning": "fixed"})
    assert not first_week_changes(book).empty
    assert first_week_changes(book.changed({"Start date": day(1)})).empty
    assert first_week_changes(book.changed({"Days": 15})).empty
    dearer = first_week_changes(book.changed(tables={"Offers": offers(Batch_price=66)}))
    assert set(dearer["Material"]) == {"Flour", "Rye"}


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        ({"Stock": [stock(30)]}, "stock is 30 kg more than expected"),
        ({"Requirements": needs(70)}, "50 kg more is needed by 16 June 2027"),
        # Far less than a day's use, but it would be short.
        ({"Requirements": [*needs(), need(3, 0.5)]}, "0.5 kg more is needed by 10 June 2027"),
        ({"Open orders": [open_order(5, 40)]}, "40 kg more arrives by 12 June 2027"),
        ({"Open orders": [open_order(-1, 2)]}, "2 kg on order is overdue"),
        (
            {"Offers": [*offers(), offer(Supplier="Shop")]},
            "the offer of Shop is new",
        ),
        (
            {
                "Materials": [
                    flour(Material=m, Unit="kg", Shelf_life=9 if m == "Flour" else None)
                    for m in SELLERS
                ]
            },
            "Shelf life in its row of Materials went from blank to 9",
        ),
    ],
)
def test_each_kind_of_news_frees_its_material_alone(tables, reason):
    found = news_of(yesterday().changed(tables=tables))
    assert list(found) == ["Flour"] and found["Flour"].startswith(reason)


def test_a_material_that_the_last_plan_left_short_is_bought_again():
    book = yesterday()
    changes = first_week_changes(yesterday(Orders=book.frames["Orders"].drop(index=1)))
    assert set(changes["Material"]) == {"Flour"}
    assert set(changes["Reason"]) == {"The last plan leaves it short from 13 June 2027."}


def test_a_delivery_that_is_put_off_is_told_as_such():
    book = yesterday(Open_orders=[open_order(5, 40)])
    later = book.changed(tables={"Open orders": [open_order(8, 40)]})
    assert news_of(later) == {"Flour": "40 kg arrives later than 12 June 2027"}
    book = yesterday(Open_orders=[open_order(0, 40)])
    later = book.changed({"Start date": day(1)}, {"Open orders": [open_order(8, 40)]})
    assert news_of(later) == {"Flour": "40 kg that was due has been put off to 15 June 2027"}


def test_a_line_that_the_buyer_set_is_news_for_its_material():
    book = replace(yesterday(), unlisted="")
    plant = prepared(book)
    own = MODEL.own_plan(plant)
    edited = EditedSchedule(own.orders, own.transfers, {}, frozenset(), frozenset({(2, 2)}))
    found = news_of(replace(book, unlisted=MODEL.plan_record(book, plant, edited)))
    assert found == {"Salt": "you changed one of its orders in the last plan"}


def test_a_need_far_ahead_is_not_given_as_the_reason_for_an_early_change():
    book = yesterday({"Steady days": 0, "Days": 60}, Requirements=[*needs(), need(58, 1)])
    changes = first_week_changes(book.changed(tables={"Requirements": [*needs(), need(58, 2)]}))
    assert set(changes["Reason"]) == {"No news, but it suits this plan better."}


def test_terms_reach_the_materials_that_they_concern_and_the_order_of_rows_is_no_news():
    book = yesterday()
    terms = book.changed(tables={"Supplier terms": [{"Supplier": "Mine", "Freight": 9}]})
    assert list(news_of(terms)) == ["Salt"]
    assert list(news_of(book.changed({"Safety days": 2}))) == list(SELLERS)
    assert not news_of(book.changed(tables={"Offers": offers(Batch_price=60.1)[::-1]}))


@pytest.mark.parametrize(("step", "news"), [(-5, [[], ["Flour"]]), (15, [[], []])])
def test_small_losses_add_up_until_they_are_news_and_small_gains_do_not(step, news):
    book, seen = yesterday(Stock=[stock(100)]), []
    for mornings in (1, 2):
        book = book.changed(tables={"Stock": [stock(100 + mornings * step)]})
        plant = prepared(book)
        seen.append(list(news_of(book)))
        book = replace(book, unlisted=MODEL.plan_record(book, plant, MODEL.own_plan(plant)))
    assert seen == news


def test_a_slow_order_that_was_just_placed_as_planned_is_not_expedited():
    slow = offer(Supplier="Dock", Batch_price=30, Lead_time=9)
    placed = {"Offers": [*offers(), slow], "Open_orders": [open_order(8, 20, Supplier="Dock")]}
    book = yesterday(**placed)

    def calls(book):
        plant = prepared(book)
        table = MODEL.report(plant, MODEL.own_plan(plant)).table("Open orders to chase")
        return table.frame["Action"].tolist()

    assert calls(book) == [] and calls(replace(book, unlisted="")) == ["Expedite"]


def test_an_export_and_its_advanced_workbook_keep_the_basis(tmp_path):
    opened = open_book(replace(yesterday(), unlisted=""), Path("book"))
    assert opened.data.news is None
    export_plan(opened, opened.own_plan, None, (), tmp_path / "export.xlsx")
    apply_action(opened, ADVANCE, opened.own_plan, {"To": day(4)}, tmp_path / "later.xlsx")
    for name in ("export.xlsx", "later.xlsx"):
        news = open_workbook(tmp_path / name).data.news
        assert news.steady_days == 7 and not any(news.reasons) and (news.firmness > 1).all()


def test_a_damaged_basis_counts_as_none():
    text = yesterday().unlisted
    assert read_basis(text) is not None
    for damaged in ("", text[:-40], text[:-30] + "A" * 30, text + "é"):
        assert read_basis(damaged) is None
