import csv
import threading
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from io_excel.jobs.open import open_book
from io_excel.jobs.order_format import save_order_format
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import open_run, save_run
from io_excel.jobs.study import export_study, run_study, upload_cautions
from solvers.core.options import RunOptions
from solvers.core.order_format import OrderFormat
from solvers.core.problems import Refusal
from solvers.core.study import NoPlan
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.analysis.rehearsal import planner, premises
from solvers.models.replenishment.analysis.rehearsal.mrp import Mrp, MrpRules, workbook_rules
from solvers.models.replenishment.analysis.rehearsal.netting import Settings
from solvers.models.replenishment.analysis.rehearsal.outcome import Outcome, outcome_of
from solvers.models.replenishment.analysis.rehearsal.planner import Planner
from solvers.models.replenishment.analysis.rehearsal.play import PlantRun, play
from solvers.models.replenishment.analysis.rehearsal.results import TUNED, Results
from solvers.models.replenishment.analysis.rehearsal.scenario import Scenario, Stream
from solvers.models.replenishment.analysis.rehearsal.settings_trial import SettingsTrial
from solvers.models.replenishment.analysis.rehearsal.setup import set_up
from solvers.models.replenishment.analysis.rehearsal.stages import stages
from solvers.models.replenishment.analysis.rehearsal.tuning import rounded_up
from solvers.models.replenishment.analysis.rehearsal.verdict import verdict
from solvers.models.replenishment.declarations import REHEARSE
from solvers.models.replenishment.problem.plant import MAIN
from solvers.models.replenishment.problem.simulate import simulate
from tests.solvers.replenishment.plants import (
    book_of,
    day,
    flour,
    need,
    offer,
    open_order,
    order,
    prepared,
    stock,
    with_barn,
)
from tests.solvers.replenishment.random_plants import random_book

UNCERTAIN = {"Demand deviation": 0.3}


@pytest.fixture(autouse=True)
def short_tuning(monkeypatch):
    monkeypatch.setattr(
        "solvers.models.replenishment.analysis.rehearsal.setup.LEAST_TUNED_WEEKS", 2
    )
    monkeypatch.setattr(planner, "MOST_REBUILDS", planner.FEWEST_REBUILDS)


def bakery(settings=None, **tables):
    """10 of flour a day for two weeks, from a mill that takes 2 days and charges 30 an order."""
    tables = {
        "Requirements": [need(on, 10) for on in range(14)],
        "Offers": [offer(Batch_size=10, Batch_price=30, Lead_time=2, Order_cost=30)],
        "Stock": [stock(20)],
        **tables,
    }
    return book_of({"Planning": "rolling", "Days": 14, **(settings or {})}, **tables)


def setup_of(book, weeks=2, every=None):
    return set_up(book, prepared(book), weeks, every, 1.0, 0)


def rules(setup, safety=0.0, time=0, supply=7):
    settings = Settings(*(np.array([each]) for each in (safety, time, supply)))
    return MrpRules(settings, setup.plant.tables.safety_stock)


def lived(setup, policy):
    scenario = Scenario(setup, Stream.TEST, 0)
    plan = play(setup, scenario, policy)
    return plan, outcome_of(setup, scenario, plan)


def rehearsed(book, workers=None, stop=None, progress=None, seed=0, **parameters):
    opened = open_book(book, Path("bakery.xlsx"))
    given, options = {"Weeks": 1, "Runs": 2, **parameters}, RunOptions(seed=seed)
    return opened, run_study(
        opened, REHEARSE, given, options, workers or InlinePool(), stop, progress
    )


def test_a_certain_plant_costs_what_one_works_out_by_hand():
    setup = setup_of(bakery())
    _, outcome = lived(setup, Mrp(setup, rules(setup)))
    # Each week one order for 30, and 60 + 50 + ... + 0 units held for a night at 0.5.
    assert outcome.costs.tolist() == [2 * 30, 2 * 105, 0, 0, 0, 0, 0]
    assert (outcome.service_level, outcome.stock_value, outcome.purchase_orders) == (1, 90, 2)


def test_a_shortage_that_no_policy_can_prevent_does_not_count():
    setup = setup_of(bakery(Offers=[]))
    assert lived(setup, Mrp(setup, rules(setup)))[1].avoidable_cost == 0


