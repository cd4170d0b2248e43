"""A made-up factory, and what half a year in it costs. It uses none of the product's code."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

REVIEW_DAYS, KNOWN_DAYS, USE_DEVIATION = 7, 140, 0.15
FIRST_COUNTED, LAST_DAY = 42, 224
"""The first six weeks only wash out the opening stock."""
USUAL, QUICK = range(2)


@dataclass(frozen=True)
class Factory:
    """Arrays are [material], [material, day] or [material, source]."""

    needs: np.ndarray
    opening: np.ndarray
    holding: np.ndarray
    penalty: np.ndarray
    price: np.ndarray
    """Of a unit, and inf where there is no quick source."""
    batch: np.ndarray
    fee: np.ndarray
    lead: np.ndarray
    deviation: np.ndarray

    def repeated(self, times: int) -> Factory:
        """So many copies of all its materials, side by side."""
        return Factory(*(np.concatenate([getattr(self, f.name)] * times) for f in fields(self)))


@dataclass(frozen=True)
class Morning:
    """What a planner knows on a day of planning."""

    today: int
    stock: np.ndarray
    """[material], negative for a backlog."""
    on_order: np.ndarray
    """[material, source, day on which it was placed]: what has not come yet."""


@dataclass(frozen=True)
class Lived:
    cost: np.ndarray
    """[material]: fees, dearer prices, holding and shortage."""
    service_level: float
    stock_value: float


Policy = Callable[[Factory, Morning], np.ndarray]
"""It answers with the quantities [material, source, day] to order until the next review."""


def made_up(seed: int, materials: int = 50) -> Factory:
    """Materials with steady use or with campaigns. Two in three have a quick, dearer source."""
    random = np.random.default_rng(seed)

    def between(low: list[float], high: list[float]) -> np.ndarray:
        return random.uniform(low, high, (materials, len(low)))

    price = np.exp(between([0], [3.5]))
    pace = np.exp(between([4], [7])) / price
    is_run = random.random((materials, LAST_DAY + KNOWN_DAYS)) < between([0.1], [1.2])
    is_run &= np.arange(is_run.shape[1]) % 7 < 5
    needs = is_run * random.gamma(8, size=is_run.shape)
    needs = np.round(pace * needs / needs.mean(axis=1, keepdims=True), 1)
    prices = np.round(price * between([1, 1.08], [1, 1.4]), 2)
    prices[::3, QUICK] = np.inf
    lead = between([7, 2], [45, 6]).astype(int)
    is_covered = np.arange(needs.shape[1]) < lead[:, :1] + 10
    return Factory(
        needs,
        opening=np.ceil((needs * is_covered).sum(axis=1)),
        holding=(price * between([0.2], [0.6]) / 365).ravel(),
        penalty=(price * between([0.1], [1])).ravel(),
        price=prices,
        batch=np.ceil(pace * between([1, 0.5], [10, 2])),
        fee=between([30, 30], [120, 120]).round(),
        lead=lead,
        deviation=np.round(lead * between([0.03, 0.05], [0.25, 0.15]), 1),
    )


def play(factory: Factory, policy: Policy, luck: int, copies: int = 1) -> Lived:
    """Order by the policy week after week. All `copies` of the factory have the same luck."""
    random, count = np.random.default_rng(luck), len(factory.needs)
    use_error, slip = (
        np.concatenate([random.standard_normal((count, *shape))] * copies)
        for shape in ((LAST_DAY,), (2, LAST_DAY))
    )
    factory, day = factory.repeated(copies), np.arange(LAST_DAY)
    used = factory.needs[:, :LAST_DAY] * np.maximum(1 + USE_DEVIATION * use_error, 0)
    takes = np.rint(factory.lead[..., None] + factory.deviation[..., None] * slip)
    arrival, ordered = day + np.maximum(takes, 0).astype(int), np.zeros(takes.shape)
    for today in range(0, LAST_DAY, REVIEW_DAYS):
        on_order = ordered * (arrival >= today)
        stock = factory.opening + (ordered - on_order).sum(axis=(1, 2)) - used[:, :today].sum(1)
        ordered[..., today : today + REVIEW_DAYS] = policy(factory, Morning(today, stock, on_order))

    received = np.zeros((len(used), arrival.max() + 1))
    np.add.at(received, (np.arange(len(used))[:, None, None], arrival), ordered)
    closing = factory.opening[:, None] + np.cumsum(received[:, :LAST_DAY] - used, axis=1)
    closing, used, ordered = (each[..., FIRST_COUNTED:] for each in (closing, used, ordered))
    held, short = np.maximum(closing, 0), np.maximum(-closing, 0)
    dearer = np.nan_to_num(factory.price - factory.price[:, :1], posinf=0)
    buying = factory.fee * (ordered > 0).sum(axis=2) + dearer * ordered.sum(axis=2)
    return Lived(
        buying.sum(axis=1) + factory.holding * held.sum(axis=1) + factory.penalty * short.sum(1),
        float((short[used > 0] < 1e-6).mean()),
        float(factory.price[:, USUAL] @ held.mean(axis=1)),
    )
