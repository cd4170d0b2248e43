"""A local search over sites and lots, in which the decoder builds every plan that is tried."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from solvers.models.common.siting.data import SitePlan
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import SHORTAGE, objective_values
from solvers.models.network_design.search.choices import KEPT_SITES, Choices, open_sites
from solvers.models.network_design.search.decoder import Decoder
from solvers.models.network_design.simulation import Simulation

SERVICE_MOVES, SITE_MOVES = 0.15, 0.4
"""A draw below the first changes the service, below the second a site, and otherwise lots."""
SERVICE_STEP = (-2, -0.3)  # the range of the exponent of ten in the size of a change in service
MOST_LOTS_CHANGED = 4
SWAP_CHANCE = 0.6  # that another site takes the place of one that opens or closes
CAP_PENALTY = 1000.0
"""What passing a cap counts, beside the same share of the weighted sum."""


@dataclass(frozen=True, eq=False)
class Scalarisation:
    """One measure of a plan: a weighted sum of its objectives, with penalties past the caps."""

    weights: np.ndarray
    caps: np.ndarray
    """Both [objective]."""
    time_weight: float

    def score(self, values: np.ndarray) -> float:
        """The weighted sum of `values` [objective], raised by their excess over the caps."""
        over = np.maximum(values - self.caps, 0.0) / np.maximum(values, 1e-12)
        return float(self.weights @ values * (1 + CAP_PENALTY * over.sum()) + over.sum())


def local_search(
    decoder: Decoder, start: SitePlan, target: Scalarisation, tries: int, random: Generator
) -> SitePlan | None:
    """The best plan met in `tries` random changes to `start`. One that is no worse is kept."""
    network = decoder.network
    capped = 1 - target.caps[SHORTAGE] / (decoder.worst_shortage or 1.0) + 1e-9
    service = 1.0 if target.weights.argmax() == SHORTAGE else float(np.clip(capped, 0, 1))
    choices = tried = Choices.from_plan(network, start, service, target.time_weight)
    best, least = None, np.inf
    for _ in range(tries):
        plan = decoder.build(tried)
        if plan is not None:
            score = target.score(np.array(objective_values(Simulation(network, plan))))
            if score <= least:
                choices, best, least = tried, plan, score
        tried = _neighbour(network, choices, target, random)
    return best


def _neighbour(
    network: Network, choices: Choices, target: Scalarisation, random: Generator
) -> Choices:
    """The choices with one random change: to the service, to a site, or to one plant's lots."""
    opened, draw = open_sites(network, choices.sites), random.random()
    if draw < SERVICE_MOVES and (network.must_clear or np.isfinite(target.caps[:SHORTAGE]).any()):
        step = random.normal() * 10 ** random.uniform(*SERVICE_STEP)
        return replace(choices, service=float(np.clip(choices.service + step, 0, 1)))
    makes = np.flatnonzero(opened[network.production.routes.origin])
    if draw < SITE_MOVES or len(makes) * network.periods < 2:
        return replace(choices, sites=_toggle_site(network, opened, random))
    lots, plants = choices.lots.copy(), network.production.routes.origin
    own = np.flatnonzero(plants == plants[random.choice(makes)])
    count = random.integers(1, MOST_LOTS_CHANGED + 1)
    priorities = random.random(count)
    lots[random.choice(own, count), random.integers(network.periods, size=count)] = priorities
    return replace(choices, lots=lots)


def _toggle_site(network: Network, opened: np.ndarray, random: Generator) -> np.ndarray:
    """Priorities [site] that open or close one site, or let one take another's place."""
    free, priority = network.candidates.free, np.where(opened, *KEPT_SITES)
    if free.any():
        site = random.choice(np.flatnonzero(free))
        priority[site] = 0.0 if opened[site] else 1.0
        kind = network.sites.kind[site]
        others = np.flatnonzero(free & network.sites.are(kind) & (opened != opened[site]))
        too_many = (priority[network.sites.are(kind)] > 0.5).sum() > network.most_open[kind]
        if len(others) and (too_many or random.random() < SWAP_CHANCE):
            priority[random.choice(others)] = 1 - priority[site]
    return priority