def test_whole_weeks_are_repeated_and_a_stray_row_does_not_hide_the_end():
    names = ("Flour", "Rye", "Salt")
    rows = [need(on, 1 + on, Material=name) for name in names for on in (0, 4, 7, 11)]
    offers = [offer(), offer(Material="Rye", Valid_until=day(15)), offer(Material="Salt")]
    book = bakery(
        Materials=[flour(Material=name) for name in names],
        Offers=offers,
        Requirements=[*rows, need(22, 99)],
    )
    setup = setup_of(book)
    needs = [{on: q for on, q in enumerate(row[:33]) if q} for row in setup.plant.requirement]
    assert needs[0] == {0: 1, 4: 5, 7: 8, 11: 12, 14: 1, 18: 5, 22: 99, 28: 1, 32: 5}
    assert max(needs[1]) == 14 and setup.future.lapsing.tolist() == [1]


def test_a_policy_sees_an_order_as_stated_until_it_has_come():
    late = offer(Batch_size=10, Lead_time=2, Lead_time_deviation=9.0)
    book = bakery(Offers=[late], Open_orders=[open_order(5, 40, Supplier="Mill")])
    setup, seen = setup_of(book), set()
    for number in range(8):
        scenario = Scenario(setup, Stream.TEST, number)
        run = PlantRun(setup, scenario)
        assert run.morning().lots.release.tolist() == [0, 5]
        run.carry_out(run.morning().fixed)
        morning, has_come = run.morning(), scenario.plant.lots.arrival[1] < 7
        assert morning.lots.due.tolist() == ([] if has_come else [-2])
        assert morning.requirement[0, 0] == 10 + 70 - 20 - 40 * has_come
        seen.add(bool(has_come))
    assert seen == {True, False}


@pytest.mark.parametrize("seed", [3, 13, 21, 55, 79])
def test_each_morning_has_the_simulators_stock_and_no_policy_breaks_a_rule_of_ordering(seed):
    book = random_book(seed).changed(UNCERTAIN, {"Orders": [], "Transfers": []})
    offers = book.table("Offers").assign(**{"Lead time deviation": 1.0})
    setup = setup_of(book.changed(tables={"Offers": offers}), 1, 5)
    scenario = Scenario(setup, Stream.TEST, 0)
    for policy in (Planner(setup, 0), Mrp(setup, workbook_rules(setup))):
        mornings = {}

        def watched(morning, today, policy=policy, mornings=mornings):
            there = morning.lots_by_day(morning.lots.arrival, ~morning.lots.is_open_order)
            backlog = morning.requirement[:, 0] - setup.plant.requirement[:, today]
            mornings[today] = there.sum(axis=(1, 2)), backlog
            return policy(morning, today)

        plan = play(setup, scenario, watched)
        whole = simulate(
            scenario.plant, plan, None, scenario.deliveries(plan.orders), scenario.used
        )
        for today in setup.reviews[1:]:
            assert mornings[today][0] == pytest.approx(whole.in_stock[:, today - 1], abs=1e-6)
            assert mornings[today][1] == pytest.approx(whole.short[:, MAIN, today - 1], abs=1e-6)
        assert len(plan.orders)
        assert set(outcome_of(setup, scenario, plan).breaches) <= {"Space limit", "Maximum stock"}


def test_frozen_days_and_locked_orders_bind_every_policy():
    book = bakery({"Frozen days": 3}, Orders=[order(1, 2), order(9, 9, Locked=True), order(5, 50)])
    setup = setup_of(book)
    for policy in (Planner(setup, 0), Mrp(setup, rules(setup))):
        orders = lived(setup, policy)[0].orders
        assert orders.contents()[:2] == [(0, 1, 0, 2), (0, 9, 0, 9)]
        assert orders.day[2:].min() >= 3 and orders.batches[2:].max() < 9


