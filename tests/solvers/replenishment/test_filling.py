import numpy as np

from solvers.core.objective import Limit, inside
from solvers.core.options import RunOptions
from solvers.core.run import Run
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.problem.axes import HOLDING
from tests.solvers.replenishment.plants import MODEL, fixed_example, prepared


def test_a_search_that_goes_on_inside_a_narrow_brush_fills_it():
    plant = prepared(fixed_example())
    first = Run(MODEL, plant, RunOptions(None, steps=1), InlinePool()).search()
    middle = np.sort(first.values[:, HOLDING])[len(first.plans) // 2]
    limits = (Limit("holding_cost", middle * 0.995, middle * 1.005),)
    before = inside(first.objectives, first.values, limits).sum()
    options = RunOptions(None, steps=4, limits=limits)
    more = Run(MODEL, plant, options, InlinePool(), earlier=first).search()
    assert inside(more.objectives, more.values, limits).all()
    assert len(more.plans) >= 5 * before
