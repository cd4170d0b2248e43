"""The setting Objectives, in each model's smallest workbook."""

from pathlib import Path

import numpy as np
import pytest

from io_excel.jobs.open import open_book
from io_excel.jobs.solve import solve
from solvers.core.front import Status
from solvers.core.objective import Limit, minimised
from solvers.core.options import RunOptions
from solvers.engines.pool import InlinePool
from tests.solvers.ideal_stock.sites import random_site, true_front
from tests.solvers.network_design.networks import chain
from tests.solvers.replenishment.plants import book_of, need, offer
from tests.solvers.scenario_network.outlooks import fork
from tests.solvers.supply_plan.chains import mill


def bakery(**settings):
    """A large batch is cheaper, but has to be held."""
    offers = [offer(), offer(Batch_size=80, Batch_price=160)]
    needs = [need(on, 20) for on in (1, 3, 5, 7)]
    return book_of(settings, Offers=offers, Requirements=needs)


BOOKS = {
    "fixed": bakery,
    "rolling": lambda: bakery(Planning="rolling"),
    "ideal stock": lambda: random_site(1).book,
    "network design": lambda: chain().book,
    "scenario network": lambda: fork().book,
    "supply plan": lambda: mill().book,
}


def with_objectives(book, text):
    return open_book(book.changed({"Objectives": text}), Path("book.xlsx"))


def search(opened, steps=1, **options):
    return solve(opened, RunOptions(None, steps, **options), InlinePool())


def deciding_keys(opened):
    return [each.key for each in opened.objectives if each.decides]


@pytest.mark.parametrize("name", BOOKS)
def test_objectives_are_chosen_by_key_or_name_and_a_slip_is_named(name):
    book = BOOKS[name]()
    declared = with_objectives(book, None).objectives
    first, last = declared[0], declared[-1]
    chosen = with_objectives(book, f" {last.name.upper()} ;{first.key},")
    assert deciding_keys(chosen) == [first.key, last.key]
    assert [each.key for each in chosen.objectives] == [each.key for each in declared]
    slip = with_objectives(book, f"{first.key}, Beauty")
    (error,) = (each for each in slip.problems if each.severity == "error")
    assert (error.place.table, error.place.column) == ("Settings", "Objectives")
    assert '"Beauty"' in error.message and last.name in error.message and not slip.is_usable


@pytest.mark.parametrize(
    ("name", "key", "best"),
    [
        ("fixed", "order_cost", 0),
        ("rolling", "stock_value", 0),
        ("network design", "shortage", 0),
        ("scenario network", "total_cost", None),
        ("supply plan", "minimum_fill_rate", 1),
    ],
)
def test_one_objective_is_searched_for_alone(name, key, best):
    book = BOOKS[name]()
    front = search(with_objectives(book, key), 2)
    best = search(with_objectives(book, None), 4).best(key) if best is None else best
    assert len(front.plans) == 1 and front.best(key) == pytest.approx(best)


def test_a_tie_on_the_only_objective_wastes_no_money():
    book = BOOKS["fixed"]()
    for method in ("auto", "exact"):
        front = search(with_objectives(book, "Holding cost"), 2, method=method)
        assert (front.best("holding_cost"), front.best("total_cost")) == (0, 4 * 60), method


@pytest.mark.parametrize("seed", range(3))
def test_two_of_three_objectives_give_their_own_true_front(seed):
    book = random_site(seed).book
    front = search(with_objectives(book, "energy, shortage_risk"))
    points = np.unique(true_front(book)[:, [0, 2]].round(6), axis=0)
    truth = [each for each in points if (points <= each).all(axis=1).sum() == 1]
    found = np.unique(minimised(front.objectives, front.values), axis=0)
    assert front.status is Status.PROVEN and found == pytest.approx(np.array(truth), abs=1e-6)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_an_axis_that_does_not_decide_can_still_be_limited(method):
    opened = with_objectives(BOOKS["supply plan"](), "environmental_impact")
    free = search(opened, 4, method=method)
    limited = search(opened, 4, method=method, limits=(Limit("minimum_fill_rate", low=0.9),))
    assert free.best("minimum_fill_rate") == pytest.approx(0.5)
    assert len(limited.plans) == 1 and limited.best("minimum_fill_rate") == pytest.approx(0.9)
