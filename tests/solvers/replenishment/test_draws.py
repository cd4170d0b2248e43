"""Draws of lateness and use follow the chances that plans are costed by."""

import numpy as np
import pytest

from solvers.models.replenishment.problem import draws, timing
from solvers.models.replenishment.problem.lateness import RARE_EARLY
from tests.solvers.replenishment.uncertain_plants import uncertain_plant

LUCK = (np.arange(4000)[:, None] + 0.5) / 4000
CLOSE = RARE_EARLY + 1 / len(LUCK)


@pytest.fixture(scope="module", params=range(8))
def plant(request):
    return uncertain_plant(request.param, learned=request.param >= 4)


def test_new_orders_are_as_late_as_expected(plant):
    rolling, every = plant.rolling, np.arange(len(plant.offers.material))
    taken = plant.offers.lead_time + draws.days_late(plant, every, LUCK)
    lead = rolling.first_lead[:, None] + np.arange(rolling.still_to_come.shape[1])
    to_come, matters = (taken[..., None] > lead).mean(axis=0), lead < plant.days
    assert to_come[matters] == pytest.approx(rolling.still_to_come[matters], abs=CLOSE)


def test_open_orders_are_as_late_as_expected(plant):
    lots, coming = plant.lots, plant.lots.is_open_order
    due = lots.due[coming] + draws.open_order_days_late(plant, LUCK)
    own = [plant.calendar.own_calendars.get(name, 0) for name in lots.supplier[coming]]
    arrival = timing.delivery_day(plant.calendar, np.array(own, int), lots.warehouse[coming], due)
    release = arrival + plant.materials.release_days[lots.material[coming]]
    to_come = (release[..., None] > np.arange(plant.days)).mean(axis=0)
    assert to_come == pytest.approx(plant.rolling.lots_to_come, abs=CLOSE)
