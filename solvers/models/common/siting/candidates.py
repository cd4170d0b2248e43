"""The sites that a plan may open: what each costs, and what the planner has settled already."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers
from solvers.models.common.network import Sites
from solvers.models.common.siting.columns import CLOSED, OPEN


@dataclass(frozen=True, eq=False)
class Candidates:
    """Each is [site]. A site that is no candidate works in every plan, at no cost."""

    are: np.ndarray
    fixed_cost: np.ndarray
    forced_open: np.ndarray
    forced_closed: np.ndarray

    @property
    def free(self) -> np.ndarray:
        return self.are & ~self.forced_open & ~self.forced_closed


def read_candidates(book: Book, sites: Sites, are: np.ndarray, problems: Problems) -> Candidates:
    table = book.table("Sites")
    cost, status = numbers(table["Fixed cost"], 0.0), table["Status"].to_numpy(object)
    for column, given in (("Fixed cost", cost > 0), ("Status", status == CLOSED)):
        for site in np.flatnonzero(given & ~are).tolist():
            problems.warn(
                book.place("Sites", site, column),
                f"{sites.name[site]} is a {sites.kind[site]}, which no plan opens or closes, so "
                f"its {column} is not used. Clear the cell.",
                f"{column} that is not used",
            )
    return Candidates(are, cost * are, are & (status == OPEN), are & (status == CLOSED))
