"""The search for sites, against the whole MILP."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.made_up_networks import capacitated
from io_excel.commands.documents import search_json
from io_excel.commands.printing import search_lines
from io_excel.jobs.open import open_book, open_workbook
from solvers.core.front import Bound, Status
from solvers.core.tasks import WorkerContext
from solvers.decision.picking import pick
from solvers.engines.benders import search
from solvers.engines.benders.branching import Branching, Node
from solvers.engines.benders.master import Relaxation
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.common.siting import site_search
from solvers.models.network_design.schema import SCHEMA
from solvers.models.network_design.search.siting import SITING as DESIGN
from solvers.models.network_design.search.tasks import serve_by_lots
from solvers.models.scenario_network.search.siting import SITING as SCENARIOS
from tests.shared import shared_file
from tests.solvers.common.layouts import opened, rows, solved
from tests.solvers.network_design.networks import chain, drawn
from tests.solvers.scenario_network.outlooks import fork, rates

EFFORT, LEAST_COST = SolveLimits(nodes=400), Goal({"total_cost": 1.0})


@pytest.fixture(autouse=True)
def no_help_from_the_whole_milp(monkeypatch):
    monkeypatch.setattr(site_search, "SMALL", 0)


def by_milp(siting, data):
    """The least cost at the best service, or None where there is no plan."""
    whole = siting.with_sites(data, None)
    served = solve_and_polish(whole.model, siting.serving(data), SolveLimits())
    if served.values is None:
        return None
    limit = siting.as_well_as(data, whole.decisions(served.values))
    goal = replace(LEAST_COST, limits=(limit,))
    return solve_and_polish(whole.model, goal, SolveLimits()).objective


def assert_proves_the_optimum(siting, data):
    emitted, least = [], by_milp(siting, data)
    result = siting.cheapest_network(data, EFFORT, emit=emitted.append)
    if least is None:
        assert result.status is SolveStatus.INFEASIBLE
        return
    verdict = siting.evaluate(data, result.decisions)
    assert result.status is SolveStatus.OPTIMAL and verdict.broken_rules == ()
    assert (verdict.values[0], result.bound) == pytest.approx((least, least), rel=1e-6)
    bounds = [each for each in emitted if isinstance(each, Bound)]
    assert bounds
    assert not any(each.is_refuted(data.objectives, np.array([verdict.values])) for each in bounds)


@pytest.mark.parametrize("seed", range(8))
def test_the_cheapest_of_the_best_served_networks_is_proven(seed):
    assert_proves_the_optimum(DESIGN, replace(drawn(seed).data, single_sourcing=seed % 3 == 0))


@pytest.mark.parametrize(("coverage", "least_rate"), [(0, 0), (0.5, 0), (0.5, 2), (1, 0)])
def test_and_so_it_is_with_scenarios_and_stock_at_depots(coverage, least_rate):
    book = fork({"Minimum coverage": coverage}, Rates=rates(least=least_rate))
    assert_proves_the_optimum(SCENARIOS, book.data)


def small(depots, customers):
    return open_book(capacitated(3, depots=depots, customers=customers), Path()).data


@pytest.mark.parametrize("single", [False, True])
def test_tight_capacities_are_proven_by_the_tree(single):
    assert_proves_the_optimum(DESIGN, replace(small(7, 16), single_sourcing=single))


def test_a_count_keeps_sites_open_that_the_cheapest_network_would_close():
    data = small(6, 10)
    depots = data.sites.are("depot")
    result = DESIGN.cheapest_network(data, EFFORT, [(depots, 6, 6)])
    assert result.decisions.open[depots].all() and result.status is SolveStatus.OPTIMAL
    assert result.objective > DESIGN.cheapest_network(data, EFFORT).objective


def test_regions_better_a_poor_plan_and_a_budget_of_lps_repeats(monkeypatch):
    monkeypatch.setattr(search, "ROOT_PHASES", ((4, 0),))
    data, helper = small(34, 40), replace(DESIGN, proves=False)
    rounded, once, again = (
        helper.best_sites(data, LEAST_COST, SolveLimits(nodes=lps)) for lps in (6, 25, 25)
    )
    assert once.bound <= once.objective == again.objective < rounded.objective


def test_a_sketch_of_a_huge_network_changes_neither_the_optimum_nor_its_proof(monkeypatch):
    monkeypatch.setattr(site_search, "HUGE", 0)
    book = chain({"Minimum coverage": 1})
    assert_proves_the_optimum(replace(DESIGN, pooled=SCENARIOS.pooled), book.data)
    front = solved(chain(), steps=2)
    assert [proof.value for proof in front.proofs if proof.key == "total_cost"] == [392, 160]


def two_products(dearer_from_a=1.0):
    """A heavy and a light product over two periods, with freight by weight unless it is changed."""
    lanes = {"PA": 1, "PB": 2, "AX": 1, "AY": 5, "BX": 4, "BY": 2}
    freight = [
        (*ends, item, cost * weight * (dearer_from_a if (ends, item) == ("AX", "Tea") else 1))
        for ends, cost in lanes.items()
        for item, weight in (("Tea", 1), ("Rice", 3))
    ]
    wanted = [(c, item, t, 2 + t) for c in "XY" for item in ("Tea", "Rice") for t in (1, 2)]
    sites = [("P", "plant", 0, None), *((name, "depot", 20, 25) for name in "AB")]
    sites += [(name, "customer", None, None) for name in "XY"]
    tables = {
        "Sites": rows("Site,Kind,Fixed cost,Throughput", *sites),
        "Items": rows("Item,Kind,Weight", ("Tea", "product", 1), ("Rice", "product", 3)),
        "Rates": rows("From,To,Item,Unit cost", *freight),
        "Demand": rows("Customer,Product,Period,Quantity", *wanted),
    }
    return opened(SCHEMA, {"Minimum coverage": 1}, tables).data


@pytest.mark.parametrize(("dearer", "is_pooled"), [(1.0, True), (3.0, False)])
def test_demands_are_pooled_only_where_freight_is_in_proportion(monkeypatch, dearer, is_pooled):
    monkeypatch.setattr(site_search, "HUGE", 0)
    data = two_products(dearer)
    assert (DESIGN.pooled(data, LEAST_COST) is not None) == is_pooled
    result, least = DESIGN.cheapest_network(data, EFFORT), by_milp(DESIGN, data)
    assert result.objective == pytest.approx(least)
    assert least * (1 - 1e-6) <= result.bound <= least


def test_a_few_dear_sites_are_split_before_many_cheap_ones():
    branching = Branching(np.array([0] * 8 + [1] * 2), np.array([10.0] * 8 + [20.0] * 2))
    box = Node(0.0, 0, np.zeros(12), np.r_[np.ones(10), 8, 2])
    relaxed = Relaxation(0.0, np.r_[np.full(8, 0.5), 0.7, 0.3, 4, 1], np.zeros(12))
    assert {child.origin[1] for child in branching.children(box, relaxed, np.inf)} <= {8, 9}


def test_sizing_lots_first_fits_two_where_the_largest_lot_leaves_no_room():
    # The supplier's lane brings 12 a period. A lot of 10 leaves too little for another of 6.
    sites = [("S", "supplier"), ("P", "plant"), ("D", "depot"), ("C", "customer")]
    tables = {
        "Sites": rows("Site,Kind", *sites),
        "Items": rows("Item,Kind", ("Leaf", "material"), ("Tea", "product"), ("Chai", "product")),
        "Recipes": rows("Product,Material,Quantity", ("Tea", "Leaf", 1), ("Chai", "Leaf", 1)),
        "Production": rows(
            "Plant,Product,Unit cost,Minimum lot", ("P", "Tea", 1, 6), ("P", "Chai", 1, 6)
        ),
        "Rates": rows("From,To,Unit cost", *((*ends, 1) for ends in ("SP", "PD", "DC"))),
        "Lanes": rows("From,To,Capacity", ("S", "P", 12)),
        "Demand": rows("Customer,Product,Quantity", ("C", "Tea", 10), ("C", "Chai", 10)),
    }
    data, plans = opened(SCHEMA, {"Periods": 2, "Lost share": 1}, tables).data, []
    serve_by_lots(WorkerContext(data, plans.append, {}), DESIGN.serving(data), EFFORT)
    verdict = DESIGN.evaluate(data, *plans)
    assert verdict.broken_rules == () and verdict.values[2] == pytest.approx(2 * (20 - 12))


def test_the_pick_carries_the_bound_of_the_plans_that_serve_as_well():
    book = chain()
    front = solved(book, steps=2)
    picked = pick(book.model, book.data, front.plans)
    assert search_json(book, front, picked, True)["picked_bounds"] == {
        "total_cost": {"bound": 392, "gap": 0, "condition": [{"key": "shortage", "at_most": 0}]}
    }
    said = "Total cost: no plan with shortage at most 0 can beat 392"
    assert any(line.startswith(said) for line in search_lines(book, front, front.plans[picked]))
    assert front.bounds["total_cost"] == 160


def test_a_run_whose_bound_meets_its_plan_ends_as_proven():
    book = open_workbook(shared_file("cases/design-tariffs.xlsx"))
    alone = open_book(book.book.changed({"Objectives": "total cost"}, {}), book.path)
    front = solved(alone, steps=2)
    assert front.status is Status.PROVEN
    assert front.best("total_cost") == front.bounds["total_cost"] == pytest.approx(9_804_472.05)
