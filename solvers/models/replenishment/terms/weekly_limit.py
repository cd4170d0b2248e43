"""What is ordered of an offer from Monday to Sunday is at most its Most per week."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.core.wording import amount
from solvers.models.replenishment.prepare.offers import offer_column, offer_place
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource
from solvers.models.replenishment.terms.ordering import (
    OrderingTerm,
)


class WeeklyLimit(OrderingTerm):
    resource = "Most per week"
    columns: ClassVar = {
        "Offers": (
            Column(
                resource,
                Kind.NUMBER,
                "The quantity that can be ordered from Monday to Sunday.",
                blank_means="unlimited",
                minimum=0,
                aliases=("Max per week", "Maximum per week", "Weekly limit"),
            ),
        ),
    }
    added_rows_can_mend = False

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare a weekly limit on quantity for each offer that has one."""
        offers = plant.offers
        most = offer_column(book, offers, self.resource, np.inf, in_batches=True)
        limited = np.flatnonzero(np.isfinite(most))
        cells = [str(offer_place(book, offers, each, self.resource)) for each in limited.tolist()]
        self.declare(
            plant,
            np.arange(len(most)),
            np.isfinite(most),
            limit=(most * offers.batch_size)[limited, None],
            batch_use=offers.batch_size,
            period=plant.week_start,
            source=np.array(cells)[:, None],
        )

    def check(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Report a limit below the offer's smallest order, and warn of one of 0."""
        offers, least = plant.offers, plant.tables.min_batches
        most = offer_column(book, offers, self.resource, np.inf, in_batches=True)
        for offer in np.flatnonzero(least > most * (1 + 1e-9)).tolist():
            place, size = offer_place(book, offers, offer, self.resource), offers.batch_size[offer]
            if most[offer] == 0:
                message = "with 0 a week this offer is never used. Leave it blank for no limit."
                problems.warn(place, message, "Maximum of 0")
            else:
                problems.error(
                    place,
                    f"the most in a week is {amount(most[offer] * size)}, below the smallest order "
                    f"of {amount(least[offer] * size)}. Raise the one or lower the other.",
                    "Minimum above the weekly limit",
                )

    def fault(self, plant: Plant, resource: SharedResource, row: int, day: int, use: float) -> str:
        """Names the week's quantity and the limit."""
        most = amount(resource.limit[row, day])
        return f"brings that week's orders of the offer to {amount(use)}, and the most is {most}"
