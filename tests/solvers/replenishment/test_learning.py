"""What Receipts and Usage teach, and how plans and reports take it."""

import datetime as dt

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from benchmarks import lead_times
from solvers.core.edits import apply_edit
from solvers.core.problems import ASSUMED
from solvers.decision.what_if import what_if_templates
from solvers.models.replenishment.analysis.explain.reason import reason
from solvers.models.replenishment.analysis.stress.scenarios import ScenarioSampler
from solvers.models.replenishment.problem.draws import days_late, use_factors
from solvers.models.replenishment.problem.expectation import Expectation
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.reference.mrp_settings import mrp_settings
from tests.shared import shared_file
from tests.solvers.replenishment.pasts import receipts, usage
from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
    day,
    flour,
    need,
    offer,
    order,
    plant_of,
    prepared,
    problems_of,
)

ROLLING = {"Planning": "rolling", "Days": 40}
TEN_DAYS = [offer(Lead_time=10)]
DAILY = [need(number, 100) for number in range(40)]
LUCK = (np.arange(1000) + 0.5) / 1000


def late(plant, levels=(0.05, 0.5, 0.95), of=0):
    return days_late(plant, of, np.array(levels)).tolist()


def learned(rows, settings=None, offers=TEN_DAYS, **tables):
    return plant_of(ROLLING | (settings or {}), Offers=offers, Receipts=rows, **tables)


def use_of(rows, **tables):
    return plant_of(ROLLING, Usage=rows, Requirements=DAILY, **tables)


def test_lateness_keeps_its_bias_and_its_long_tail():
    true = stats.gamma(1.2, loc=-2, scale=4)
    plant = learned(receipts(np.rint(10 + true.ppf(np.random.default_rng(1).permutation(LUCK)))))
    levels = [0.02, 0.5, 0.9, 0.99]
    assert late(plant, levels) == pytest.approx(true.ppf(levels), abs=1, rel=0.15)


def test_a_supplier_that_is_always_on_time_needs_no_buffer():
    assert not learned(receipts([10] * 40)).offers.lead_time_deviation.any()


def test_few_rows_lean_on_the_supplier_and_then_on_the_plant():
    codes = ["Flour", "Rye", "Oats", "Salt"]
    offers = [offer(Material=code, Lead_time=10) for code in codes[:3]]
    offers += [offer(Material="Salt", Lead_time=25), offer(Supplier="New", Lead_time=10)]
    offers += [offer(Material=code, Supplier="Farm", Lead_time=10) for code in codes[:2]]
    rows = [
        row
        for code in codes[:2]
        for row in receipts([14, 16, 18] * 10, code) + receipts([9, 10, 11] * 10, code, "Farm")
    ]
    materials = [flour(Material=code) for code in codes]
    plant = learned(rows + receipts([11], "Oats"), offers=offers, Materials=materials)
    medians = [late(plant, [0.5], of)[0] for of in range(6)]
    flour_, _, oats, salt, new, farm = medians
    assert (flour_, farm) == (6, 0) and 3 <= oats <= 5 and 0 < new < 6
    assert 8 <= salt <= 13, "a longer lead time is missed by more"


def among_others(taken):
    """Mill's rows are for four materials, beside those of three suppliers that stray by days."""
    codes, random = ["Flour", "Rye", "Oats", "Salt"], np.random.default_rng(3)
    past = {name: np.rint(random.normal(10, 3, 140)) for name in "ABC"} | {"Mill": taken}
    pairs = [(name, at, code) for name in reversed(past) for at, code in enumerate(codes)]
    return learned(
        [row for name, at, code in pairs for row in receipts(past[name][at::4], code, name)],
        offers=[offer(Material=code, Supplier=name, Lead_time=10) for name, _, code in pairs],
        Materials=[flour(Material=code) for code in codes],
    )


