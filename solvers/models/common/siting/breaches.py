"""Puts the rules that a plan breaks into words, for the evaluators."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.models.common.network import Codes, Sites
from solvers.models.common.siting.candidates import Candidates
from solvers.models.common.siting.plan import Layout, Moves
from solvers.models.common.siting.routes import Routes


@dataclass(frozen=True, eq=False)
class Judge:
    sites: Sites
    items: Codes
    steps: Sequence[str]
    """Such as "period 2"."""
    tolerance: float

    def past(
        self,
        rule: str,
        sentence: str,
        found: np.ndarray,
        limit: np.ndarray | float,
        *subjects: np.ndarray,
        is_floor: bool = False,
    ) -> Iterator[BrokenRule]:
        """One for each cell of `found` [..., step] that is past its limit.

        The sentence gets the `subjects`, which broadcast to [...], by their position, and
        `found`, `limit` and `step` by name.
        """
        excess = limit - found if is_floor else found - limit
        for *cell, step in np.argwhere(excess > self.tolerance + 1e-9 * np.abs(found)).tolist():
            names = [np.broadcast_to(each, found.shape[:-1])[*cell] for each in subjects]
            value, bound = found[*cell, step], np.broadcast_to(limit, found.shape)[*cell, step]
            numbers = {"found": f"{value + 0.0:,.9g}", "limit": f"{bound:,.9g}"}
            yield BrokenRule(rule, sentence.format(*names, **numbers, step=self.steps[step]))

    def stray_rows(
        self, layout: Layout, makes: Routes, routes: Routes, candidates: Candidates
    ) -> Iterator[BrokenRule]:
        """Rows that the data does not allow, and rows at a closed site."""
        closed, name = candidates.are & ~layout.open, self.sites.name
        for table, moves, allowed, source in (
            ("Output", layout.output, makes, "Production"),
            ("Shipments", layout.shipments, routes, "Rates"),
        ):
            real = moves.quantity > self.tolerance
            for at in np.flatnonzero(real & (moves.routes(allowed) < 0)).tolist():
                fault = f"{self._told(moves, at)}, but no row of {source} allows it."
                yield BrokenRule(f"No row in {source}", fault, table, _row(moves, at))
            shut = np.where(closed[moves.origin], moves.origin, moves.destination)
            for at in np.flatnonzero(real & closed[shut]).tolist():
                fault = f"{self._told(moves, at)}, but {name[shut[at]]} is not in Open sites."
                yield BrokenRule("Closed site", fault, table, _row(moves, at))

    def statuses(self, layout: Layout, candidates: Candidates) -> Iterator[BrokenRule]:
        for name in self.sites.name[candidates.forced_open & ~layout.open]:
            yield BrokenRule("Status", f"{name} must be open, but is not in Open sites.")
        for name in self.sites.name[candidates.forced_closed & layout.open]:
            yield BrokenRule("Status", f"{name} is in Open sites, but its Status is closed.")

    def _told(self, moves: Moves, at: int) -> str:
        start, end = self.sites.name[[moves.origin[at], moves.destination[at]]]
        item, step = self.items.name[moves.item[at]], self.steps[moves.step[at]]
        if start == end:
            return f"{start} makes {item} in {step}"
        return f"{start} ships {item} to {end} in {step}"


def _row(moves: Moves, at: int) -> int | None:
    return None if moves.row is None else int(moves.row[at])
