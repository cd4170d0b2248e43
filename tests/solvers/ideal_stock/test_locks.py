import pytest

from solvers.core.front import Status
from tests.solvers.ideal_stock.sites import location, material, opened, searched


def site(target, **bounds):
    targets = [
        {"Material": "A", "Quantity": target, "Locked": True},
        {"Material": "B", "Quantity": 5, "Locked": False},
    ]
    materials, needs = [material("A", **bounds), material("B")], {"A": [10] * 10, "B": [10] * 10}
    return opened([location(cost=9)], materials, needs, targets)


@pytest.mark.parametrize("method", ["auto", "paper", "nsga2"])
def test_a_locked_target_is_in_every_plan(method):
    book = site(33)
    front = searched(book, method=method, parameters={} if method == "auto" else {"population": 6})
    assert {plan.decisions[0] for plan in front.plans} == {33}
    assert len({plan.decisions[1] for plan in front.plans}) > 1
    sheet = book.model.report(book.data, front.plans[0].decisions).table("Stock targets").frame
    assert sheet["Locked"].tolist() == [True, False]


@pytest.mark.parametrize(
    ("target", "bounds", "cause"),
    [
        (33, {"Maximum": 30}, "A is locked at 33, but its Maximum is 30."),
        (3, {"Minimum": 8}, "A is locked at 3, but its Minimum is 8."),
        (120, {}, "locked targets of the materials in Store add up to 120"),
    ],
)
def test_a_lock_that_cannot_hold_is_named(target, bounds, cause):
    front = searched(site(target, **bounds))
    assert front.status is Status.INFEASIBLE and cause in front.message
