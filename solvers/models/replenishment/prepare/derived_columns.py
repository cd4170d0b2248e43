"""An edit to a derived column of Orders would change nothing, so it is refused, not ignored."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount, day_name
from solvers.models.common.frames import day_numbers
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import NEVER, Plant

CENT = 0.00501
"""A cost may have been rounded to what its cell showed."""


def check_derived_columns(
    book: Book, plant: Plant, orders: Orders, factors: np.ndarray, problems: Problems
) -> None:
    """Report each order whose Quantity, Cost or Arrival date disagrees with the rest of its row.

    `factors` convert each row of the sheet to its material's unit.
    """
    sheet, offers = book.table("Orders").iloc[orders.row], plant.offers
    quantity, cost = sheet["Quantity"].to_numpy() * factors[orders.row], sheet["Cost"].to_numpy()

    _, line, line_batches = orders.lines()
    price = offers.batch_price(orders.offer, line_batches[line])

    def cost_fits(batches: np.ndarray) -> np.ndarray:
        """Marks the rows whose Cost is that of so many batches, with or without Order cost.

        Any break's price fits, since an edit to another row of the line can change the break.
        """
        excess = cost[:, None] - batches[:, None] * offers.break_price[orders.offer]
        fee = plant.tables.line_fee[orders.offer, None]
        nearest = np.minimum(np.abs(excess), np.abs(excess - fee)).min(axis=1)
        return np.asarray(nearest <= CENT + 1e-9 * np.abs(cost))

    true_quantity = plant.quantity(orders)
    quantity_off = np.abs(quantity - true_quantity) > 1e-6 * true_quantity
    cost_off = ~np.isnan(cost) & ~cost_fits(orders.batches)
    # Where both still describe another number of batches, it is Batches that was edited.
    earlier = quantity / offers.batch_size[orders.offer]
    outdated = quantity_off & (np.abs(earlier - np.round(earlier)) < 1e-6) & cost_fits(earlier)

    for index, row in enumerate(orders.row.tolist()):
        batches = f"{amount(orders.batches[index])} × "
        if outdated[index]:
            problems.warn(
                book.place("Orders", row, "Batches"),
                f"Batches is {amount(orders.batches[index])}, and Quantity and Cost are still "
                f"those of {amount(round(earlier[index]))}. Batches counts. Export again to "
                "bring the others up to date.",
                "Batches was edited",
            )
        elif quantity_off[index]:
            problems.error(
                book.place("Orders", row, "Quantity"),
                f"Quantity is {amount(quantity[index])}, but Batches × Batch size is {batches}"
                f"{amount(offers.batch_size[orders.offer[index]])}. To change the order, edit "
                "Batches and clear Quantity and Cost.",
                "Quantity disagrees with Batches",
            )
        elif cost_off[index]:
            problems.error(
                book.place("Orders", row, "Cost"),
                f"Cost is {amount(cost[index])}, but Batches × Batch price is {batches}"
                f"{amount(price[index])}. Edit Batches, or the price "
                "in Offers, and clear Cost.",
                "Cost disagrees with Batches",
            )

    unit_prices = offers.break_price / (offers.batch_size * offers.rate)[:, None]
    typed = sheet["Unit price"].to_numpy() / factors[orders.row]
    fits = np.isclose(typed[:, None], unit_prices[orders.offer], rtol=1e-3).any(axis=1)
    for row in orders.row[~(fits | np.isnan(typed) | cost_off)].tolist():
        problems.warn(
            book.place("Orders", row, "Unit price"),
            "this is not the price in Offers, and that one counts. To change it, edit Offers.",
            "Unit price disagrees with Offers",
        )

    stated, arrival = (
        day_numbers(sheet["Arrival date"], plant.start, NEVER),
        timing.arrivals(plant, orders),
    )
    for index in np.flatnonzero((stated != NEVER) & (stated != arrival)).tolist():
        problems.error(
            book.place("Orders", int(orders.row[index]), "Arrival date"),
            f"with its Order date and lead time, this order arrives on "
            f"{day_name(plant.start + arrival[index])}. To move it, edit Order date and clear "
            "Arrival date.",
            "Arrival date disagrees with Order date",
        )
