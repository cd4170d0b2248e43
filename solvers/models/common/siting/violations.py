"""Puts the rules that a plan breaks into words, for the evaluators."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.models.common.siting.data import FlowRows, SitePlan, SitingData


@dataclass(frozen=True, eq=False)
class RuleChecker:
    """Compares a plan's quantities with their limits, and words each violation."""

    data: SitingData
    tolerance: float

    def beyond(
        self,
        rule: str,
        sentence: str,
        found: np.ndarray,
        limit: np.ndarray | float,
        *subjects: np.ndarray,
        is_floor: bool = False,
    ) -> Iterator[BrokenRule]:
        """A broken rule for each cell of `found` [..., step] above `limit`, or below a floor.

        The sentence gets the `subjects`, which broadcast to [...], by their position, and `found`,
        `limit` and `step` by name.
        """
        excess = limit - found if is_floor else found - limit
        for *cell, step in np.argwhere(excess > self.tolerance + 1e-9 * np.abs(found)).tolist():
            names = [np.broadcast_to(each, found.shape[:-1])[*cell] for each in subjects]
            value, bound = found[*cell, step], np.broadcast_to(limit, found.shape)[*cell, step]
            numbers = {"found": f"{value + 0.0:,.9g}", "limit": f"{bound:,.9g}"}
            message = sentence.format(*names, **numbers, step=self.data.step_names[step])
            yield BrokenRule(rule, message)

    def disallowed_rows(self, plan: SitePlan) -> Iterator[BrokenRule]:
        """A broken rule for each row of the plan that has no route, or touches a closed site."""
        closed, name = self.data.candidates.are & ~plan.open, self.data.sites.name
        for table, moves, allowed, source in (
            ("Output", plan.output, self.data.production.routes, "Production"),
            ("Shipments", plan.shipments, self.data.transport.routes, "Rates"),
        ):
            real = moves.quantity > self.tolerance
            for at in np.flatnonzero(real & (moves.route_indices(allowed) < 0)).tolist():
                fault = f"{self._describe(moves, at)}, but no row of {source} allows it."
                yield BrokenRule(f"No row in {source}", fault, table, _sheet_row(moves, at))
            shut = np.where(closed[moves.origin], moves.origin, moves.destination)
            for at in np.flatnonzero(real & closed[shut]).tolist():
                fault = f"{self._describe(moves, at)}, but {name[shut[at]]} is not in Open sites."
                yield BrokenRule("Closed site", fault, table, _sheet_row(moves, at))

    def status_violations(self, plan: SitePlan) -> Iterator[BrokenRule]:
        """A broken rule for each site that the plan opens or closes against its Status."""
        names, candidates = self.data.sites.name, self.data.candidates
        for name in names[candidates.forced_open & ~plan.open]:
            yield BrokenRule("Status", f"{name} must be open, but is not in Open sites.")
        for name in names[candidates.forced_closed & plan.open]:
            yield BrokenRule("Status", f"{name} is in Open sites, but its Status is closed.")

    def _describe(self, moves: FlowRows, at: int) -> str:
        """Row `at` as a clause, such as "Lille ships Varnish to Tours in period 2"."""
        start, end = self.data.sites.name[[moves.origin[at], moves.destination[at]]]
        item, step = self.data.items.name[moves.item[at]], self.data.step_names[moves.step[at]]
        if start == end:
            return f"{start} makes {item} in {step}"
        return f"{start} ships {item} to {end} in {step}"


def _sheet_row(moves: FlowRows, at: int) -> int | None:
    """The position of row `at` in the planner's sheet, or None for a plan from a search."""
    return None if moves.row is None else int(moves.row[at])
