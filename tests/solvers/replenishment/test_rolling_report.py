"""The comparison with plain MRP, the alerts, and every report under rolling planning."""

from statistics import NormalDist

import numpy as np
import pytest

from solvers.models.replenishment.analysis.stress.report import report as stress_report
from solvers.models.replenishment.analysis.stress.scenarios import ScenarioSampler
from solvers.models.replenishment.analysis.stress.trial import try_plan
from solvers.models.replenishment.problem.axes import AVOIDABLE, SERVICE
from solvers.models.replenishment.problem.evaluate import avoidable_cost
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.reference.mrp import plain_mrp
from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
    day,
    flour,
    need,
    offer,
    open_order,
    order,
    plant_of,
    prepared,
    stock,
)
from tests.solvers.replenishment.random_plants import random_book
from tests.solvers.replenishment.reports import ROLLING, figures, report_of, rows

BELOW = NormalDist().cdf
UNCERTAIN = ROLLING | {"Demand deviation": 0.2}


def plan_of(days, batches):
    return Schedule(Orders.of([0] * len(days), days, [0] * len(days), batches), Transfers.of())


def stressed(book, schedule=None, runs=4000):
    plant = prepared(book)
    schedule = schedule or plant.current or Schedule.empty()
    *_, trial = try_plan(ScenarioSampler(book, plant, runs, 0), schedule)
    return stress_report(trial)


@pytest.mark.parametrize("later", [[], [need(20, 90)]], ids=["unknown use", "later need"])
def test_what_plain_mrp_has_left_over_is_never_a_saving(later):
    """It buys a sack of 100 for a need of 10. This plan pays 10 more for a small one, and so holds
    90 less for four days."""
    report = report_of(
        Offers=[offer(Batch_size=100, Batch_price=300), offer(Batch_size=10, Batch_price=40)],
        Requirements=[need(4, 10), *later],
        Orders=[order(3, 1, Batch_size=10)],
    )
    shown = figures(report)
    assert shown["Saving against plain MRP"] == shown["Saving in money to be paid"] == 180 - 10
    assert shown["Avoidable cost of plain MRP"] == 180 + 270 * (not later)
    assert rows(report, "Avoidable cost", "Saving")[-1] == (170,)


@pytest.mark.parametrize("settings", [{}, UNCERTAIN | {"Days": 4}], ids=["fixed", "rolling"])
@pytest.mark.parametrize("seed", [1, 3, 7, 11, 15])
def test_the_parts_add_up_and_every_report_can_be_made(seed, settings):
    book = random_book(seed).changed(settings)
    plant = prepared(book)
    mrp = plain_mrp(plant)
    plan = Schedule(mrp.orders + mrp.orders[mrp.orders.row < 0], mrp.transfers)
    report = MODEL.report(plant, plan)
    table = report.table("Avoidable cost").frame.set_index("Part").loc[:"Avoidable cost"]
    assert table.iloc[:-1].sum().tolist() == pytest.approx(table.iloc[-1].tolist(), abs=1e-6)
    costs = [avoidable_cost(simulate(plant, each)) for each in (plan, mrp)]
    assert table.iloc[-1, :2].tolist() == pytest.approx(costs)

    orders = report.table("Orders").frame
    again = prepared(book.changed(tables={"Orders": orders}))
    listed = plan.before(plant.horizon).orders
    assert sorted(again.current.before(plant.horizon).orders.contents()) == sorted(
        listed.contents()
    )
    for chart in (*report.charts, *stressed(book, plan, 3).charts):
        assert {chart.x, *chart.series, *chart.guides} <= set(chart.frame)


def test_the_avoidable_cost_is_split_at_the_last_day():
    plant = plant_of(
        ROLLING, Offers=[offer(Order_cost=7)], Requirements=[need(4, 20), need(12, 20)]
    )
    report = MODEL.report(plant, plan_of([2, 9], [1, 1]))
    columns = "Part", "This plan until the last day", "This plan after it"
    assert rows(report, "Avoidable cost", *columns) == [
        ("Cost of ordering", 7, 7),
        ("Holding cost", 10, 20),
        ("Avoidable cost", 17, 27),
    ]
    assert "from 7 June 2027 to 19 June 2027" in report.table("Avoidable cost").help


