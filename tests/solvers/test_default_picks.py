"""The plan that a model recommends is one that an analyst would defend."""

from types import SimpleNamespace

import numpy as np
import pytest

from solvers import registry
from solvers.core.model import Model
from solvers.decision.picking import pick
from solvers.models.common.siting.data import cheapest_of_best_served
from tests.solvers.ideal_stock import sites
from tests.solvers.supply_plan.chains import mill


@pytest.mark.parametrize("model", registry.MODELS, ids=lambda model: model.slug)
def test_no_model_leaves_its_pick_to_the_balance_of_its_axes(model):
    assert type(model).default_pick is not Model.default_pick


@pytest.mark.parametrize(
    "front",
    [
        # Impact falls only by not delivering.
        [(1450, 2080, 0.98), (3670, 1100, 0.57), (6500, 0, 0.0), (2000, 2100, 1.0)],
        # With no penalty, not delivering is cheap too.
        [(1000, 90, 1.0), (500, 45, 0.5), (0, 0, 0.0)],
        # A fair share for all costs next to nothing.
        [(1005, 90, 1.0), (1000, 90, 0.4), (1400, 50, 1.0)],
        # One customer cannot be reached.
        [(1000, 90, 0.0), (2000, 40, 0.0), (3000, 0, 0.0)],
    ],
)
def test_a_supply_plan_does_not_buy_a_low_impact_by_not_delivering(front):
    opened, plans = mill(), [SimpleNamespace(values=each) for each in front]
    assert pick(opened.model, opened.data, plans) == 0
    assert pick(opened.model, opened.data, plans[::-1]) == len(plans) - 1


def test_a_network_is_not_chosen_for_a_solvers_noise_in_service():
    assert cheapest_of_best_served([(900, -0.966666666667), (100, -0.966666666657)]) == 1


def picked(held, **settings):
    materials = [
        sites.material(code, lead_time, 2, Current_stock=stock)
        for code, lead_time, stock in zip("AB", (4, 7), held, strict=True)
    ]
    store = [sites.location(capacity=180, cost=50, Full_energy=9)]
    site = sites.opened(store, materials, {"A": [10] * 10, "B": [10] * 10}, **settings)
    front = sites.searched(site)
    return site, front, front.plans[pick(site.model, site.data, front.plans)]


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("held", [(0, 0), (75, 15), (45, 75), (95, 85)])
def test_ideal_stock_is_no_riskier_than_current_stock(held, split):
    site, _, plan = picked(held, Split_risk=split)
    assert (np.array(plan.values[2:]) <= site.own_plan.values[2:]).all()


def test_where_current_stock_does_not_fit_the_least_risk_is_picked():
    _, front, plan = picked((500, 500))
    assert plan.values[2] == front.best("shortage_risk") > 0


def test_with_no_current_stock_no_material_is_left_late():
    site, _, plan = picked((None, None))
    states = site.model.report(site.data, plan.decisions).table("Cover").frame["State"]
    assert "late" not in set(states) and plan.decisions.sum() < 180
