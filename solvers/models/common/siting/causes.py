"""Tells whether lanes, Throughput, Single sourcing or a locked row rule out every plan."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from solvers.core.plan import Evaluation
from solvers.core.wording import amount, join_words
from solvers.models.common.locks import conflict_message, first_conflict, locks_message
from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.siting.checks import unreachable_sentences
from solvers.models.common.siting.data import LockedQuantities, SitePlan, SitingData
from solvers.models.common.siting.infeasibility import no_plan_message
from solvers.models.common.siting.violations import split_customers

Data = TypeVar("Data", bound=SitingData)
MOST_SITES = 4  # named in one sentence
WHOLE_FLOW = 10**9  # what all demand is scaled to, since a maximum flow takes whole numbers
LESS_MISSED = 0.98
"""A rule is a cause if the nearest plan without it misses at most this share as much."""
UPPER_LIMITS = {
    *("No row in Rates", "No row in Production", "Closed site", "Minimum lot", "Maximum lot"),
    *("Maximum rate", "Lane capacity", "Throughput", "Single sourcing"),
    *("More than is due", "More than is wanted"),
}
"""The rules that no further row can mend, once the locked rows alone break them."""


@dataclass(frozen=True, eq=False)
class NearestPlan:
    """The solution of an elastic model."""

    plan: SitePlan
    missed: np.ndarray
    """[site]: by how much it gets less than it must."""


def explain_unreachable(data: SitingData, rule: str) -> str:
    """The message that `rule` cannot hold since no lane reaches some demand, or "" if all do."""
    sentences = unreachable_sentences(data)
    too_far = distance_sentences(data, np.array([*sentences], dtype=np.int64))
    remedy = f"Add a lane, let a closed site open, or ease {rule}."
    return no_plan_message([*sentences.values()], " ".join([*too_far, remedy]))


def throughput_cause(data: SitingData, most_open: Mapping[str, float]) -> str:
    """The message that the sites which serve customers cannot ship what is required, or ""."""
    routes, sites = data.transport.routes, data.sites
    if not data.coverage or np.isinf(data.throughput).all():
        return ""
    needed, most = data.coverage * (data.weight @ data.demand), data.throughput * (1 + 1e-9)
    last = sites.are(CUSTOMER)[routes.destination] & ~data.candidates.forced_closed[routes.origin]
    pairs = pd.unique(routes.destination[last] * len(sites) + routes.origin[last])
    customer, source = np.divmod(pairs, len(sites))

    def message(short: np.ndarray, sources: np.ndarray, fault: str) -> str:
        """What the `short` customers need, against the `fault` of their `sources`."""
        sentence = (
            f"{_names(data, short)} must get {_load(data, needed[short].sum(axis=0))}, but "
            + fault.format(_names(data, sources), amount(data.throughput[sources].sum()))
        )
        remedy = "Raise a Throughput, add a site or a lane, or lower Minimum coverage."
        return no_plan_message([sentence], " ".join([*distance_sentences(data, short), remedy]))

    adds_up = "the Throughput of the sites with lanes there ({}) adds up to {}."
    short = _bottleneck(needed[:, needed.sum(axis=0).argmax()], most, source, customer)
    sources = np.unique(source[np.isin(customer, short)])
    if needed[short].sum(axis=0).max() > most[sources].sum():
        return message(short, sources, adds_up)
    largest = np.zeros(len(sites))
    np.maximum.at(largest, customer, most[source])
    for site in np.flatnonzero(data.single_sourcing & (needed.max(axis=1) > largest))[:1]:
        own = source[customer == site]
        fault = "Single sourcing is yes, and its largest source, {}, has a Throughput of {}."
        return message(np.array([site]), own[most[own].argsort()[-1:]], fault)
    sources = np.flatnonzero(np.bincount(source))
    for kind, count in most_open.items():
        ranked = sources[np.argsort(-most[sources], kind="stable")]
        allowed = ranked[~sites.are(kind)[ranked] | (sites.are(kind)[ranked].cumsum() <= count)]
        if needed.sum(axis=0).max() > most[allowed].sum():
            fault = f"Most {kind}s is {count}, and the Throughput of the largest sites ({{}}) "
            return message(np.flatnonzero(needed.any(axis=1)), allowed, fault + "adds up to {}.")
    return ""


def _bottleneck(
    needed: np.ndarray, most: np.ndarray, source: np.ndarray, customer: np.ndarray
) -> np.ndarray:
    """The customers behind the minimum cut, where sites ship up to `most` of `needed` [site]."""
    count, scale = len(needed), WHOLE_FLOW / (needed.sum() or 1.0)
    sites, start, end = np.arange(count), count, count + 1
    # From the customers back to their sources, so that the cut's near side is what goes short.
    tails = np.r_[np.full(count, start), customer, sites]
    heads = np.r_[sites, source, np.full(count, end)]
    supply = np.where(np.bincount(source, minlength=count) > 0, np.ceil(most * scale), 0)
    room = np.r_[np.floor(needed * scale), np.full(len(source), np.inf), supply]
    room = np.minimum(room, WHOLE_FLOW + 1).astype(np.int32)
    graph = csr_array((room, (tails, heads)), shape=(count + 2, count + 2))
    left = (graph - maximum_flow(graph, start, end).flow) > 0
    near = np.sort(breadth_first_order(left, start, return_predecessors=False))[:-1]
    return np.asarray(near[needed[near] > 0])


def distance_sentences(data: SitingData, short: np.ndarray) -> list[str]:
    """A sentence on the first of the `short` customers that Longest distance keeps lanes from."""
    routes, sentences = data.transport.routes, []
    for site in short[data.too_far[short]][:1].tolist():
        left = np.unique(routes.origin[routes.destination == site])
        lanes = f"lanes only from {_names(data, left)}" if len(left) else "no lane"
        sentences.append(f"Longest distance in Tariffs leaves {data.sites.name[site]} {lanes}.")
    return sentences


def rule_sentences(
    data: Data, nearest: NearestPlan, solve: Callable[[Data], NearestPlan | None]
) -> list[str]:
    """Sentences on the rules behind what is missed. `solve` finds the nearest plan without each."""

    def without(**lifted: object) -> tuple[SitePlan, str] | None:
        """The nearest plan with a rule lifted, and how it does. None if it does no better."""
        other = solve(replace(data, **lifted))  # type: ignore[arg-type]
        if other is None or other.missed.sum() > LESS_MISSED * nearest.missed.sum():
            return None
        return other.plan, "less would be missed" if other.missed.any() else "a plan exists"

    sentences, name = [], data.sites.name
    if data.single_sourcing and (found := without(single_sourcing=False)):
        sent, split = found[0].shipments, split_customers(data, found[0].shipments)
        for site in sorted(split, key=lambda each: -nearest.missed[each])[:1]:
            sources = _names(data, np.sort(sent.origin[split[site]]))
            sentences.append(
                f"Without Single sourcing {found[1]}, with {name[site]} served from {sources}."
            )
    sent, unlimited = nearest.plan.shipments, np.full(len(name), np.inf)
    handled = data.weight @ sent.total_at(sent.origin, data.demand.shape)
    full = np.flatnonzero(handled.max(axis=1) >= data.throughput * (1 - 1e-6))
    if len(full) and (found := without(throughput=unlimited)):
        does = "ships all that its" if len(full) == 1 else "ship all that their"
        sentences.append(
            f"{_names(data, full)} {does} Throughput allows, and without that limit {found[1]}."
        )
    return sentences + distance_sentences(data, np.flatnonzero(nearest.missed))


def broken_locks_cause(data: Data, evaluate: Callable[[Data, SitePlan], Evaluation]) -> str:
    """The message on the rules that the locked rows break on their own, or ""."""
    if (rows := data.locked_rows) is None:
        return ""
    closed = data.candidates.forced_closed
    broken = evaluate(data, replace(rows, open=data.candidates.are & ~closed)).broken_rules
    causes = [
        each.message.replace("is not in Open sites", "has the Status closed")
        for each in broken
        if each.rule in UPPER_LIMITS
    ]
    shut = [
        f"{name} is locked open, but its Status is closed."
        for name in data.sites.name[rows.open & closed]
    ]
    return locks_message(shut + causes)


def conflicting_locks_cause(data: Data, has_plan: Callable[[Data], bool]) -> str:
    """The message on the first locked row that no plan can keep, or "" if there is none."""
    if data.locks is None:
        return ""
    locked = np.vstack([data.locks.made, data.locks.flows])
    step, route = np.nonzero(~np.isnan(locked.T))
    makes = len(data.locks.made)

    def can_hold(count: int) -> bool:
        """Whether a plan keeps the first `count` locked rows."""
        kept = locked.copy()
        kept[route[count:], step[count:]] = np.nan
        return has_plan(replace(data, locks=LockedQuantities(kept[:makes], kept[makes:])))

    if (at := first_conflict(len(route), can_hold)) is None:
        return ""
    is_made = route[at] < makes
    routes = (data.production if is_made else data.transport).routes
    index, name = route[at] - makes * (not is_made), data.sites.name
    what = f"{amount(locked[route[at], step[at]])} of {data.items.name[routes.item[index]]}"
    does = f"makes {what}" if is_made else f"ships {what} to {name[routes.destination[index]]}"
    return conflict_message(
        f"{name[routes.origin[index]]} {does} in {data.step_names[step[at]]}", at
    )


def _load(data: SitingData, needed: np.ndarray) -> str:
    """The largest of `needed` [step] in words, such as "a weight of 12 in period 3"."""
    weighed = "a weight of " * bool((data.weight != 1).any())
    return f"{weighed}{amount(needed.max())} in {data.step_names[needed.argmax()]}"


def _names(data: SitingData, sites: np.ndarray) -> str:
    return join_words(data.sites.name[sites], most=MOST_SITES)