def test_under_rolling_plain_mrp_holds_a_buffer_and_buys_in_lots():
    tables = {
        "Materials": [flour(Space_per_unit=0.01)],
        "Offers": [offer(Lead_time=6, Lead_time_deviation=2, Order_cost=10)],
        "Stock": [stock(300)],
        "Requirements": [need(on, 20) for on in range(80)],
    }
    plant = plant_of(UNCERTAIN | {"Days": 80}, **tables)
    bare, buffered = plain_mrp(plant_of({"Days": 80}, **tables)), plain_mrp(plant)
    assert len(buffered.orders) < len(bare.orders) / 5
    assert MODEL.evaluate(plant, bare).values[SERVICE] < 0.8
    assert MODEL.evaluate(plant, buffered).values[SERVICE] > 0.99


@pytest.mark.parametrize(("due", "bought"), [(-40, 3), (0, 0)])
def test_plain_mrp_does_not_count_on_an_order_that_is_long_overdue(due, bought):
    plant = plant_of(ROLLING, Open_orders=[open_order(due, 60)])
    assert plain_mrp(plant).orders.batches.sum() == bought
    assert MODEL.evaluate(plant, plain_mrp(plant)).values[SERVICE] == 1


@pytest.mark.parametrize("deviation", [0, 0.2])
def test_plain_mrp_keeps_the_service_level_on_monthly_lumps(deviation):
    plant = plant_of(
        ROLLING | {"Days": 70, "Service level": 0.98, "Demand deviation": deviation},
        Materials=[{"Material": "Flour", "Space per unit": 0.004}],
        Offers=[offer(Lead_time=14, Lead_time_deviation=3, Order_cost=20)],
        Requirements=[need(on, 1000) for on in range(30, 200, 30)],
    )
    assert 0.98 < MODEL.evaluate(plant, plain_mrp(plant)).values[SERVICE] < 0.999


@pytest.mark.parametrize(("lacking", "alerts"), [(0.36, 0), (20, 1)])
def test_a_trivial_shortage_raises_no_alert_and_still_costs(lacking, alerts):
    report = report_of(
        Stock=[stock(100 - lacking)],
        Recipes=[{"Product": "Bread", "Material": "Flour", "Quantity": 100}],
        Production=[{"Date": day(7), "Product": "Bread"}],
        Requirements=[],
    )
    assert len(report.table("Alerts").frame) == figures(report)["Batches at risk"] == alerts
    assert figures(report)["Chosen shortage"] == pytest.approx(lacking * 50)


@pytest.mark.parametrize(("left", "alerts"), [(0.1, 0), (10, 1)])
def test_nor_does_a_trivial_write_off(left, alerts):
    report = report_of(Stock=[stock(45 + left, Expiry_date=day(5))])
    assert len(report.table("Alerts").frame) == alerts


def test_an_order_that_arrives_after_the_last_day_is_listed_like_any_other():
    plant = plant_of(
        ROLLING,
        Offers=[offer(Lead_time=10)],
        Supplier_terms=[{"Supplier": "Mill", "Minimum order value": 60}],
        Requirements=[need(15, 20), need(25, 20)],
    )
    report = MODEL.report(plant, plan_of([4, 15], [1, 1]))
    assert rows(report, "Orders", "Order date", "Need date", "Slack", "Reason") == [
        (day(4), day(15), 1, "Need")
    ]
    assert report.table("Alerts").frame.empty
    why = MODEL.explainers[0].explain(plant, plan_of([4, 15], [1, 1]), 0)
    assert "needed on 22 June 2027: 1 day to spare" in why.summary
    assert "The next best day, 12 June 2027, would cost 10.00 less" in why.summary


