"""Which plan to recommend: the balanced one among those that are safe enough."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.core.plan import Plan
from solvers.decision.picking import distance_to_ideal
from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import UNMET_TOLERANCE, StorageSite
from solvers.models.ideal_stock.evaluate import RISKS, evaluate


def default_pick(site: StorageSite, plans: Sequence[Plan]) -> int:
    """The index of the most balanced plan that is no riskier than current stock.

    Where the workbook gives no current stock, of those that leave the fewest materials late.
    """
    values = np.array([plan.values for plan in plans])
    if site.current_stock is None:
        late = _late_materials(site, plans)
        is_safe = late == late.min()
    else:
        is_safe = _no_riskier(site, values[:, RISKS], site.current_stock)
    return int(np.where(is_safe, distance_to_ideal(site.objectives, values), np.inf).argmin())


def trimmed_current_stock(site: StorageSite) -> np.ndarray | None:
    """The least targets inside the materials' bounds that last as long as current stock does."""
    if site.current_stock is None:
        return None
    needed = risk.required_for(site, risk.days_of_cover(site, site.current_stock))
    return needed.clip(site.materials.minimum, site.materials.maximum)


def _no_riskier(site: StorageSite, risks: np.ndarray, stock: np.ndarray) -> np.ndarray:
    """Marks the rows of `risks` [plan, risk objective] that are no worse than those of `stock`.

    Where none is so on every risk, their weighted sum decides, and at last the least risky count.
    """
    today = np.array(evaluate(site, stock).values[RISKS])
    if (on_each := (risks <= today).all(axis=1)).any():
        return np.asarray(on_each)
    weights = site.weights if site.split_risk else np.ones(1)
    weighted = risks @ weights
    return np.asarray(weighted <= max(today @ weights, weighted.min()))


def _late_materials(site: StorageSite, plans: Sequence[Plan]) -> np.ndarray:
    """[plan]: how many materials run out before the last day of their lead time."""
    days = np.ceil(site.materials.lead_time).astype(np.int64) - 1
    enough = risk.required_for(site, days.clip(0, site.days)) - UNMET_TOLERANCE
    return (np.array([plan.decisions for plan in plans]) < enough).sum(axis=1)
