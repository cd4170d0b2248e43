import numpy as np
import pytest

from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.core.options import RunOptions
from solvers.core.run import Run
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.reference.paper import RawQuantities
from tests.solvers.replenishment.plants import (
    MODEL,
    flour,
    plant_of,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.random_plants import plants_of_every_rule, random_plant

FEW = {"population": 30}


def front_of(plant, method, steps, **options):
    options = RunOptions(None, steps, method=method, **options)
    return Run(MODEL, plant, options, InlinePool()).search()


def totals(front):
    return sorted(front.values[:, -1].tolist())


def test_exact_proves_the_plans_within_the_cost_tolerance():
    # Three batches, of which the third may be late, or never come, at 15 a day.
    front = front_of(plant_of(Materials=[flour(Shortage_penalty=3)]), "exact", 500)
    assert (front.status, front.bounds) == (Status.PROVEN, {"total_cost": 180})
    assert totals(front) == [180, 210, 217.5, 225]


def test_exact_keeps_to_the_least_shortage_where_none_is_to_be_chosen():
    plant = plant_of({"Avoidable shortage": False}, Materials=[flour(Shortage_penalty=3)])
    front = front_of(plant, "exact", 500)
    assert (front.status, totals(front)) == (Status.PROVEN, [210])


def test_a_limit_on_the_total_replaces_the_cost_tolerance():
    plant = plant_of({"Cost tolerance": 0}, Materials=[flour(Shortage_penalty=3)])
    front = front_of(plant, "exact", 500, limits=(Limit("total_cost", high=211),))
    assert (front.status, totals(front)) == (Status.PROVEN, [180, 210])


def test_exact_names_a_locked_row_that_cannot_be_kept():
    plant = plant_of(Warehouses=with_barn(), Transfers=[transfer(0, 5, Locked=True)])
    front = front_of(plant, "exact", 500)
    assert (front.status, front.plans) == (Status.INFEASIBLE, ())
    assert "Flour from Barn on 7 June 2027 takes 5 more" in front.message


def test_a_generation_is_scored_as_the_evaluator_scores_each_plan():
    sound = 0
    for seed, plant in enumerate(plants_of_every_rule()):
        if evaluate(plant, plant.fixed).broken_rules:
            continue
        genome, random = RawQuantities(plant), np.random.default_rng(seed)
        genes = np.vstack(
            [genome.initial_population(4, random), genome.upper * random.random((2, 1))]
        )
        scores = zip(genome.decisions(genes), *genome.score(genes), strict=True)
        for schedule, values, violation in scores:
            evaluation = evaluate(plant, schedule)
            assert values == pytest.approx(evaluation.values, abs=1e-6), seed
            assert (violation > 0) == bool(evaluation.broken_rules), seed
            sound += not violation
    assert sound > 100


def test_paper_improves_on_its_first_generation_and_repeats():
    plant = random_plant(5, {"truck capacity", "capacity"})
    first, later, again = (front_of(plant, "paper", n, parameters=FEW) for n in (1, 25, 25))
    assert later.status is Status.STEP_LIMIT
    assert later.best("total_cost") < first.best("total_cost")
    assert later.values.tolist() == again.values.tolist()


def test_paper_searches_inside_the_limits():
    limits = (Limit("order_cost", 100, 150),)
    front = front_of(plant_of(), "paper", 25, parameters=FEW, limits=limits)
    assert (front.best("order_cost"), front.best("shortage_cost")) == (120, 5 * 4 * 50)


@pytest.mark.parametrize("method", ["exact", "paper"])
def test_a_plant_with_nothing_to_decide_has_its_one_plan(method):
    assert totals(front_of(plant_of(Offers=[]), method, 50)) == [9000]
