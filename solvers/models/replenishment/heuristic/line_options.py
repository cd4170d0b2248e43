"""Which order lines sizing by line may choose from."""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, Workspace
from solvers.models.replenishment.heuristic.labels import need_rises, next_order_day
from solvers.models.replenishment.heuristic.line_costs import joins_order
from solvers.models.replenishment.heuristic.resources import saves_purchase_order
from solvers.models.replenishment.heuristic.solution import order_timing, reach_day


@inner
def list_options(
    plant: PlantArrays, work: Workspace, material: int, first_day: int, end_day: int, store: int
) -> int:
    """Fill `work.options` with the lines to choose from, by the day they reach production, and mark
    the eve of each in `work.ends_cover`. Returns their count.

    They are the purchase orders that exist, the material's own former days, and a sample of others.
    """
    item, move, days, count = plant.materials[material], work.move[0], work.net.size, 0
    # These cannot make up for a missing day by buying more on an earlier one.
    is_bound = item.shelf_life < days or plant.most_stock[material, days - 1] < math.inf
    chance = move.new_day_chance * (params.BOUND_DAY_FACTOR if is_bound else 1)
    for offer in range(item.first_offer, item.end_offer):
        terms, day = plant.offers[offer], next_order_day(plant, offer, first_day)
        is_capped = item.is_limited or terms.max_batches < math.inf or item.shelf_life < days
        is_capped |= terms.deviation > 0
        is_first, is_moved = True, terms.supplier == move.supplier
        while day < end_day:
            following, reach = (
                next_order_day(plant, offer, day + 1),
                reach_day(plant, offer, day, store),
            )
            later = reach_day(plant, offer, following, store) if following < days else days
            wanted = (
                plant.fixed_batches[offer, day] > 0
                or joins_order(plant, work.ledger, offer, day) > 0
                or saves_purchase_order(work.ledger, terms.supplier, day)
            )
            if not wanted and reach < days:
                wanted = (
                    work.had_line[day]
                    or (is_moved and day == move.opened_day)
                    or (is_first and later > reach)
                    or (
                        np.random.random() < chance
                        and (is_capped or need_rises(plant, work, material, reach, later))
                    )
                )
            if wanted and not (is_moved and day == move.closed_day):
                place = count
                while place and work.options[place - 1].reach > reach:
                    work.options[place] = work.options[place - 1]
                    place -= 1
                option, count = work.options[place], count + 1
                option.offer, option.day, option.reach = offer, day, reach
            day, is_first = following, is_first and later == reach
    for day in range(days):
        work.ends_cover[day] = day == days - 1
    for option in work.options[:count]:
        eve = option.reach + safety_days(plant, work, material, option.offer) - 1
        work.ends_cover[min(max(eve, 0), days - 1)] = True
        expiry = order_timing(plant, option.offer, option.day, store)[0] + item.shelf_life
        work.ends_cover[min(expiry, days - 1)] = True
    return count


@inner
def safety_days(plant: PlantArrays, work: Workspace, material: int, offer: int) -> int:
    """For how many days past a delivery's date the stock before it should last."""
    z = plant.materials[material].safety_z * work.move[0].safety_share
    return int(z * plant.offers[offer].deviation + 0.5)
