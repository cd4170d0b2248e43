import numpy as np
import pytest

from tests.solvers.ideal_stock.sites import location, material, opened

COLD = location("cold", 100, Freezer_capacity=20, Freezer_energy=10)
HOUSE = location(
    "warehouse", Fixed_energy=5, HVAC_energy=20, Handling_energy=0.3, HVAC_saving=0.1, cost=8
)


def verdict(site, *targets):
    return site.model.evaluate(site.data, np.array(targets, dtype=float))


@pytest.mark.parametrize(
    ("place", "stock", "energy"),
    [
        (location(Full_energy=60), 0, 0),
        (location(Full_energy=60), 25, 15),
        (HOUSE, 0, 25),
        (HOUSE, 50, 35),
        (COLD, 0, 0),
        (COLD, 14, 12),  # At the midpoint, half the rise: 10 × (1 + 0.2).
        (COLD, 54, 32),
        (COLD, 20, 13.87435),  # Exactly full: 10 × (1 + 0.4 ÷ (1 + e^(-24/7))).
        (COLD, 20.0001, 20.00134),  # Nearly empty: 10 × (2 + 0.4 ÷ (1 + e^8)).
        (COLD, 1e-12, 10.00134),
        (location("cold", Freezer_energy=10), 70, 12),  # One freezer, as large as the store.
        (location("cold", Freezer_energy=10, Rise_steepness=1e6), 10, 10),
        (location(Full_energy=60, Fixed_energy=99), 25, 15),  # Another kind's column is not used.
    ],
)
def test_energy(place, stock, energy):
    assert verdict(opened([place]), stock).values[0] == pytest.approx(energy, abs=1e-5)


def test_holding_cost_is_that_of_a_full_location_times_its_fill():
    assert verdict(opened([HOUSE]), 25).values[1] == 2


def test_rounding_in_a_sum_neither_starts_a_freezer_nor_overfills():
    site = opened([location("cold", 0.3, Freezer_energy=10)], [material(), material("B")])
    found = verdict(site, 0.1, 0.2)
    assert found.values[0] == pytest.approx(13.87435, abs=1e-5) and not found.broken_rules


@pytest.mark.parametrize(
    ("target", "scores"),
    [
        (0, (3, 0, 0)),
        (29.99, (1, 0, 0)),
        (30 - 1e-7, (0, 2, 0)),
        (30, (0, 2, 0)),  # It runs out on day 4, the last of the lead time, which is not late.
        (40, (0, 1, 0)),
        (50, (0, 0, 10)),
        (99, (0, 0, 6)),
        (100, (0, 0, 0)),
    ],
)
def test_scores_at_ten_a_day_with_a_lead_time_of_four_and_a_deviation_of_two(target, scores):
    rows = [material(lead_time=4, deviation=2)]
    assert verdict(opened(None, rows, Split_risk=True), target).values[2:] == scores
    weighted = 100 * scores[0] + 10 * scores[1] + scores[2] / 10
    assert verdict(opened(None, rows), target).values[2:] == pytest.approx([weighted])


def test_no_stock_lasts_until_the_first_requirement_and_a_long_lead_time_is_always_late():
    rows = [material(lead_time=4.5), material("B", lead_time=14)]
    site = opened(None, rows, {"A": [0, 0, 5]}, Split_risk=True)
    assert verdict(site, 0, 0).values[2] == 1.5 + 3


def test_broken_rules_name_their_rows():
    rows = [material(Minimum=5), material("B", Maximum=50)]
    targets = [{"Material": "B", "Quantity": 120}, {"Material": "A", "Quantity": 1}]
    broken = opened(None, rows, None, targets).own_plan.evaluation.broken_rules
    assert [(each.rule, each.table, each.row) for each in broken] == [
        ("Over capacity", "Locations", 0),
        ("Below the minimum", "Stock targets", 1),
        ("Above the maximum", "Stock targets", 0),
    ]
    assert "21 more than its capacity of 100" in broken[0].message
