import json

import moocore
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from io_excel.jobs.open import open_workbook
from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.models.ideal_stock.search import auto, enumeration
from solvers.models.ideal_stock.search.knapsack import least_risk
from solvers.models.ideal_stock.search.levels import target_levels
from tests.shared import shared_file
from tests.solvers.ideal_stock.sites import (
    location,
    material,
    opened,
    random_site,
    searched,
    true_front,
)


def matched(ours, theirs):
    """Marks the rows of `theirs` that one of `ours` dominates or equals."""
    return np.array([(ours <= row + 1e-7).all(axis=1).any() for row in theirs])


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("seed", range(15))
def test_a_small_site_gets_its_whole_true_front(seed, split):
    site = random_site(seed, split=split)
    front, truth = searched(site), true_front(site.book)
    assert front.status is Status.PROVEN and len(front.plans) == len(truth)
    assert matched(front.values, truth).all() and matched(truth, front.values).all()


@pytest.mark.parametrize("seed", range(6))
def test_where_stock_saves_energy_no_whole_targets_beat_the_front(seed):
    site = random_site(seed, materials=3, saving=True)
    front, truth = searched(site), true_front(site.book, most=12)
    assert front.status is not Status.PROVEN
    assert matched(front.values, truth).all()
    assert front.bounds["energy"] == front.best("energy") <= truth[:, 0].min() + 1e-7


def test_the_least_energy_fills_a_warehouse_past_every_requirement_if_that_saves():
    house = location("warehouse", 500, cost=1, HVAC_energy=90, HVAC_saving=0.1)
    assert searched(opened([house], [material(Maximum=400)])).best("energy") == 50


@pytest.mark.parametrize("seed", range(8))
def test_the_least_risk_is_that_of_a_milp(seed):
    site = random_site(seed, materials=30, days=12, largest=40)
    levels, data = target_levels(site.data), site.data
    one_each = LinearConstraint(levels.material == np.arange(30)[:, None], 1, 1)
    held = (levels.location == np.arange(3)[:, None]) * levels.quantity
    best = milp(
        levels.risks[:, 0],
        constraints=[one_each, LinearConstraint(held, ub=data.locations.capacity)],
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    targets, is_best = least_risk(levels, 0)
    found = site.model.evaluate(data, targets)
    assert is_best and not found.broken_rules and found.values[2] == pytest.approx(best.fun)


@pytest.mark.parametrize(("seed", "split"), [(1, False), (2, False), (3, True)])
def test_sweeps_and_neighbours_come_close_to_the_exact_front(seed, split, monkeypatch):
    site = random_site(seed, materials=7 if split else 12, days=6, largest=30, split=split)
    monkeypatch.setattr(enumeration, "MOST_WORK", 10**7)
    truth = enumeration.enumerate_front(target_levels(site.data)).values
    monkeypatch.setattr(auto, "enumerate_front", lambda levels: None)
    found = searched(site, steps=4).values
    low, extent = truth.min(axis=0), np.maximum(np.ptp(truth, axis=0), 1e-9)
    ours, best = (moocore.hypervolume((each - low) / extent, ref=1.1) for each in (found, truth))
    assert 0.995 * best < ours < best + 1e-9


def test_a_narrow_limit_gets_the_whole_search():
    site = random_site(4, materials=80, days=20, largest=50)
    wide = searched(site)
    low, high = np.quantile(wide.values[:, 2], [0.5, 0.53])
    before = ((wide.values[:, 2] >= low) & (wide.values[:, 2] <= high)).sum()
    narrow = searched(site, limits=(Limit("shortage_risk", low, high),))
    assert len(narrow.plans) > 3 * before


def test_a_limit_past_a_proven_bound_ends_at_once_with_that_bound():
    front = searched(opened([location(capacity=50)]), limits=(Limit("shortage_risk", high=0.1),))
    assert front.status is Status.INFEASIBLE and "risk is at least 0.5" in front.message


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_minimums_that_do_not_fit_name_the_location_and_the_excess(method):
    site = opened(None, [material(Minimum=70), material("B", Minimum=42.5)])
    front = searched(site, method=method)
    assert front.status is Status.INFEASIBLE and not front.plans
    assert "in Store add up to 112.5, which is 12.5 more" in front.message


@pytest.mark.parametrize("kind", ["cold", "warehouse", "tank"])
def test_a_large_site_with_one_kind_of_location_an_empty_one_and_no_choice(kind, monkeypatch):
    monkeypatch.setattr(auto, "enumerate_front", lambda levels: None)
    energy = {"cold": "Freezer_energy", "warehouse": "Handling_energy", "tank": "Full_energy"}
    places = [location(kind, name=name, **{energy[kind]: 2}) for name in ("Store", "Empty")]
    assert len(searched(opened(places)).plans) == 11
    fixed = searched(opened(places, [material(Minimum=100)]), steps=20)
    assert len(fixed.plans) == 1 and fixed.status is Status.SETTLED


@pytest.mark.parametrize("split", [False, True])
def test_the_papers_method_repeats_and_never_beats_the_exact_front(split):
    site = random_site(2, split=split)
    options = {"steps": 4, "method": "paper", "parameters": {"population": 30}}
    theirs = searched(site, **options).values
    assert len(theirs) > 3 and matched(searched(site).values, theirs).all()
    assert theirs.tolist() == searched(site, **options).values.tolist()


def test_the_reference_case():
    known = json.loads(shared_file("cases/expected.json").read_text())["ideal-stock"]
    front = searched(open_workbook(shared_file("cases/ideal-stock.xlsx")))
    assert len(front.plans) >= 300
    for key, values in known.items():
        assert front.bounds[key] == front.best(key) <= values["best_known"]
