import json
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest

from io_excel.commands import study as command
from io_excel.commands.cli import run
from io_excel.writing.input_book import write_book
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.analysis.stress import trial as trials
from solvers.models.replenishment.analysis.stress.report import report
from solvers.models.replenishment.analysis.stress.scenarios import ScenarioSampler
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.evaluate import daily_values
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.simulate import ship_when_there, simulate
from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
    need,
    offer,
    order,
    prepared,
    stock,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.random_plants import random_book

BELOW = NormalDist().cdf


def tried(book, runs=4000, schedule=None, seed=0):
    plant = prepared(book)
    *_, trial = trials.try_plan(ScenarioSampler(book, plant, runs, seed), schedule or plant.current)
    return trial


def replay(plant, plan, orders, arrivals):
    deliveries = Deliveries.of(plant, orders, arrivals)
    return simulate(plant, plan, ship_when_there(simulate(plant, plan)), deliveries)


def figures(trial):
    return {figure.label: figure.value for figure in report(trial).figures}


def any_plan(plant, seed):
    """It breaks rules freely: it ships what is not there, and on closed days."""
    draw, (materials, warehouses, days) = np.random.default_rng(seed).integers, plant.shape
    offers = len(plant.offers.material)
    orders = Orders.of(*(draw(0, end, 5) for end in (offers, days, warehouses)), draw(1, 4, 5))
    count = 6 * (warehouses > 1)
    cells = draw(0, materials, count), draw(1, max(warehouses, 2), count), draw(0, days, count)
    return Schedule(orders, Transfers.of(*cells, draw(1, 30, count)))


@pytest.mark.parametrize("seed", range(16))
def test_with_no_deviations_every_run_equals_the_plans_own_costs(seed):
    book = random_book(seed)
    book = book.changed(
        tables={"Offers": book.frames["Offers"].assign(**{"Lead time deviation": 0})}
    )
    plant = prepared(book)
    for schedule in (*MODEL.baselines(plant).values(), any_plan(plant, seed)):
        trial = tried(book, 3, schedule)
        own = daily_values(simulate(plant, schedule)).sum(axis=1)
        assert np.array(trial.values) == pytest.approx(np.tile(own, (3, 1)), rel=1e-9, abs=1e-9)
        assert trial.short_runs == 0


@pytest.mark.parametrize("seed", range(16))
def test_a_replay_with_other_arrivals_agrees_with_the_evaluator(seed):
    plant = prepared(random_book(seed))
    plan, later = any_plan(plant, seed), any_plan(plant, seed + 100).orders
    arrivals = timing.arrivals(plant, later)[None]
    made = replay(plant, plan, later, arrivals)
    happened = simulate(plant, Schedule(later, Transfers.from_array(made.shipped[0])))
    assert made.usable[0] == pytest.approx(happened.usable, abs=1e-6)


@pytest.mark.parametrize(("lead_time", "z"), [(2, 0.5), (1.5, 0.75)])
def test_one_order_matches_its_chance_by_hand(lead_time, z):
    """Placed on day 1 for day 4, it is too late where Lead time + 2z is above 3."""
    offers = [offer(Lead_time=lead_time, Lead_time_deviation=2)]
    trial = tried(book_of(Offers=offers, Orders=[order(1, 3)]))
    assert figures(trial)["Chance of shortage"] == pytest.approx(1 - BELOW(z), abs=0.02)
    days_short = sum(1 - BELOW(z + more / 2) for more in range(4))
    (row,) = report(trial).table("Orders at risk").frame.to_dict("records")
    assert row["Shortage risk"] == pytest.approx(45 * 50 * days_short, rel=0.08)
    assert row["Chance of shortage"] == figures(trial)["Chance of shortage"]


def test_demand_alone_matches_its_chance_by_hand():
    """60 in stock for 45 is short where 1 + z / 3 is above 4 / 3."""
    trial = tried(book_of({"Demand deviation": 1 / 3}, Orders=[order(1, 3)]))
    assert figures(trial)["Chance of shortage"] == pytest.approx(1 - BELOW(1), abs=0.02)
    assert report(trial).table("Orders at risk").frame.empty


def test_a_transfer_ships_what_is_there_and_the_rest_on_the_next_open_day():
    plant = prepared(
        book_of(
            {"Working days": "Mon-Wed, Fri"},
            Warehouses=with_barn(),
            Stock=[stock(5, "Barn")],
            Orders=[order(0, 2, "Barn")],
            Transfers=[transfer(1, 45)],
        )
    )
    made = replay(plant, plant.current, plant.current.orders, np.array([[3]]))
    assert made.shipped[0, 0, 1].tolist() == [0, 5, 0, 0, 40, 0, 0, 0]


def test_plans_meet_the_same_draws_whatever_their_other_orders(monkeypatch):
    tables = {"Offers": [offer(Lead_time_deviation=2)], "Requirements": [need(4, 45), need(7, 1)]}
    one = book_of({"Demand deviation": 0.1}, Orders=[order(1, 3)], **tables)
    two = book_of({"Demand deviation": 0.1}, Orders=[order(7, 1), order(1, 3)], **tables)
    first = tried(one, 200)
    monkeypatch.setattr(trials, "CELLS_AT_ONCE", 100)
    assert tried(two, 200).short_by_day[:7].tolist() == first.short_by_day[:7].tolist()
    assert tried(one, 200, seed=1).short_by_day.tolist() != first.short_by_day.tolist()


def test_the_command_and_the_extra_axes_agree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(type(MODEL), "warm_up", lambda _: None)
    monkeypatch.setattr(command, "start_workers", lambda count: InlinePool())
    book = book_of(Offers=[offer(Lead_time_deviation=2)], Orders=[order(2, 3)])
    write_book(book, Path("plan.xlsx"), "")
    assert run(["stress", "plan.xlsx", "--json", "s.json", "--out", "s.xlsx"], None) == 0
    told = {
        each["label"]: each["value"] for each in json.loads(Path("s.json").read_text())["figures"]
    }
    plant = prepared(book)
    assert told["Runs"] == 500 and Path("s.xlsx").exists()
    assert (
        told["Chance of shortage"]
        == MODEL.post_hoc_metrics[0].set_up(book, plant)(plant.current)
        > 0.2
    )
    assert told["Shortage risk"] == pytest.approx(
        MODEL.post_hoc_metrics[1].set_up(book, plant)(plant.current)
    )