def test_a_budget_and_a_weekly_limit_hold_across_planning_runs():
    limited = offer(Batch_size=10, Batch_price=30, Lead_time=2, Most_per_week=80)
    budget = [{"From": day(7), "To": day(20), "Amount": 300}]
    setup = setup_of(bakery(Offers=[limited], Budget=budget), every=3)
    mrp = Mrp(setup, rules(setup, supply=14))
    for policy in (Planner(setup, 0), mrp):
        plan, outcome = lived(setup, policy)
        by_week = np.bincount(plan.orders.day // 7, plan.orders.batches)
        assert by_week.max() == 8 and by_week[1:3].sum() == 10 and not outcome.breaches
    assert mrp.mended["Budget"] and mrp.mended["Most per week"]


def test_a_truck_runs_for_a_call_off_and_is_filled_with_what_is_needed_next():
    setup = setup_of(
        bakery({"Truck capacity": 30}, Warehouses=with_barn(), Stock=[stock(500, "Barn")])
    )
    transfers = lived(setup, Mrp(setup, rules(setup)))[0].transfers
    assert transfers.day.tolist() == list(range(0, 28, 3)) and set(transfers.quantity) == {30}


@pytest.mark.parametrize("life", [None, 6])
def test_tuning_costs_a_material_as_the_whole_plant_does(life):
    offers = [
        offer(Lead_time=6, Lead_time_deviation=2.0, Order_cost=30),
        offer(Supplier="Shop", Batch_size=5, Batch_price=30, Order_cost=20),
    ]
    tables = {"Materials": [flour(Shelf_life=life)], "Stock": [stock(20, Expiry_date=day(3))]}
    setup = setup_of(bakery(UNCERTAIN, Offers=offers, **tables), 6)
    trial = SettingsTrial(setup, workbook_rules(setup).sourcing(setup.plant))
    for settings in ((0.0, 0, 4), (25.0, 1, 14)):
        grid, scenario = np.reshape(settings, (3, 1, 1)), Scenario(setup, Stream.TEST, 0)
        costs = trial.mean_costs(np.arange(1), grid, [scenario])
        _, outcome = lived(setup, Mrp(setup, rules(setup, *settings)))
        assert sum(costs[:4]).item() == pytest.approx(outcome.avoidable_cost)
        assert costs.missed_days.item() == outcome.missed_days.item()


def test_a_short_rehearsal_has_the_erp_settings_of_a_longer_one():
    book = bakery(Offers=[offer(Order_cost=400)])
    short, longer = (rehearsed(book, Weeks=weeks, Runs=1)[1].report for weeks in (1, 2))
    assert short.table("ERP settings").frame.equals(longer.table("ERP settings").frame)


def test_safety_stock_is_rounded_up_to_two_digits_or_whole_units():
    rounded = rounded_up(np.array([[0, 0.0312, 3.12, 1234]] * 2), np.array([False, True]))
    assert rounded.tolist() == [[0, 0.032, 3.2, 1300], [0, 1, 4, 1300]]


@pytest.mark.parametrize(
    ("ours", "words"),
    [
        ((79, 91, 100), "Stockfront wins: it costs 10.0% less than tuned MRP."),
        ((99, 111, 120), "MRP wins: Stockfront costs 10.0% more than tuned MRP."),
        ((80, 100, 105), "No clear winner"),
        ((90, 100, 110), "It is a draw"),
        ((80,), "One run cannot tell"),
    ],
)
def test_the_verdict_goes_by_paired_differences_from_the_better_mrp(ours, words):
    setup = setup_of(book := bakery(UNCERTAIN))
    some = Outcome(np.zeros(1), np.zeros(1), np.ones(1), 0.0, 0, Counter())
    outcomes = {
        (1.0, run): [replace(some, costs=np.array([each])) for each in (cost, 500, 90 + 10 * run)]
        for run, cost in enumerate(ours)
    }
    results = Results(setup, rules(setup), outcomes, len(ours), 0)
    assert verdict(book, results).startswith(words)
    if words.startswith("Stockfront"):
        assert results.difference("avoidable_cost", TUNED) == pytest.approx(
            (-10, 4.3027 / 3**0.5), 1e-4
        )


def test_with_no_deviations_every_run_is_the_same_and_safety_stock_stays():
    book = bakery(
        {"Planning": "fixed"},
        Materials=[flour(Safety_stock=15)],
        Open_orders=[open_order(-9, 40)],
    )
    reports = [rehearsed(book, seed=seed, Runs=5)[1].report for seed in (0, 1)]
    assert "Every run is the same, because" in reports[0].verdict
    assert reports[0].table("Runs").frame.equals(reports[1].table("Runs").frame)
    assert not reports[0].table("Policies").frame["Cost margin"].any()
    assert reports[0].table("ERP settings").frame["Safety stock"].tolist() == [15]
    notes = " ".join(reports[0].notes)
    for words in ("Planning is fixed", "first 2 weeks are repeated", "less often than"):
        assert words in notes
    assert "an Effort of 5, which includes" in notes and "another Seed" in reports[0].verdict


def test_a_small_plant_gets_more_rebuilds_a_material_and_effort_multiplies_them(monkeypatch):
    monkeypatch.setattr(planner, "MOST_REBUILDS", 800)
    setup = setup_of(bakery())
    large = prepared(bakery(Materials=[flour(), *(flour(Material=f"M{n}") for n in range(299))]))
    assert planner.rebuilds(setup, setup.plant) == 800
    assert planner.rebuilds(replace(setup, effort=2), large) == 2 * 120 * 300


def test_the_page_says_where_deviations_come_from_and_what_the_workbooks_mrp_is():
    names = ("Flour", "Rye", "Salt")
    receipts = [
        {"Material": "Rye", "Supplier": "Mill", "Order date": day(-9 * n)}
        | {"Received date": day(-9 * n + 2 + n % 4)}
        for n in range(1, 9)
    ]
    book = bakery(
        Materials=[
            flour(Safety_stock=5, Demand_deviation=0.2),
            *(flour(Material=n) for n in names[1:]),
        ],
        Offers=[
            offer(Lead_time_deviation=1.0),
            offer(Material="Rye", Lead_time=2),
            offer(Material="Salt", Lead_time_deviation=0.0),
        ],
        Requirements=[need(on, 10, Material=name) for name in names for on in range(7)],
        Receipts=receipts,
    )
    setup = setup_of(book)
    assert premises.deviations_in_full(book, setup).startswith(
        "The Lead time deviation is typed in for 1 offer. The Lead time deviation is learned from "
        "Receipts for 1 offer. The Demand deviation is typed in for 1 material. All else"
    )
    assert "(typed in, and learned from Receipts)" in premises.deviations_in_brief(book, setup)
    assert "no safety stock is given for 2 of 3 materials" in premises.workbook_mrp_in_brief(setup)
    assert "For 2 materials, neither" in premises.workbook_mrp_in_full(setup)


def test_progress_gives_tuning_more_of_the_bar_where_the_searches_are_short():
    setup = setup_of(bakery(UNCERTAIN))
    short, long = (stages(replace(setup, effort=each), 3) for each in (0.01, 100))
    assert short.tuning[1] > 10 * long.tuning[1] > 0 and long.contests[1] == 1


class LastFirst(InlinePool):
    def submit(self, task):
        self._waiting.appendleft(task)


def test_one_seed_gives_one_report_which_is_exported_and_saved(tmp_path):
    code = "00123"
    book = bakery(
        UNCERTAIN,
        Materials=[flour(Material=code, Description="=1+1", Unit="kg")],
        Offers=[offer(Material=code, Lead_time_deviation=1.0)],
        Requirements=[need(on, 10, Material=code) for on in range(14)],
        Stock=[],
    )
    opened, result = rehearsed(book)
    runs = result.report.table("Runs").frame
    assert runs.equals(rehearsed(book, LastFirst())[1].report.table("Runs").frame)
    assert runs["Avoidable cost"][:3].tolist() != runs["Avoidable cost"][3:].tolist()
    stocks = result.report.table("Stock against service").frame.groupby("Policy")["Stock value"]
    assert (stocks.last() >= stocks.first()).all() and stocks.size().tolist() == [3, 3, 3]

    save_run(SavedRun(opened, studies=(result,)), tmp_path / "run.stockfront")
    run = open_run(tmp_path / "run.stockfront")
    (again,) = run.studies
    assert again.report.figures == result.report.figures and again.study is REHEARSE
    for kept, made in zip(again.report.tables, result.report.tables, strict=True):
        assert kept.frame.to_csv() == made.frame.to_csv() and kept.kinds == made.kinds

    export_study(run.opened, again, tmp_path / "r.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert sheets["Summary"]["A2"].value == result.report.verdict.splitlines()[0]
    header, row = sheets["ERP settings"].values
    assert row[:2] == (code, "=1+1") and row[2] > 0 and row[3] == "kg"
    with (tmp_path / "r - ERP settings.csv").open(newline="", encoding="utf-8") as file:
        assert list(csv.reader(file)) == [list(header), [code, "'=1+1", *map(str, row[2:])]]
    assert "before =1+1 in row 2," in upload_cautions(again)[0]

    again.report.table("ERP settings").frame[["Safety stock", "Unit"]] = [[2.5, "m²"]]
    save_order_format(OrderFormat(separator="bar", decimal_mark="comma", encoding="Windows-1252"))
    export_study(run.opened, again, tmp_path / "r.xlsx")
    assert b"00123|'=1+1|2,5|m\xb2|" in (tmp_path / "r - ERP settings.csv").read_bytes()

    figures = {each.label: each.value for each in result.report.figures}
    saving = result.report.table("Differences").frame["Saving"][0]
    assert saving == figures["Saving against tuned MRP"] != 0


@pytest.mark.parametrize(("at", "runs"), [("Finding", None), ("0 of", 0), ("1 of", 1)])
def test_stop_reports_what_there_is(at, runs):
    stop = threading.Event()

    def progress(share, words):
        if at in words:
            stop.set()

    if runs is None:
        with pytest.raises(NoPlan, match="stopped before"):
            rehearsed(bakery(UNCERTAIN), stop=stop, progress=progress)
        return
    result = rehearsed(bakery(UNCERTAIN), stop=stop, progress=progress)[1]
    assert result.stopped and len(result.report.table("ERP settings").frame) == 1
    assert {each.label: each.value for each in result.report.figures}.get("Runs", 0) == runs


def test_a_plant_that_needs_nothing_is_refused():
    with pytest.raises(Refusal, match="nothing is needed"):
        setup_of(bakery(Requirements=[]))
