"""The few sentences with which a rehearsal's report begins."""

from __future__ import annotations

import math

from solvers.core.book import Book
from solvers.core.wording import counted
from solvers.models.replenishment.analysis.rehearsal.premises import (
    deviations_in_brief,
    workbook_mrp_in_brief,
)
from solvers.models.replenishment.analysis.rehearsal.results import (
    OURS,
    TUNED,
    WORKBOOK,
    Results,
)

NAMES = {WORKBOOK: "the workbook's MRP", TUNED: "tuned MRP"}
SAME_COST = 0.001
"""Costs that differ by less than this share are a draw, however sure the difference is."""
CERTAIN = (
    "Every run is the same, because the workbook has no Lead time deviation, no Demand deviation "
    "and no history to learn them from. So one run was played, and no buffer was put to the test. "
    "Stockfront's search is random, so another Seed can move its cost by a few percent."
)
TERMS = (
    "Avoidable cost is all cost but the lowest price of the goods. Tuned MRP is MRP with the best "
    "safety stock, safety time and lot size that were found for each material."
)


def verdict(book: Book, results: Results) -> str:
    """Who wins against the better MRP, on a line of its own, then the evidence and its premises."""
    if not results.runs:
        return (
            "There is no verdict, because the rehearsal was stopped before its first run ended.\n"
            "The ERP settings had been found by then."
        )
    rival = results.better_mrp
    other = WORKBOOK + TUNED - rival
    service, stock = (results.values(key).mean(axis=1) for key in ("service_level", "stock_value"))
    is_sure = results.setup.is_certain or _is_decided(results, other)
    evidence = [
        _costs(results, rival),
        f"Stockfront's service level is {service[OURS]:.2%} against {service[rival]:.2%}, and its "
        f"stock value {_money(results, stock[OURS])} against {_money(results, stock[rival])}.",
        f"Compared with {NAMES[other]}, Stockfront costs {_less_or_more(results, other)}"
        + ("." if is_sure else ", which may be chance."),
    ]
    setup = results.setup
    premises = [
        TERMS,
        workbook_mrp_in_brief(setup),
        CERTAIN if setup.is_certain else deviations_in_brief(book, setup),
    ]
    return "\n".join([_winner(results, rival), " ".join(evidence), " ".join(premises)])


def _is_decided(results: Results, rival: int) -> bool:
    difference, costs = (
        results.difference("avoidable_cost", rival),
        results.values("avoidable_cost"),
    )
    return difference.is_clear and abs(difference.mean) > SAME_COST * costs[rival].mean()


def _winner(results: Results, rival: int) -> str:
    difference, name = results.difference("avoidable_cost", rival), NAMES[rival]
    by = _less_or_more(results, rival)
    if math.isnan(difference.margin):
        return f"One run cannot tell a winner: in it, Stockfront costs {by} than {name}."
    if _is_decided(results, rival):
        if difference.mean < 0:
            return f"Stockfront wins: it costs {by} than {name}."
        return f"MRP wins: Stockfront costs {by} than {name}."
    if difference.is_clear or not difference.margin:
        return f"It is a draw: Stockfront and {name} cost the same."
    return f"No clear winner: the difference between Stockfront and {name} is within the noise."


def _costs(results: Results, rival: int) -> str:
    setup, cost = results.setup, results.values("avoidable_cost").mean(axis=1)
    difference = results.difference("avoidable_cost", rival)
    weeks = counted(setup.weeks, "week")
    margin = f", give or take {_money(results, difference.margin)}" if difference.margin > 0 else ""
    return (
        f"In {weeks}, Stockfront's avoidable cost is {_money(results, cost[OURS])} against "
        f"{_money(results, cost[rival])}, a difference of "
        f"{_money(results, abs(round(cost[OURS]) - round(cost[rival])))}{margin}."
    )


def _less_or_more(results: Results, rival: int) -> str:
    """Such as "12.5% less". Against a rival that costs nothing, it is in money."""
    ratio, more = results.cost_ratio(rival).mean, results.difference("avoidable_cost", rival).mean
    size = _money(results, more) if math.isnan(ratio) else f"{abs(ratio - 1):.1%}"
    return f"{size} {'more' if more > 0 else 'less'}"


def _money(results: Results, value: float) -> str:
    return f"{value:,.0f} {results.setup.plant.currency}".strip()
