"""From Production, Requirements and Forecast down through the recipes, one level at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.needs import Needs
from solvers.models.common.recipes import Recipes
from solvers.models.common.requirements import direct_needs, production_needs
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.forecast import read_forecast, stands_for_requirements
from solvers.models.replenishment.prepare.negative_stock import backlog_needs
from solvers.models.replenishment.prepare.netting import covered_by
from solvers.models.replenishment.problem.plant import Lots

MOST_TRACED = 500_000
"""Past so many entries, forecast needs are pooled by material and day."""


@dataclass(frozen=True, eq=False)
class Explosion:
    needs: Needs
    """Of materials. An intermediate's are only what its own lots cover."""
    to_make: np.ndarray
    """[item]: what its lots do not cover."""
    beside_forecast: Needs
    """The needs of the items that have a forecast, before netting and without that forecast."""


class Demand:
    """The rows that call for something. Their needs are for the items of `Recipes`."""

    def __init__(
        self,
        book: Book,
        materials: Sequence[str],
        start: np.datetime64,
        units: Units,
        problems: Problems,
    ) -> None:
        self.recipes = Recipes(book, materials, start, units, problems, _stops(book, materials))
        items = self.recipes.items
        self._production = production_needs(book, items, start, problems)
        self._direct = direct_needs(book, "Requirements", items, start, units, problems)
        if stands_for_requirements(book):
            self._direct = direct_needs(book, "Forecast", items, start, units, problems)
        self._backlog = backlog_needs(book, items, start, units, problems)
        self.forecast = read_forecast(book, items, start, units, problems)
        self.firm_days = int(book.setting("Firm days"))

    @property
    def stated(self) -> Needs:
        """The rows as they stand, on their days."""
        return self._production.joined(self._direct, self.forecast.shares)

    @property
    def is_made(self) -> np.ndarray:
        """[item]: marks the intermediates."""
        return np.asarray(
            np.any([np.zeros(len(self.recipes.items), bool), *self.recipes.levels], axis=0)
        )

    def explode(self, lots: Lots | None = None) -> Explosion:
        """Net each level against its `lots`, and pass the rest down to the next."""
        recipes, count = self.recipes, len(self.recipes.items)
        waiting = recipes.explode(self._production).joined(self._direct, self._backlog)
        has_forecast = np.bincount(self.forecast.shares.material, minlength=count) > 0
        to_make, is_bought, seen, from_lots = np.zeros(count), np.ones(count, bool), [], []
        for level in recipes.levels:
            is_bought &= ~level
            gross, waiting = waiting[level[waiting.material]], waiting[~level[waiting.material]]
            seen.append(gross.joined(self._production[level[self._production.material]]))
            gross = gross.joined(self._unconsumed(level, seen[-1]))
            gross = gross.merged(recipes.sizes[gross.material].sum() > MOST_TRACED)
            covered = np.zeros(len(gross.day)) if lots is None else covered_by(lots, gross)
            from_lots.append(replace(gross, quantity=covered)[covered > 0])
            rest = replace(gross, quantity=gross.quantity - covered)[covered < gross.quantity]
            to_make += np.bincount(rest.material, rest.quantity, count)
            waiting = waiting.joined(recipes.explode(rest))
            waiting = waiting.merged(len(waiting.day) > MOST_TRACED)
            if not recipes.has_room(waiting, len(waiting.day)):
                break
        needs = waiting.joined(self._unconsumed(is_bought, waiting), *from_lots)
        first, *others = (each[has_forecast[each.material]] for each in (*seen, waiting))
        return Explosion(needs if recipes.is_sound else needs[:0], to_make, first.joined(*others))

    def _unconsumed(self, items: np.ndarray, needs: Needs) -> Needs:
        """What the firm ones among `needs` leave of the marked items' forecast, after Firm days."""
        if not items[self.forecast.shares.material].any():
            return needs[:0]
        left = self.forecast.left_by(needs[needs.consumes_forecast])
        return left[items[left.material] & (left.day >= self.firm_days) & (left.quantity > 0)]


def _stops(book: Book, materials: Sequence[str]) -> set[str]:
    """The products whose needs must be seen before they are exploded: those that may have stock,
    a forecast, or no valid recipe. A material that has an offer is bought."""
    recipes, listed = book.table("Recipes"), set(materials)
    dated = recipes["Product"][recipes["Valid from"].notna() | recipes["Valid until"].notna()]
    bought = listed & set(book.table("Offers")["Material"])
    watched = {*listed, *book.table("Forecast")["Material"], *dated}
    return (watched & set(recipes["Product"])) - bought
