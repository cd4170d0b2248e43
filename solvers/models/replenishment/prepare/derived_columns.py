"""An edit to a derived column of Orders would change nothing, so the planner is told of it.

In an export such a cell may also be out of date because Offers was edited. It is then worked out
again. Only where the rest of its row shows that the cell itself was edited is it an error.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Place, Problems
from solvers.core.wording import amount, counted, day_name
from solvers.models.common.frames import day_numbers
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import NEVER, Plant

CENT = 0.00501
"""A cost may have been rounded to what its cell showed."""


def is_exported(book: Book) -> bool:
    """Whether an export wrote Orders. A plan that was typed has no use for Slack."""
    return book.has_column("Orders", "Slack")


def check_derived_columns(
    book: Book, plant: Plant, orders: Orders, factors: np.ndarray, problems: Problems
) -> None:
    """Report the orders whose derived cells disagree with the rest of their row, or with Offers.

    `factors` convert each row of the sheet to its material's unit.
    """
    rows = _DerivedCells(book, plant, orders, factors[orders.row], problems)
    quantity_off = rows.check_quantity()
    cost_off = rows.check_cost(skipped=quantity_off)
    rows.check_prices(skipped=cost_off)
    rows.check_arrival()


@dataclass(frozen=True)
class _DerivedCells:
    book: Book
    plant: Plant
    orders: Orders
    factors: np.ndarray
    problems: Problems

    def check_quantity(self) -> np.ndarray:
        """Compare it with the row's own Batches and Batch size. Marks where it differs."""
        batches, quantity = self._cells("Batches"), self._cells("Quantity") * self.factors
        size = self._cells("Batch size") * self.factors
        size = np.where(np.isnan(size), self.plant.offers.batch_size[self.orders.offer], size)
        is_off = np.abs(quantity - batches * size) > 1e-6 * batches * size
        # Where both still describe another number of batches, it is Batches that was edited.
        earlier = quantity / size
        is_outdated = (np.abs(earlier - np.round(earlier)) < 1e-6) & (
            self._cost_fits(earlier) | self._goods_value_fits
        )
        for index in np.flatnonzero(is_off).tolist():
            if is_outdated[index]:
                self.problems.warn(
                    self._place(index, "Batches"),
                    f"Batches is {amount(batches[index])}, and Quantity and Cost are still those "
                    f"of {amount(round(earlier[index]))}. Batches counts. Export again to bring "
                    "the others up to date.",
                    "Batches was edited",
                )
            else:
                self.problems.error(
                    self._place(index, "Quantity"),
                    f"Quantity is {amount(quantity[index])}, but Batches × Batch size is "
                    f"{amount(batches[index])} × {amount(size[index])}. To change the order, edit "
                    "Batches and clear Quantity and Cost.",
                    "Quantity disagrees with Batches",
                )
        return np.asarray(is_off)

    def check_cost(self, skipped: np.ndarray) -> np.ndarray:
        """Compare it with the price in Offers. Marks where it differs."""
        orders, offers, cost = self.orders, self.plant.offers, self._cells("Cost")
        fits = self._cost_fits(orders.batches)
        is_off = ~np.isnan(cost) & ~fits
        # A row's cost also moves with its exchange rate and with its offer's Order cost.
        currency = offers.currency[orders.offer]
        has_same_rate = np.isin(currency, list(set(currency[fits])))
        has_same_rate |= not self.book.has_column("Exchange rates", "Rate")
        is_home = self._sheet["Currency"].isna().to_numpy() & (offers.rate[orders.offer] == 1)
        has_same_rate &= is_home | (self._sheet["Currency"].to_numpy() == currency)
        has_same_fee = np.isin(
            orders.offer, orders.offer[fits & ~self._cost_fits(orders.batches, 0)]
        )
        has_same_fee |= not self.book.has_column("Offers", "Order cost")
        is_edited = self._unit_price_fits(1e-9) & self._quantity_fits & has_same_rate & has_same_fee

        _, line, line_batches = orders.lines()
        price = offers.batch_price(orders.offer, line_batches[line])
        for index in self._edited_among(is_off & ~skipped, is_edited, "Cost", "Batches"):
            self.problems.error(
                self._place(index, "Cost"),
                f"Cost is {amount(cost[index])}, but Batches × Batch price is "
                f"{amount(orders.batches[index])} × {amount(price[index])}. Edit Batches, or the "
                "price in Offers, and clear Cost.",
                "Cost disagrees with Batches",
            )
        return np.asarray(is_off)

    def check_prices(self, skipped: np.ndarray) -> None:
        """Warn of a Unit price or Goods value that disagrees while Cost does not."""
        fits = self._unit_price_fits(1e-3)
        for index in np.flatnonzero(~(fits | np.isnan(self._cells("Unit price")) | skipped)):
            self.problems.warn(
                self._place(index, "Unit price"),
                "this is not the price in Offers, and that one counts. To change it, edit Offers.",
                "Unit price disagrees with Offers",
            )
        is_off = ~np.isnan(self._cells("Goods value")) & ~self._goods_value_fits
        for index in np.flatnonzero(is_off & fits & self._quantity_fits):
            self.problems.warn(
                self._place(index, "Goods value"),
                "this is not Quantity × Unit price, and is not used. To change the order, edit "
                "Batches.",
                "Goods value disagrees with Quantity",
            )

    def check_arrival(self) -> None:
        """Compare it with Order date and the lead time in Offers."""
        plant, orders, sheet = self.plant, self.orders, self.book.table("Orders")
        stated, need = (
            day_numbers(sheet[name], plant.start, NEVER)[orders.row]
            for name in ("Arrival date", "Need date")
        )
        arrival = timing.arrivals(plant, orders)
        is_off = (stated != NEVER) & (stated != arrival)
        # Need date less Slack is the day of release as it was exported.
        is_edited = need - self._cells("Slack") == timing.releases(plant, orders)
        is_edited &= np.bincount(orders.offer, is_off)[orders.offer] == 1
        for index in self._edited_among(is_off, is_edited, "Arrival date", "Order date"):
            self.problems.error(
                self._place(index, "Arrival date"),
                f"with its Order date and lead time, this order arrives on "
                f"{day_name(plant.start + arrival[index])}. To move it, edit Order date and clear "
                "Arrival date.",
                "Arrival date disagrees with Order date",
            )

    def _edited_among(
        self, is_off: np.ndarray, is_edited: np.ndarray, column: str, to_edit: str
    ) -> list[int]:
        """The rows whose cell the planner has typed. One warning tells of all the others."""
        is_edited = is_edited | (not is_exported(self.book))
        if len(outdated := np.flatnonzero(is_off & ~is_edited)):
            self.problems.warn(
                self._place(outdated[0], column),
                f"{column} is worked out again in {counted(len(outdated), 'row')}, where it no "
                f"longer follows from Offers. To change an order itself, edit {to_edit}.",
                "Worked out again",
            )
        return np.flatnonzero(is_off & is_edited).tolist()

    def _cost_fits(self, batches: np.ndarray, fees: int = 1) -> np.ndarray:
        """Marks the rows whose Cost is that of so many batches, with up to `fees` Order costs.

        Any break's price fits, since an edit to another row of the line can change the break.
        """
        cost, offer = self._cells("Cost"), self.orders.offer
        excess = cost[:, None] - batches[:, None] * self.plant.offers.break_price[offer]
        fee = fees * self.plant.tables.line_fee[offer, None]
        nearest = np.minimum(np.abs(excess), np.abs(excess - fee)).min(axis=1)
        return np.asarray(nearest <= CENT + 1e-9 * np.abs(cost))

    def _unit_price_fits(self, tolerance: float) -> np.ndarray:
        """Marks the rows whose Unit price is that of a break of their offer."""
        offers, typed = self.plant.offers, self._cells("Unit price") / self.factors
        prices = offers.break_price / (offers.batch_size * offers.rate)[:, None]
        fits = np.isclose(typed[:, None], prices[self.orders.offer], rtol=tolerance, atol=0)
        return np.asarray(fits.any(axis=1))

    @cached_property
    def _quantity_fits(self) -> np.ndarray:
        """Marks the rows whose Quantity is what is ordered, also after a change of Batch size."""
        return np.isclose(self._cells("Quantity") * self.factors, self.plant.quantity(self.orders))

    @cached_property
    def _goods_value_fits(self) -> np.ndarray:
        """Marks the rows whose Goods value, or else Cost, is their Quantity × Unit price."""
        name = "Goods value" if self.book.has_column("Orders", "Goods value") else "Cost"
        value = self._cells("Quantity") * self._cells("Unit price")
        return np.isclose(self._cells(name), value, rtol=1e-6, atol=CENT)

    def _cells(self, column: str) -> np.ndarray:
        return np.asarray(self._sheet[column], float)

    @cached_property
    def _sheet(self) -> pd.DataFrame:
        return self.book.table("Orders").iloc[self.orders.row]

    def _place(self, index: int | np.integer, column: str) -> Place:
        return self.book.place("Orders", int(self.orders.row[index]), column)