@pytest.mark.parametrize("rows", [60, 140])
def test_a_long_tail_of_one_supplier_is_not_cut_to_the_plants(rows):
    random = np.random.default_rng(4)
    delays = np.r_[np.linspace(15, 35, rows // 10), random.normal(0, 1, rows - rows // 10)].round()
    plant = among_others(10 + random.permutation(delays))
    drawn = days_late(plant, np.flatnonzero(plant.offers.supplier == "Mill")[:, None], LUCK)
    assert np.quantile(drawn, 0.95) == pytest.approx(np.quantile(delays, 0.95), rel=0.2)
    assert drawn.mean() == pytest.approx(delays.mean(), abs=0.6)


def test_a_steady_supplier_borrows_no_spread():
    assert late(among_others([10] * 140), [0.001, 0.999]) == [0, 0]
    assert late(among_others([15] * 140), [0.001, 0.999]) == [5, 5]


def test_one_stray_delivery_makes_no_endless_tail():
    usual, rarest = late(among_others([10] * 70 + [30] + [10] * 69), [0.9, 0.999])
    assert usual == 0 < rarest <= 40


def test_recent_rows_count_for_more():
    old, recent = receipts([20] * 40, last=-1200), receipts([10] * 40)
    assert late(learned(old + recent), [0.5]) == pytest.approx([0], abs=1)


def test_a_due_date_is_what_counts():
    rows = [row | {"Due date": row["Received date"]} for row in receipts([30] * 30)]
    assert late(learned(rows)) == [0, 0, 0]


def test_a_weekend_is_no_lateness():
    fridays = [-3 - 7 * week for week in range(1, 30)]
    rows = [row for ordered in fridays for row in receipts([3], last=ordered + 3)]
    week = {"Working days": "Mon-Fri"}
    assert late(learned(rows, week, [offer(Lead_time=1)])) == [0, 0, 0]
    in_working_days = [offer(Lead_time=None) | {"Lead time (working days)": 0}]
    assert late(learned(rows, week, in_working_days), [0.5]) == [1]


def on_open_days(taken):
    """Orders of every weekday. What is ready on a weekend comes on Monday."""
    placed = [number for number in range(-400, -40) if day(number).weekday() < 5]
    ready = zip(placed, np.add(placed, np.resize(taken, len(placed))).tolist(), strict=True)
    came = [(at, due + {5: 2, 6: 1}.get(day(due).weekday(), 0)) for at, due in ready]
    return [receipts([end - at], last=end)[0] for at, end in came]


@pytest.mark.parametrize("delay", [-3, 0, 1, 5])
def test_the_wait_for_monday_is_not_learned_as_spread(delay):
    plant = learned(on_open_days([10 + delay]), {"Working days": "Mon-Fri"})
    assert late(plant, [0.001, 0.999]) == [delay, delay]


def test_the_parts_of_an_order_count_by_their_quantities():
    rows = []
    for number in range(60):
        whole = receipts([10], last=-30 - number, Reference=f"P{number}", Quantity=98)[0]
        rows += [whole, whole | {"Received date": day(-20 - number), "Quantity": 2}]
    assert late(learned(rows), [0.6]) == [0]
    assert late(learned([row | {"Reference": None} for row in rows]), [0.8])[0] >= 7


def test_a_typed_deviation_wins_even_if_it_is_zero():
    tables = {"Receipts": receipts([15] * 30), "Usage": usage([150] * 30)}
    typed = {"Offers": [offer(Lead_time=10, Lead_time_deviation=0)]}
    typed["Materials"] = [flour(Demand_deviation=0.1)]
    plant = plant_of(ROLLING, **tables, **typed)
    assert late(plant) == [0, 0, 0] and plant.rolling.use.mean == pytest.approx([1])
    said = [each.message for each in problems_of(ROLLING, **tables, **typed)]
    assert sum("counts in place of" in each for each in said) == 2
    as_exported = plant_of(ROLLING | {"Demand deviation": 0.0}, **tables)
    assert as_exported.rolling.use.mean == pytest.approx([1.5], abs=0.01)
    for_all = ROLLING | {"Demand deviation": 0.1}
    assert plant_of(for_all, **tables).rolling.use.mean == pytest.approx([1])
    assert any("nothing is learned from Usage" in p.message for p in problems_of(for_all, **tables))


def test_rows_that_cannot_count_are_named_and_left_out():
    rows = receipts([-1, 400]) + receipts([50], last=3) + receipts([50], supplier="Gone")
    rows += receipts([50], material="Old") + receipts([50], Quantity=-5) + receipts([12] * 30)
    problems = problems_of(ROLLING, Offers=TEN_DAYS, Receipts=rows)
    named = {each.place.row: each.severity for each in problems if each.place.table == "Receipts"}
    assert named == dict(enumerate(["warning"] * 2 + ["note"] * 4))
    assert [each.message for each in problems if each.group == ASSUMED] == [
        "going by its 30 rows in Receipts, Flour from Mill usually takes 12 days, and at most 12 "
        "in 19 cases of 20. Its lead time is 10."
    ]


def warned(table, rows, **tables):
    problems = problems_of(ROLLING, **{table: rows}, **tables)
    return {(p.place.row, p.place.column) for p in problems
            if p.place.table == table and p.severity == "warning"}  # fmt: skip


@pytest.mark.parametrize(
    ("column", "date"),
    [("Due date", dt.date(9999, 12, 31)), ("Due date", day(364)), ("Order date", day(-376)),
     ("Order date", dt.date(1900, 1, 1)), ("Due date", day(-366))],
)  # fmt: skip
@pytest.mark.parametrize("others", [1, 30])
def test_a_date_in_a_wrong_year_is_named_and_changes_no_figure(column, date, others):
    rows = [row | {"Due date": row["Received date"]} for row in receipts([10] * (others + 1))]
    rows[0][column] = date
    assert warned("Receipts", rows, Offers=TEN_DAYS) == {(0, column)}
    assert reliability(rows, "fixed")[["Promised lead time", "Real lead time"]].tolist() == [10, 10]


def test_call_offs_from_an_old_order_are_kept():
    rows = [row | {"Due date": row["Received date"]} for row in receipts(range(400, 700, 30))]
    assert not warned("Receipts", rows, Offers=TEN_DAYS)


@pytest.mark.parametrize(
    ("planned", "used", "named"),
    [(99999, 50, "Planned"), (-99999, 50, "Planned"), (50, -99999, "Used"), (900, 50, None),
     (99999, 99999, None), (50, 950, None)],
)  # fmt: skip
def test_no_single_row_of_use_decides(planned, used, named):
    rows = usage([used] + [55] * 85, [planned] + [50] * 85)
    assert warned("Usage", rows) == ({(0, named)} if named else set())
    assert use_of(rows).rolling.use.mean == pytest.approx(1.1, abs=0.01 if named else 0.1)


@pytest.mark.parametrize("rows", [0, 1, 2])
def test_next_to_no_history_still_gives_a_plant(rows):
    past = (
        receipts([-1, 12, 12][: rows + 1]),
        usage([0, 120, 0][: rows + 1], [0, 100, 100][: rows + 1]),
    )
    plant = learned(past[0], Usage=past[1])
    assert np.isfinite(plant.rolling.still_to_come).all()
    assert np.isfinite(plant.rolling.use_variance).all()


def test_a_supplier_that_is_always_late_is_planned_for_everywhere():
    tables = {"Offers": TEN_DAYS, "Receipts": receipts([14] * 40), "Requirements": [need(20, 40)]}
    book = book_of(ROLLING, Orders=[order(10, 2)], **tables)
    plant = prepared(book)
    chance = Expectation(simulate(plant, plant.current)).chance_of_backlog[0]
    assert np.flatnonzero(chance).tolist() == [20, 21, 22, 23]
    assert set(ScenarioSampler(book, plant, 50, 0).arrivals(plant.current.orders).flat) == {24}
    assert np.flatnonzero(mrp_settings(plant).buffer[0]).tolist() == [16, 17, 18, 19]
    assert "one in twenty is 4 days late" in reason(plant, plant.current, 0).summary

    fixed = book.changed({"Planning": "fixed"})
    assert set(
        ScenarioSampler(fixed, prepared(fixed), 5, 0).arrivals(plant.current.orders).flat
    ) == {20}


def test_history_does_not_undo_the_what_if_of_a_late_supplier():
    book = book_of(ROLLING, Offers=TEN_DAYS, Receipts=receipts([12] * 30))
    edit = next(what_if_templates(book)).edit(book, {"Supplier": "Mill", "Days late": 5})
    plant = prepared(apply_edit(book, edit))
    assert plant.offers.lead_time[0] + late(plant, [0.5])[0] == 17


def test_use_keeps_its_bias_and_its_long_tail():
    true = stats.lognorm(0.4, scale=1.1)
    plant = use_of(usage(100 * true.ppf(np.random.default_rng(1).permutation(LUCK))))
    factors = use_factors(plant, np.array([[[0.05]], [[0.5]], [[0.99]]])).ravel()
    assert factors == pytest.approx(true.ppf([0.05, 0.5, 0.99]), rel=0.08)
    assert plant.rolling.extra_use[0, 0] == pytest.approx(100 * (true.mean() - 1), abs=2)


def test_use_that_only_slips_by_a_day_is_no_error_and_unplanned_use_is_one():
    planned = [100, 0, 0, 0] * 30
    assert not use_of(usage([0, 100, 0, 0] * 30, planned)).rolling.use_variance.any()
    assert use_of(usage([100, 20, 0, 0] * 30, planned)).rolling.use.mean == pytest.approx(1.2, 0.01)


def test_issues_may_be_listed_with_a_minus_sign():
    assert use_of(usage([-120] * 40)).rolling.use.mean == pytest.approx(1.2, 0.01)


def test_errors_that_last_widen_the_buffer_as_much_as_the_draws_do():
    random = np.random.default_rng(2)
    errors = lfilter([0.6], [1, -0.8], random.standard_normal(700))
    lasting, fresh = (
        use_of(usage(100 + 15 * each), Offers=TEN_DAYS)
        for each in (errors, random.permutation(errors))
    )
    assert lasting.rolling.use.persistence == pytest.approx(0.8, abs=0.08)
    assert not fresh.rolling.use.persistence.any()
    drawn = 100 * use_factors(lasting, random.random((4000, 1, 11))).sum(axis=2)
    assert lasting.rolling.use_variance[0, -1] == pytest.approx(drawn.var(), rel=0.25)
    assert lasting.rolling.use_variance[0, -1] > 4 * fresh.rolling.use_variance[0, -1]


def report_of(rows, settings):
    needs, orders = [need(n, 100) for n in (20, 39)], [order(0, 5), order(19, 5)]
    plant = learned(rows, settings, Requirements=needs, Orders=orders)
    return MODEL.report(plant, plant.current)


def reliability(rows, planning="rolling"):
    return report_of(rows, {"Planning": planning}).table("Supplier reliability").frame.iloc[0]


@pytest.mark.parametrize("taken", [[10], [15], [4, 7, 10, 8]])
@pytest.mark.parametrize("rows", [4, 200])
def test_a_supplier_that_is_never_late_or_always_alike_is_not_charged(taken, rows):
    report = report_of(on_open_days(taken)[:rows], {"Working days": "Mon-Fri"})
    table = report.table("Supplier reliability").frame
    assert table.columns[1] == "Lateness cost a year" and table.iloc[0, 1] == 0
    chart = next(each for each in report.charts if each.title == "Real lead times")
    assert chart.frame["Late"].any() == (taken == [15])


def test_early_deliveries_add_nothing_to_the_cost_of_late_ones():
    on_time, early = (
        reliability(receipts([usual, 10, 10, 13] * 50))["Lateness cost a year"] for usual in (10, 2)
    )
    assert 0 < early < 1.3 * on_time


def test_reliability_gives_plain_means_of_the_rows():
    assert reliability(receipts([8, 10, 11, 19]), "fixed").to_dict() == {
        "Supplier": "Mill",
        "Promised lead time": 10,
        "Real lead time": 12,
        "On time": 0.5,
        "Receipts": 4,
    }


def test_lateness_costs_by_its_spread_and_not_by_a_bias_that_plans_allow_for():
    steady, loose, wild = (
        reliability(receipts(taken * 20) * 10) for taken in ([14], [9, 10, 10, 12], [6, 10, 10, 18])
    )
    cost = "Lateness cost a year"
    assert steady[cost] == 0 < 2 * loose[cost] < wild[cost]
    assert wild[cost] == pytest.approx(wild["Holding a year"] + wild["Shortage a year"])
    # A unit is worth 3, and costs 0.5 a night to hold. The plant uses 200 in 40 days.
    assert wild["Holding a year"] == pytest.approx(wild["Buffer value"] / 3 * 0.5 * 365, rel=1e-3)
    # With one order for each need, the cost is that of the best number of days to order ahead.
    spare = np.arange(20)[:, None] - np.array([[[-4, 0, 0, 8]], [[-4, 0, 0, 0]]])
    as_it_is, never_late = np.maximum(0.5 * spare, -50 * spare).mean(axis=2).min(axis=1)
    assert wild[cost] == pytest.approx(200 / 40 * 365 * (as_it_is - never_late), rel=0.1)
    assert wild["Spend a year"] == 200 / 40 * 365 * 3


def test_real_deliveries_are_foretold_better_than_by_simpler_curves():
    losses = lead_times.compare(shared_file("cases/receipts-scms.csv")).filter(like="Loss")
    assert (losses.iloc[0] < losses.iloc[1:].min()).all()