@pytest.mark.parametrize(("placed", "missed"), [(2, True), (0, False)])
def test_a_missed_service_level_is_an_alert(placed, missed):
    """The need of day 0 is out of any order's reach, and does not count against the floor."""
    report = report_of(
        ROLLING | {"Service level": 0.98},
        Materials=[{"Material": "Flour"}],
        Offers=[offer(Lead_time_deviation=1)],
        Requirements=[need(0, 5), need(4, 45)],
        Orders=[order(placed, 3)],
    )
    in_time = BELOW(3.5 - placed)
    (row,) = rows(report, "Service by material", "Service level", "Once orders can come", "Floor")
    assert row == pytest.approx((BELOW(-0.5) * (placed == 0) / 2 + in_time / 2, in_time, 0.98))
    assert (("Service level missed",) in rows(report, "Alerts", "Alert")) == missed


def test_why_this_order_speaks_of_avoidable_cost():
    plant = plant_of(UNCERTAIN, Stock=[stock(45)], Orders=[order(3, 1)])
    why = MODEL.explainers[0].explain(plant, plant.current, 0)
    assert "chance of being short on 11 June 2027 would rise from 1.3% to 50.0%" in why.summary
    table = why.tables[1]
    without = table.frame.set_index("Instead").loc["Leave it out"]
    now, then = (MODEL.evaluate(plant, each).values for each in (plant.current, Schedule.empty()))
    assert without["Extra cost"] == pytest.approx(then[AVOIDABLE] - now[AVOIDABLE])
    assert without["Mostly"] == "More shortage cost from deviations"
    assert "avoidable cost" in table.help


def test_advancing_keeps_the_days_and_lists_the_orders_that_come_into_them():
    book = book_of(ROLLING, Requirements=[need(on, 20) for on in (4, 10, 20)])
    later = MODEL.actions[0].apply(
        book, prepared(book), plan_of([3, 9, 19], [1] * 3), {"To": day(4)}
    )
    assert later.setting("Days") == 8
    assert later.table("Orders")["Order date"].dt.date.tolist() == [day(9)]


SERVED = "Service level without planning again"


def test_the_stress_test_rounds_a_delay_to_the_nearest_day():
    book = book_of(ROLLING, Offers=[offer(Lead_time_deviation=2)], Orders=[order(2, 3)])
    assert figures(stressed(book))[SERVED] == pytest.approx(BELOW(1.5 / 2), abs=0.02)
    assert SERVED not in figures(stressed(book.changed({"Planning": "fixed"}), runs=3))


@pytest.mark.parametrize(
    ("due", "in_time"),
    [(3, 1 - BELOW(-1.5 / 2) / BELOW(3.5 / 2)), (-10, 1 - (10 / 11) ** 5)],
    ids=["due", "long overdue"],
)
def test_open_orders_are_late_in_the_stress_test_too(due, in_time):
    book = book_of(
        ROLLING,
        Offers=[offer(Lead_time_deviation=2)],
        Open_orders=[open_order(due, 45, Supplier="Mill", Reference="P1")],
    )
    report = stressed(book)
    assert figures(report)[SERVED] == pytest.approx(in_time, abs=0.02)
    ((reference, chance),) = rows(report, "Orders at risk", "Reference", "Chance of shortage")
    assert (reference, chance) == ("P1", pytest.approx(1 - in_time, abs=0.02))


def test_a_material_has_its_own_demand_deviation_in_the_stress_test():
    book = book_of(UNCERTAIN, Materials=[flour(Demand_deviation=1 / 3)], Stock=[stock(60)])
    assert figures(stressed(book))[SERVED] == pytest.approx(BELOW(1), abs=0.02)
    plant = prepared(book)
    chance = MODEL.post_hoc_metrics[0].set_up(book, plant)(Schedule.empty())
    assert np.isclose(chance, 1 - BELOW(1), atol=0.05)
