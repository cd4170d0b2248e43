"""A large plant's plan as one piece for each part, evaluated from the pieces' tallies.

Changing one piece then costs the time and the memory of one part.
"""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

import numpy as np

from solvers.core.plan import Evaluation, round_significant
from solvers.models.replenishment.parts.partition import Part, owners, parts_of, split
from solvers.models.replenishment.parts.slicing import plant_of
from solvers.models.replenishment.parts.tally import LINES, Tally, tally
from solvers.models.replenishment.problem import evaluate as whole
from solvers.models.replenishment.problem.axes import AVOIDABLE, PURCHASE_ORDERS, SERVICE, TOTAL
from solvers.models.replenishment.problem.plan import JoinedSchedule, Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource
from solvers.models.replenishment.problem.selection import change_cost
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import ResourceTerm
from solvers.models.replenishment.terms.catalogue import TERMS

_tallies: WeakKeyDictionary[Schedule, tuple[Part, Tally]] = WeakKeyDictionary()
"""By a piece's rows. A part belongs to one plant, so it tells for which the tally holds."""


class Piece(NamedTuple):
    rows: Schedule
    """What one part adds to the fixed rows, numbered as in the whole plant."""
    tally: Tally

    @classmethod
    def of(cls, plant: Plant, part: Part, rows: Schedule) -> Piece:
        if (known := _tallies.get(rows)) and known[0] is part:
            return cls(rows, known[1])
        own = plant_of(plant, part)
        return cls(rows, tally(plant, part, own, own.fixed + part.to_local(rows)))


@dataclass(frozen=True, eq=False)
class PartedPlan:
    plant: Plant
    pieces: tuple[Piece, ...]
    totals: Mapping[str, np.ndarray]
    """By resource, [use or users, row, day] over all parts."""

    @classmethod
    def of(cls, plant: Plant, pieces: list[Piece]) -> PartedPlan:
        shapes = {name: each.shape for name, each in plant.tables.resources.items()}
        if plant.rolling:
            shapes[LINES] = len(plant.suppliers.code), plant.horizon
        totals = {name: np.zeros((2, *shape)) for name, shape in shapes.items()}
        for part, piece in zip(parts_of(plant), pieces, strict=True):
            _tallies[piece.rows] = part, piece.tally
            post(totals, piece, 1)
        return cls(plant, tuple(pieces), totals)

    def with_pieces(self, changed: Mapping[int, Piece]) -> PartedPlan:
        """The plan with other pieces for some parts. It shares the rest with this one."""
        pieces, totals = list(self.pieces), {name: x.copy() for name, x in self.totals.items()}
        for index, piece in changed.items():
            _tallies[piece.rows] = parts_of(self.plant)[index], piece.tally
            post(totals, pieces[index], -1)
            post(totals, piece, 1)
            pieces[index] = piece
        return PartedPlan(self.plant, tuple(pieces), totals)

    @cached_property
    def schedule(self) -> JoinedSchedule:
        return JoinedSchedule((self.plant.fixed, *(piece.rows for piece in self.pieces)))

    @cached_property
    def overruns(self) -> dict[str, tuple[np.ndarray, float]]:
        """By resource, the flat cells past its limits, and the sum of the shares by which."""
        found = {}
        for term in _resource_terms():
            for name, resource in term.declared(self.plant).items():
                missed = term.past_limits(cast(Simulation, self), resource).ravel()
                cells = np.flatnonzero(missed)
                shares = missed[cells] / (missed[cells] + self.use(resource).ravel()[cells])
                found[name] = cells, float(shares.sum())
        return found

    @property
    def violation(self) -> float:
        """0 if it breaks no rule."""
        shared = sum(amount for _, amount in self.overruns.values())
        return shared + sum(piece.tally.breaches for piece in self.pieces)

    def is_to_blame(self, index: int) -> bool:
        """Whether a part breaks a rule of its own, or uses a resource where that is overrun."""
        own = self.pieces[index].tally
        shared = (
            np.isin(self.overruns[name][0], own.use[name].cells)
            for name in own.use.keys() - {LINES}
        )
        return own.breaches > 0 or any(each.any() for each in shared)

    @cached_property
    def evaluation(self) -> Evaluation:
        """Its values. Broken rules are not listed: `violation` tells whether there are any."""
        plant, tallies = self.plant, [piece.tally for piece in self.pieces]
        values, shared = np.sum([each.values for each in tallies], axis=0), 0.0
        for term in _resource_terms():
            for axis, daily in term.charges(cast(Simulation, self)):
                values[axis] += daily[: plant.horizon].sum()
                shared += daily.sum() * plant.axes.in_total[axis]
        values[TOTAL] = values @ plant.axes.in_total
        if plant.rolling:
            values[AVOIDABLE] = whole.without_noise(values[AVOIDABLE] + shared, values[TOTAL])
            values[SERVICE] = 1 - values[SERVICE] / max(sum(x.need_days for x in tallies), 1)
            values[PURCHASE_ORDERS] = np.count_nonzero(self.totals[LINES][1])
        changes, needless = np.sum([each.nervousness for each in tallies], axis=0).tolist()
        price = change_cost(values[plant.axes.headline], sum(each.orders for each in tallies))
        targets = float(sum(each.floor_cost for each in tallies) + needless * price)
        return Evaluation(tuple(map(round_significant, values)), (), round(changes, 9), targets)

    def use(self, resource: SharedResource) -> np.ndarray:
        """As `Simulation.use`. With `blocks`, it is all that a `ResourceTerm` asks for."""
        return np.asarray(self._totals_of(resource)[0])

    def blocks(self, resource: SharedResource) -> np.ndarray:
        return resource.blocks(*self._totals_of(resource))

    def _totals_of(self, resource: SharedResource) -> np.ndarray:
        resources = self.plant.tables.resources
        return next(self.totals[name] for name in resources if resources[name] is resource)


