"""Puts the rules that a plan breaks into words, for the evaluators."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.core.wording import amount, join_words
from solvers.models.common.network_columns import CUSTOMER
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
        for table, moves, allowed, source, others in (
            ("Output", plan.output, self.data.production.routes, "Production", ""),
            ("Shipments", plan.shipments, self.data.transport.routes, "Rates", " or Tariffs"),
        ):
            real = moves.quantity > self.tolerance
            for at in np.flatnonzero(real & (moves.route_indices(allowed) < 0)).tolist():
                fault = f"{self._describe(moves, at)}, but no row of {source}{others} allows it."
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

    def above_throughput(self, handled: np.ndarray, per: str = "") -> Iterator[BrokenRule]:
        """A broken rule wherever the weight `handled` [site, step] passes the site's Throughput."""
        data = self.data
        what = "{found}" if (data.weight == 1).all() else "a weight of {found}"
        sentence = f"{{0}} ships {what}{per} in {{step}}, but its Throughput is {{limit}}."
        by_weight = replace(self, tolerance=self.tolerance * data.weight.max(initial=1.0))
        most = data.throughput[:, None]
        return by_weight.beyond("Throughput", sentence, handled, most, data.sites.name)

    def split_deliveries(self, plan: SitePlan) -> Iterator[BrokenRule]:
        """Under Single sourcing, a broken rule for each customer that several sites serve."""
        if not self.data.single_sourcing:
            return
        name = self.data.sites.name
        for customer, rows in split_customers(self.data, plan.shipments).items():
            sources = join_words(name[plan.shipments.origin[rows]], most=4)
            fault = f"{name[customer]} is served from {sources}, but Single sourcing is yes."
            row = _sheet_row(plan.shipments, rows[-1])
            yield BrokenRule("Single sourcing", fault, "Shipments", row)

    def changed_locks(self, made: np.ndarray, flows: np.ndarray) -> Iterator[BrokenRule]:
        """A broken rule for each locked row from which `made` or `flows` [route, step] differ."""
        data = self.data
        if data.locks is None or (rows := data.locked_rows) is None:
            return
        for moves, routes, found, locked in (
            (rows.output, data.production.routes, made, data.locks.made),
            (rows.shipments, data.transport.routes, flows, data.locks.flows),
        ):
            cells = moves.route_indices(routes), moves.step
            known = np.flatnonzero(cells[0] >= 0)
            has, wanted = (each[cells[0][known], cells[1][known]] for each in (found, locked))
            for at in np.flatnonzero(np.abs(has - wanted) > self.tolerance + 1e-9 * wanted):
                yield BrokenRule(
                    "Locked",
                    f"{self._describe(moves, known[at])}: {amount(wanted[at])} by a locked row, "
                    f"but {amount(has[at])} in the plan.",
                )

    def _describe(self, moves: FlowRows, at: int) -> str:
        """Row `at` as a clause, such as "Lille ships Varnish to Tours in period 2"."""
        start, end = self.data.sites.name[[moves.origin[at], moves.destination[at]]]
        item, step = self.data.items.name[moves.item[at]], self.data.step_names[moves.step[at]]
        if start == end:
            return f"{start} makes {item} in {step}"
        return f"{start} ships {item} to {end} in {step}"


def split_customers(data: SitingData, sent: FlowRows) -> dict[int, list[int]]:
    """For each customer that several sites serve, the first of the rows `sent` from each."""
    rows = np.flatnonzero(
        data.sites.are(CUSTOMER)[sent.destination] & (sent.quantity > data.tolerance)
    )
    pairs = sent.destination[rows].astype(np.int64) * len(data.sites) + sent.origin[rows]
    rows = np.sort(rows[np.unique(pairs, return_index=True)[1]])
    customer = sent.destination[rows]
    split = np.flatnonzero(np.bincount(customer) > 1)
    return {each: rows[customer == each].tolist() for each in split.tolist()}


def _sheet_row(moves: FlowRows, at: int) -> int | None:
    """The position of row `at` in the planner's sheet, or None for a plan from a search."""
    return None if moves.row is None else int(moves.row[at])
