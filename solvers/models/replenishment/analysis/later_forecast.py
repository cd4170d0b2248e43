"""The forecast of a later morning, such that each day that is left needs what it needed before.

Reading cuts a period that has begun pro rata, and knows nothing of the firm needs that are gone. So
such a period gets the Quantity whose cut is what remains of it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.plan import round_significant
from solvers.core.problems import Problems
from solvers.models.common.needs import Needs
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.demand import Demand
from solvers.models.replenishment.prepare.forecast import SHEET, Forecast, row_spans
from solvers.models.replenishment.prepare.netting import within_reach
from solvers.models.replenishment.problem.plant import Plant


@dataclass(frozen=True, eq=False)
class LaterForecast:
    sheet: pd.DataFrame
    now_firm: Needs
    """The shares that Firm days would now drop. They are taken to have come true."""
    items: np.ndarray
    """The codes that those refer to: the materials, and then the other products."""


def later_forecast(book: Book, plant: Plant, backlog: Needs, morning: int) -> LaterForecast:
    """The forecast from `morning` on, where the `backlog` is to be a firm need of that day."""
    told = Problems()
    demand = Demand(book, plant.materials.code.tolist(), plant.start, Units(book, told), told)
    forecast, fence = demand.forecast, demand.firm_days
    needs = demand.explode(within_reach(plant.lots, plant.calendar)).beside_forecast
    firm = needs[needs.consumes_forecast]
    left = forecast.left_by(firm)

    def turning_firm(shares: Needs) -> Needs:
        inside = (shares.day >= max(morning, fence)) & (shares.day < morning + fence)
        return shares[inside & (shares.forecast_row >= 0) & (shares.quantity > 0)]

    to_come = left.day >= morning
    cut = forecast.total(forecast.bucket, forecast.shares.quantity * to_come)
    remains = forecast.total(forecast.bucket, left.quantity * to_come)
    new = backlog.joined(turning_firm(left), turning_firm(needs))
    for bucket, takes in forecast.consumption(firm):
        remains += forecast.total(bucket, takes * (firm.day >= morning))
        # A week with only its weekend left takes nothing any more, so a month around it would.
        passed_on = (firm.day >= morning) & np.append(cut == 0, False)[bucket]
        new = new.joined(replace(firm, quantity=takes)[passed_on])
    remains += _room_for(forecast, new, cut > 0)

    rows, bucket = book.frames[SHEET], forecast.bucket[to_come]
    scale = np.ones(len(rows))
    scale[left.forecast_row[to_come]] = remains[bucket] / cut[bucket]
    quantity = rows["Quantity"].to_numpy(copy=True)
    changed = np.abs(scale - 1) > 1e-12
    quantity[changed] = [round_significant(each) for each in (quantity * scale)[changed]]
    sheet = rows.assign(Quantity=quantity)[row_spans(book, plant.start)[1] >= morning]
    return LaterForecast(sheet, turning_firm(left), np.array(demand.recipes.items, object))


def _room_for(forecast: Forecast, new: Needs, is_open: np.ndarray) -> np.ndarray:
    """[bucket]: what it must grow by, so that `new` firm needs consume nothing that it had."""
    room, homeless = np.zeros(len(is_open)), new.quantity
    for bucket in forecast.buckets_of(new):
        fits = np.append(is_open, False)[bucket]
        room += forecast.total(bucket, homeless * fits)
        homeless = homeless * ~fits
    return room