def post(totals: Mapping[str, np.ndarray], piece: Piece, sign: int) -> None:
    """Add a piece's use to the totals, or with a `sign` of -1 take it out."""
    for name, (cells, amounts) in piece.tally.use.items():
        use, users = totals[name].reshape(2, -1)
        users[cells] += sign * amounts[1]
        # Rounding must leave no use behind where the last user has gone.
        use[cells] = (use[cells] + sign * amounts[0]) * (users[cells] > 0)


def rows_by_part(plant: Plant, schedule: Schedule) -> list[Schedule]:
    """[part]: the rows that a plan adds to the fixed ones. A joined plan keeps its own pieces."""
    return _own_pieces(plant, schedule) or split(plant, schedule)


def parted(plant: Plant, schedule: Schedule, threads: Executor) -> PartedPlan:
    """Any plan as pieces, which are tallied in these threads."""
    pieces = threads.map(partial(Piece.of, plant), parts_of(plant), rows_by_part(plant, schedule))
    return PartedPlan.of(plant, list(pieces))


def evaluate(plant: Plant, schedule: Schedule) -> Evaluation:
    """A plan's evaluation. Of a joined plan, only the pieces that are new are simulated."""
    if rows := _own_pieces(plant, schedule):
        pieces = [Piece.of(plant, *each) for each in zip(parts_of(plant), rows, strict=True)]
        if not (plan := PartedPlan.of(plant, pieces)).violation:
            return plan.evaluation
    return whole.evaluate(plant, schedule)


def _own_pieces(plant: Plant, schedule: Schedule) -> list[Schedule]:
    """A joined plan's rows by part, if it is divided as this plant is. Otherwise none."""
    if not isinstance(schedule, JoinedSchedule):
        return []
    (fixed, *pieces), parts, owner = schedule.pieces, parts_of(plant), owners(plant)
    if len(pieces) != len(parts) or not fixed.equals(plant.fixed):
        return []
    for index, rows in enumerate(pieces):
        if _tallies.get(rows, (None,))[0] is not parts[index]:
            materials = np.concatenate([plant.material_of(rows.orders), rows.transfers.material])
            if (owner[materials] != index).any():
                return []
    return pieces


def _resource_terms() -> list[ResourceTerm]:
    return [term for term in TERMS if isinstance(term, ResourceTerm)]
