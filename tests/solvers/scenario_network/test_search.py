import numpy as np
import pytest

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_workbook
from solvers.core.front import Status
from solvers.decision.picking import pick
from solvers.decision.what_if import what_if_templates
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.scenario_network.evaluate import OBJECTIVES, evaluate
from solvers.models.scenario_network.example import example
from solvers.models.scenario_network.formulation import Formulation
from solvers.models.scenario_network.search.decoder import Decoder
from tests.shared import shared_file
from tests.solvers.common.layouts import rows, solved
from tests.solvers.scenario_network.outlooks import FORK, MAKING, fork, rates, sites

KEYS = [objective.key for objective in OBJECTIVES]


@pytest.mark.parametrize("seed", range(8))
def test_the_milp_the_decoder_and_the_evaluator_agree(seed):
    random = np.random.default_rng(seed)
    settings = {"Minimum coverage": 0.5 * (seed % 2), "Depot flexibility weight": random.random()}
    outlook = fork(settings, Rates=rates(least=seed % 3)).data
    weights = random.random(5) * [1, 1, -5000, -2, 1]
    whole, goal = Formulation(outlook), Goal(dict(zip(KEYS, weights, strict=True)))
    best, decoder = solve_and_polish(whole.model, goal, SolveLimits()), Decoder(outlook)
    choices = [np.array([0, w, v, 0, 0], dtype=bool) for w in (0, 1) for v in (0, 1)]
    verdicts = [evaluate(outlook, decoder.decode(wanted, goal)) for wanted in choices]
    assert [verdict.broken_rules for verdict in verdicts] == [()] * 4
    assert min(weights @ verdict.values for verdict in verdicts) == pytest.approx(best.objective)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_pick_is_the_cheapest_with_the_best_service(method):
    book = fork()
    front = solved(book, steps=16, method=method)
    picked = front.plans[pick(book.model, book.data, front.plans)]
    # Stock can hold only what period 1 makes beyond its own demand: 8, or 2 a week in High.
    assert picked.values[2] == pytest.approx(5.8 / 6)
    assert picked.decisions.open.tolist() == [False, True, False, False, False]
    assert front.bounds["total_cost"] == 0


def test_the_export_of_a_plan_that_opens_nothing_still_holds_that_plan(tmp_path):
    book = fork()
    front = solved(book, steps=1, method="exact")
    idle = front.plans[pick(book.model, book.data, front.plans, "total_cost")]
    export_plan(book, idle, front, (), tmp_path / "plan.xlsx")
    assert not idle.decisions.open.any() and book.own_plan is None
    assert open_workbook(tmp_path / "plan.xlsx").own_plan.values == idle.values


def test_a_status_holds_in_every_plan():
    front = solved(fork(Sites=sites(W="closed", V="open")))
    assert {tuple(plan.decisions.open[1:3].tolist()) for plan in front.plans} == {(False, True)}


@pytest.mark.parametrize(
    ("settings", "tables", "cause"),
    [
        ({"Minimum coverage": 0.5}, {"Rates": FORK["Rates"][:4]}, "C wants Tea, which no lane"),
        ({"Minimum coverage": 0.9}, {}, "and Minimum coverage is 90%"),
        (
            {},
            {
                "Sites": sites(W="closed", V="closed"),
                "Production": rows(MAKING, ("P", "Tea", 1, 12, 14)),
            },
            "of Tea a week in period 1, Now, and the Minimum rate is 12",
        ),
    ],
)
def test_where_no_plan_exists_the_cause_is_named(settings, tables, cause):
    front = solved(fork(settings, **tables))
    assert front.status is Status.INFEASIBLE
    assert cause in front.message


def test_the_best_of_each_objective_on_the_papers_network():
    front = solved(open_workbook(shared_file("cases/scenarios.xlsx")), steps=14)
    best = [front.best(key) for key in KEYS[:4]]
    assert best == pytest.approx([632_162.9, 87_543, 1, 54_705], rel=1e-7)
    assert best == [front.bounds[key] for key in KEYS[:4]]


def test_the_what_if_offers_to_force_only_warehouses():
    force = next(each for each in what_if_templates(example()) if each.title == "Force a site")
    assert force.parameters[0].choices == ("Kassel", "Dijon", "Munich", "Poznan")
