"""What has happened to each material since the last plan, and so how firmly its orders stay."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.models.replenishment.prepare.changed_terms import changed_terms
from solvers.models.replenishment.prepare.stock_moves import StockMoves
from solvers.models.replenishment.problem.basis import read_basis, terms_of
from solvers.models.replenishment.problem.news import News
from solvers.models.replenishment.problem.plant import NEVER, Plant

NO_NEWS, SIDE_NEWS = 100.0, 5.0
"""How many times as much a change must save, with no news, or with none that is the material's own
and fresh. The first is far above what another seed finds, but lets a very poor plan be mended."""
EDITED = "you changed one of its orders in the last plan"


def read_news(book: Book, plant: Plant) -> News | None:
    """The news since the workbook's plan was made, or None where it has no basis."""
    basis = None if plant.current is None else read_basis(book.unlisted)
    if basis is None:
        return None
    passed = int((plant.start - basis.start).astype(np.int64))
    if not 0 <= passed < min(basis.horizon, basis.projection.needs.shape[1]):
        return None
    days = min(int(book.setting("Steady days")), basis.horizon - passed)
    moves = StockMoves(plant, basis, passed, days)
    terms = changed_terms(plant, basis.terms, terms_of(book))
    has_news = moves.are_large | moves.are_newly_overdue | moves.were_edited
    has_news[list(terms)] = True
    is_longer = passed + plant.horizon > basis.horizon
    # Under fixed, whoever solves the very same data again wants the optimum.
    if not (plant.rolling or passed or is_longer or has_news.any()):
        days = 0

    bear_from = np.where(has_news, 0, moves.bear_from)
    reasons = np.full(plant.shape[0], "", object)
    for each in np.flatnonzero(bear_from < NEVER).tolist():
        own = terms.get(each), EDITED * bool(moves.were_edited[each])
        reasons[each] = "; ".join(filter(None, [*own, *moves.clauses(each, has_news[each])]))
    is_touched = _shares_an_order(plant, has_news, days) | moves.were_overdue | moves.run_short
    return News(
        steady_days=days,
        firmness=np.select([has_news, is_touched], [1.0, SIDE_NEWS], NO_NEWS),
        reasons=reasons,
        reasons_from=bear_from,
        new_days_from=np.where(is_longer, moves.end_bears_from, NEVER),
        drift=np.where(has_news, 0.0, moves.drift),
    )


def _shares_an_order(plant: Plant, has_news: np.ndarray, days: int) -> np.ndarray:
    """Marks the materials on a purchase order of the first `days` with one that has news."""
    assert plant.current is not None
    orders = plant.current.before(days).orders
    material, order = (
        plant.material_of(orders),
        plant.offers.seller[orders.offer] * days + orders.day,
    )
    return np.isin(np.arange(plant.shape[0]), material[np.isin(order, order[has_news[material]])])
