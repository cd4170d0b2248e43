from types import SimpleNamespace

import numpy as np
import pytest
from pymoo.problems import get_problem

from solvers.core.front import Status
from solvers.core.model import Model
from solvers.core.objective import Limit, Objective
from solvers.core.options import RunOptions
from solvers.core.plan import BrokenRule, Evaluation
from solvers.core.run import Run
from solvers.core.study import NoPlan
from solvers.decision.indicators import igd_plus
from solvers.engines.evolution.algorithms import Movdo, selection_probabilities
from solvers.engines.methods import EVOLUTIONARY_METHODS, evolutionary
from solvers.engines.pool import InlinePool


def zdt1(x):
    g = 1 + 9 * x[1:].mean()
    return x[0], g * (1 - np.sqrt(x[0] / g))


def dtlz2(x):
    (a, b), radius = x[:2] * np.pi / 2, 1 + ((x[2:] - 0.5) ** 2).sum()
    return tuple(radius * np.array([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)]))


def puzzle(function=zdt1, genes=5, decode=np.copy, broken=lambda x: False):
    return SimpleNamespace(function=function, genes=genes, decode=decode, broken=broken)


class Puzzles(Model):
    """The plan is the genes, and the start a bad one."""

    methods = evolutionary(
        lambda data: SimpleNamespace(starts=np.ones((1, data.genes)), decode=data.decode)
    )

    def objectives(self, data):
        return tuple(Objective(key, key, "") for key in "abc"[: len(data.function(np.ones(3)))])

    def evaluate(self, data, x):
        return Evaluation(data.function(x), (BrokenRule("", ""),) * int(data.broken(x)))

    prepare = own_plan = plan_tables = encode_plans = decode_plans = report = example = None


def search(data, method, steps, seed=0, limits=(), earlier=None, **parameters):
    options = RunOptions(None, steps, seed, method, parameters, limits)
    return Run(Puzzles(), data, options, InlinePool(), earlier=earlier).search()


@pytest.mark.parametrize(
    ("method", "steps", "function", "genes", "most"),
    [
        ("nrga", 100, zdt1, 30, 0.03),
        ("movdo", 160, zdt1, 30, 0.03),
        ("nrga", 35, dtlz2, 12, 0.06),
        ("movdo", 70, dtlz2, 12, 0.06),
    ],
)
def test_it_converges_to_the_known_front(method, steps, function, genes, most):
    known = get_problem(function.__name__).pareto_front()
    first, last = (search(puzzle(function, genes), method, each).values for each in (1, steps))
    assert igd_plus(last, known) < most < igd_plus(first, known) / 4


@pytest.mark.parametrize("method", EVOLUTIONARY_METHODS)
def test_a_seed_repeats_also_among_plans_that_break_rules(method):
    data = puzzle(decode=lambda x: x if x[1] < 0.8 else None, broken=lambda x: x[2] > 0.3)
    one, same, other = (search(data, method, 4, seed, population=10) for seed in (1, 1, 2))
    assert one.values.tolist() == same.values.tolist() != other.values.tolist()
    assert all(plan.decisions[1] < 0.8 and plan.decisions[2] <= 0.3 for plan in one.plans)


@pytest.mark.parametrize("method", EVOLUTIONARY_METHODS)
def test_it_finds_its_way_inside_a_limit(method):
    limits = (Limit("b", high=0.6),)
    assert not search(puzzle(), method, 1, limits=limits, population=8).plans
    assert search(puzzle(), method, 25, limits=limits, population=8).values[:, 1].max() <= 0.6


@pytest.mark.parametrize("method", EVOLUTIONARY_METHODS)
def test_every_parameter_changes_the_search(method):
    usual = {"population": 8, "amplitude": 40, "archive": 20}
    others = {"crossover": 0, "mutation": 0.9, "neighbours": 2, "damping": 9, "deviation": 1}
    others |= {"population": 12, "amplitude": 0, "archive": 99}
    data = puzzle(dtlz2)
    front = search(data, method, 4, **usual).values.tolist()
    for parameter in next(each for each in Puzzles.methods if each.name == method).parameters:
        changed = usual | {parameter.name: others[parameter.name]}
        assert search(data, method, 4, **changed).values.tolist() != front, parameter.name


@pytest.mark.parametrize("method", EVOLUTIONARY_METHODS)
def test_genes_that_never_yield_a_plan_end_with_a_message(method):
    front = search(puzzle(decode=lambda x: None), method, 3, population=4)
    assert not front.plans and "No plan was found" in front.message


@pytest.mark.parametrize("cause", ["Nothing reaches Leeds.", ""])
def test_a_workbook_with_no_plan_ends_the_search_with_the_cause(cause):
    def refuse(genes):
        raise NoPlan(cause)

    front = search(puzzle(decode=refuse), "nsga2", 5)
    assert front.status is Status.INFEASIBLE
    assert front.message == (cause or "No plan can keep all the rules of this workbook.")


def test_nrga_draws_a_front_by_rank_and_then_a_member_by_crowding():
    odds = selection_probabilities(
        np.array([0, 0, 1, 2.0]), np.array([np.inf, 0.2, np.inf, np.inf])
    )
    assert odds == pytest.approx([3 / 6 * 2 / 3, 3 / 6 * 1 / 3, 2 / 6, 1 / 6])


def test_movdo_grows_strict_as_its_amplitude_dies_away():
    movdo = Movdo(neighbours=1, amplitude=70, damping=np.log(2), deviation=35)
    assert [movdo.acceptance_probability(0), movdo.acceptance_probability(1)] == pytest.approx(
        1 - np.exp([-2, -0.5])
    )


def test_movdo_bounds_its_archive_but_leaves_room_for_an_earlier_front():
    first = search(puzzle(dtlz2), "movdo", 4, archive=20)
    assert len(first.plans) == 20
    assert len(search(puzzle(dtlz2), "movdo", 4, earlier=first, archive=20).plans) == 40
