"""Finds MRP's best settings for each material, by playing a grid of them on draws of its own.

Each material is played by itself, with all warehouses as one, so that thousands of settings and
draws fit into one array. What ties the materials together is left to a `PlantChoice`,
which whole runs of the plant then decide.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.analysis.rehearsal.buyer import gains_by_bundling
from solvers.models.replenishment.analysis.rehearsal.mrp import MrpRules, workbook_rules
from solvers.models.replenishment.analysis.rehearsal.netting import Settings
from solvers.models.replenishment.analysis.rehearsal.scenario import Scenario, Stream
from solvers.models.replenishment.analysis.rehearsal.settings_trial import Costs, SettingsTrial
from solvers.models.replenishment.analysis.rehearsal.setup import Setup
from solvers.models.replenishment.problem.order_cycles import daily_use, order_fees
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.service_floor import miss_costs

GRID = np.array(
    list(product((0, 1, 2, 4, 7, 10, 14, 21), (0, 1, 3, 5, 7, 10), (1, 4, 7, 14, 21, 28, 42, 63)))
)
"""In days: safety stock, safety time and days of supply."""
SCREENING_DRAWS, FINAL_DRAWS, FINALISTS = 3, 24, 40
"""The whole grid meets the first so many draws, and each material's best settings all of them."""
MATERIALS_AT_ONCE = 4
CAUTIONS = (0.25, 1.0, 4.0)
"""The factors on the cost of shortage that give the curve of stock against service."""


class PlantChoice(NamedTuple):
    """How MRP allows for what ties the materials together."""

    shared_fees: float
    """The share that a line is taken to pay of the fees of its purchase order."""
    holding: float
    """The factor on holding cost, which stands for scarce space."""
    shortage: float
    """The factor on shortage cost, since trucks are fuller where there is more to load."""
    bundles: bool
    """A supplier's orders of one review period are placed together."""


def plant_choices(plant: Plant) -> list[PlantChoice]:
    """Those that can make a difference in this plant. The first allows for nothing."""
    shares_fees = (order_fees(plant) > plant.tables.line_fee).any()
    is_tight = np.isfinite(plant.tables.space.capacity).any()
    options = (
        (1.0, 0.3) if shares_fees else (1.0,),
        (1.0, 3.0) if is_tight else (1.0,),
        (1.0, 4.0) if plant.tables.trucks.block_price.rate[MAIN + 1 :].any() else (1.0,),
        (False, True) if gains_by_bundling(plant).any() else (False,),
    )
    return [PlantChoice(*each) for each in product(*options)]


@dataclass(frozen=True, eq=False)
class Finalists:
    """Arrays are [..., material, finalist]."""

    settings: np.ndarray
    """Its first axis holds the fields of `Settings`."""
    costs: np.ndarray
    """Its first axis holds the fields of `Costs`."""

    @classmethod
    def joined(cls, parts: list[Finalists]) -> Finalists:
        settings = np.concatenate([part.settings for part in parts], axis=1)
        return cls(settings, np.concatenate([part.costs for part in parts], axis=1))

    def best(self, setup: Setup, choice: PlantChoice, caution: float = 1.0) -> MrpRules:
        """Each material's best settings under this choice, once all materials are joined."""
        every = np.arange(setup.plant.shape[0])
        total = _total(setup, every, Costs(*self.costs), choice, caution)
        stock, time, supply = self.settings[:, every, total.argmin(axis=1)]
        settings = Settings(stock, time.astype(np.int64), supply.astype(np.int64))
        return MrpRules(settings, setup.plant.tables.safety_stock, choice.bundles)


def finalists(setup: Setup, materials: np.ndarray, report: Callable[[float], None]) -> Finalists:
    """The settings that may be best for these materials, and their mean costs. `report` is told
    what share of the materials is done."""
    draws = 1 if setup.is_certain else FINAL_DRAWS
    scenarios = [Scenario(setup, Stream.TUNING, number) for number in range(draws)]
    usual, choices = workbook_rules(setup), plant_choices(setup.plant)
    trial, parts = SettingsTrial(setup, usual.sourcing(setup.plant)), []
    for first in range(0, len(materials), MATERIALS_AT_ONCE):
        some = materials[first : first + MATERIALS_AT_ONCE]
        grid = _grid(setup, some, usual)
        costs = trial.mean_costs(some, grid, scenarios[:SCREENING_DRAWS])
        totals = [_total(setup, some, costs, *each) for each in product(choices, CAUTIONS)]
        rank = np.argsort(np.argsort(totals, kind="stable")).min(axis=0)
        kept = np.sort(np.argsort(rank, kind="stable")[:, :FINALISTS])
        settings = np.take_along_axis(grid, kept[None], axis=2)
        parts.append(Finalists(settings, np.array(trial.mean_costs(some, settings, scenarios))))
        report((first + len(some)) / len(materials))
    return Finalists.joined(parts)


def floor_costs(
    setup: Setup, materials: np.ndarray, missed_days: np.ndarray, caution: float = 1.0
) -> np.ndarray:
    """What `missed_days` [material, any] cost beyond those that a Service level allows. Stockfront
    has to keep that level, so its rival has to as well."""
    plant = setup.plant
    assert plant.rolling is not None
    need_days = (plant.requirement[materials, setup.counted] > 0).sum(axis=1)
    allowed = np.nan_to_num(1 - plant.rolling.service_floor[materials]) * need_days / caution
    beyond = np.maximum(missed_days - allowed[:, None], 0)
    return np.asarray(miss_costs(plant)[materials, None] * beyond)


def _total(
    setup: Setup, materials: np.ndarray, costs: Costs, choice: PlantChoice, caution: float
) -> np.ndarray:
    """[material, setting]: in single precision, so that equal costs tie."""
    total = costs.buying + choice.shared_fees * costs.shared_fees + choice.holding * costs.holding
    total += caution * choice.shortage * costs.shortage
    total += floor_costs(setup, materials, costs.missed_days, caution)
    return np.asarray(total, np.float32)


def _grid(setup: Setup, materials: np.ndarray, usual: MrpRules) -> np.ndarray:
    """[field of `Settings`, material, setting]: those nearest to the `usual` ones first, so that a
    material keeps such settings where the weeks that are played cannot tell them apart."""
    plant = setup.plant
    use = daily_use(plant)[materials, None]
    stock = rounded_up(use * GRID[:, 0], (plant.requirement[materials] % 1 == 0).all(axis=1))
    is_kept = plant.tables.safety_stock[materials].any(axis=1)
    stock = np.maximum(stock, (setup.stated_safety_stock[materials] * is_kept)[:, None])
    buffer_days = usual.buffer[materials].mean(axis=1, keepdims=True) / np.maximum(use, 1e-30)
    distance = np.abs(GRID[:, 0] - buffer_days) + GRID[:, 1]
    distance += np.abs(GRID[:, 2] - usual.settings.supply_days[materials, None])
    grid = np.array(np.broadcast_arrays(stock, GRID[:, 1], GRID[:, 2]))
    return np.take_along_axis(grid, np.argsort(distance, kind="stable")[None], axis=2)


def rounded_up(quantity: np.ndarray, in_whole_units: np.ndarray) -> np.ndarray:
    """[material, any]: to two significant digits, and no finer than 1 for the marked materials."""
    digits = np.floor(np.log10(np.where(quantity > 0, quantity, 1))) - 1
    digits = np.where(in_whole_units[:, None], np.maximum(digits, 0), digits)
    steps = np.ceil(quantity / 10**digits - 1e-9) + 0.0
    return np.where(digits < 0, steps / 10**-digits, steps * 10**digits)
