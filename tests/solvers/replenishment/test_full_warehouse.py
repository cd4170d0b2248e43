"""A main warehouse with no room to spare must not keep a material from being bought."""

import numpy as np
import pytest

from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.heuristic.mending import Mender
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plant import MAIN
from solvers.models.replenishment.problem.simulate import simulate
from tests.solvers.replenishment.plants import (
    flour,
    need,
    offer,
    open_order,
    plant_of,
    stock,
    with_barn,
)

NO_OVERFLOW = {"Days": 40, "Overflow allowance": 0}


def backlog_of_first_plan(plant):
    """[material, day]"""
    mender = Mender(plant)
    mender.start(None, Scalarisation(plant.axes.first_weights), seed=1)
    mender.build()
    mender.make_up()
    assert not evaluate(plant, mender.best).broken_rules
    return simulate(plant, mender.best).short[:, MAIN]


@pytest.mark.parametrize("planning", ["fixed", "rolling"])
def test_a_lot_that_only_a_backlog_can_make_room_for_does_not_stop_later_orders(planning):
    plant = plant_of(
        NO_OVERFLOW | {"Planning": planning},
        Materials=[flour(Shelf_life=10)],
        Warehouses=with_barn({"Capacity": 20}),
        Stock=[stock(20), stock(30, "Barn")],
        Open_orders=[open_order(1, 40)],
        Requirements=[need(0, 50), need(20, 100), need(35, 100)],
    )
    assert not backlog_of_first_plan(plant)[0, 1:].any()


@pytest.mark.parametrize("seed", range(4))
def test_others_leave_room_for_an_opened_drum(seed):
    random, names = np.random.default_rng(seed), [f"M{each}" for each in range(6)]
    drums = random.permutation([None, None, None, 7, 9, 11])
    plant = plant_of(
        NO_OVERFLOW,
        Materials=[
            flour(Material=x, Transfer_multiple=y) for x, y in zip(names, drums, strict=True)
        ],
        Warehouses=with_barn({"Capacity": 30, "Holding cost": 0}),
        Offers=[offer(Material=name) for name in names],
        Requirements=[
            need(day, int(random.integers(10, 60)), Material=name)
            for name in names
            for day in random.choice(np.arange(3, 40), 6, replace=False).tolist()
        ],
    )
    assert backlog_of_first_plan(plant).sum() < 7
