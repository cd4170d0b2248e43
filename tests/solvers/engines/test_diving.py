import numpy as np

from solvers.engines.diving import DivingHeuristic
from solvers.engines.highs import Solver
from solvers.engines.linear import LinearModel
from solvers.engines.solving import Goal, SolveLimits, SolveStatus

GOAL = Goal({"cost": 1.0})


def lot_sizing(seed=0, most=2):
    """Two products, made in batches of 10 over six periods."""
    random, model = np.random.default_rng(seed), LinearModel()
    batches = model.variables((2, 6), upper=most, integer=True)
    made, stock = model.variables((2, 6)), model.variables((2, 6))
    model.require("size", made <= 10 * batches)
    model.require("stock", stock == stock.previous() + made - random.uniform(1, 12, (2, 6)))
    model.objective("cost", 9 * batches + stock)
    return model, [batches]


def test_dives_give_whole_solutions_and_diving_again_improves_them():
    gains = []
    for seed in range(4):
        model, choices = lot_sizing(seed)
        diver = DivingHeuristic(model, choices, GOAL, SolveLimits(seed=seed))
        assert diver.dive()
        first = diver.best.objective
        for _ in range(40):
            diver.dive_in_window()
        best = diver.best
        assert model.violation(best.values) < 1e-9 and not (best.values[model.integer] % 1).any()
        assert best.bound < Solver(model).solve(GOAL).objective <= best.objective + 1e-6
        gains.append(first - best.objective)
    assert min(gains) > -1e-6 and max(gains) > 1


def test_an_infeasible_relaxation_is_a_proof_and_a_stop_is_not():
    assert (
        DivingHeuristic(*lot_sizing(most=0), GOAL, SolveLimits()).best.status
        is SolveStatus.INFEASIBLE
    )
    stopped = DivingHeuristic(*lot_sizing(), GOAL, SolveLimits(), stop=lambda: True)
    assert not stopped.dive() and stopped.best.status is SolveStatus.OUT_OF_TIME


def test_earlier_solves_do_not_count_against_the_time_limit_of_an_lp():
    solver = Solver(lot_sizing()[0], relaxed=True)
    solver.solve(GOAL)
    spent = solver._highs.getRunTime()
    solver.solve(GOAL, SolveLimits(seconds=1000))
    assert solver._highs.getOptionValue("time_limit")[1] == 1000 + spent > 1000
