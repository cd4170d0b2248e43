"""Small models for the engines: a knapsack with several worths, and a curved blend."""

import itertools
from dataclasses import dataclass

import numpy as np

from solvers.core.model import Method
from solvers.core.objective import Objective, Sense
from solvers.core.options import RunOptions
from solvers.core.plan import BrokenRule, Evaluation
from solvers.core.run import Run
from solvers.engines.exact.problem import MilpProblem
from solvers.engines.exact.search import run_epsilon_constraint
from solvers.engines.linear import LinearModel
from solvers.engines.pool import InlinePool


@dataclass
class Sack:
    """Take a share of each item, at least `least` in size. The second objective is maximised."""

    sizes: np.ndarray
    """[dimension, item]"""
    amounts: np.ndarray
    """[objective, item]"""
    least: np.ndarray
    integer: bool = True

    @classmethod
    def random(cls, seed, items, objectives, dimensions=1, most=20, unit=1, integer=True):
        random = np.random.default_rng(seed)
        sizes = random.integers(1, most, (dimensions, items))
        amounts = random.integers(0, most, (objectives, items)) * unit
        return cls(sizes, amounts, sizes.sum(axis=1) // 2, integer)

    @property
    def signs(self):
        return np.where(np.arange(len(self.amounts)) == 1, -1, 1)

    def all_values(self):
        choices = np.array(list(itertools.product([0, 1], repeat=self.sizes.shape[1])))
        return choices[(choices @ self.sizes.T >= self.least).all(axis=1)] @ self.amounts.T


class SackFormulation:
    def __init__(self, sack, goal):
        self.model, self.integer = LinearModel(), sack.integer
        self.taken = self.model.variables(sack.sizes.shape[1], upper=1, integer=sack.integer)
        self.model.require("size", (sack.sizes * self.taken).sum(axis=1) >= sack.least)
        for axis, amounts in enumerate(sack.amounts):
            self.model.objective(f"f{axis}", amounts * self.taken)

    def decisions(self, values):
        return self.taken.value(values)

    def start_values(self, decisions):
        return [(self.taken, decisions)]


class SackModel:
    indifference = None

    def __init__(self, search):
        self.methods = (Method("auto", "", search),)

    def objectives(self, sack):
        senses = [Sense.MIN if sign > 0 else Sense.MAX for sign in sack.signs]
        return tuple(Objective(f"f{axis}", "", "", sense) for axis, sense in enumerate(senses))

    def evaluate(self, sack, taken):
        small = (sack.sizes @ taken < sack.least - 1e-7).any()
        broken = (BrokenRule("Size", "Too little is taken."),) if small else ()
        return Evaluation(tuple((sack.amounts @ taken).tolist()), broken)

    def worth_showing(self, sack, values, limits):
        return None


def explain(sack):
    return "The items are too small." if (sack.sizes.sum(axis=1) < sack.least).any() else ""


def exact_front(sack, workers=None, stop=None, on_front=None, focus=(), gap=0.0, **options):
    problem = MilpProblem(SackFormulation, explain, focus)
    model = SackModel(lambda run: run_epsilon_constraint(run, problem, gap))
    options = RunOptions(**{"time_limit": None, **options})
    return Run(model, sack, options, workers or InlinePool(), stop, on_front).search()
