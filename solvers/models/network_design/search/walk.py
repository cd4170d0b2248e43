"""A local search over sites and lots, in which the decoder builds every plan that is tried."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solvers.models.common.siting.plan import Layout
from solvers.models.network_design.course import Course
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import objective_values
from solvers.models.network_design.objectives import SHORTAGE
from solvers.models.network_design.search.choices import Choices, open_sites
from solvers.models.network_design.search.decoder import Decoder

OVER_A_CAP = 1000.0
"""What passing a cap counts, beside the same share of the weighted sum."""


@dataclass(frozen=True, eq=False)
class Aim:
    weights: np.ndarray
    caps: np.ndarray
    """Both [objective]."""
    haste: float

    def score(self, values: np.ndarray) -> float:
        over = np.maximum(values - self.caps, 0.0) / np.maximum(values, 1e-12)
        return float(self.weights @ values * (1 + OVER_A_CAP * over.sum()) + over.sum())


def walk(
    decoder: Decoder, start: Layout, aim: Aim, tries: int, random: np.random.Generator
) -> Layout | None:
    """The best plan for the aim that it meets. A change that is no worse is kept."""
    network = decoder.network
    capped = 1 - aim.caps[SHORTAGE] / (decoder.worst_shortage or 1.0) + 1e-9
    service = 1.0 if aim.weights.argmax() == SHORTAGE else float(np.clip(capped, 0, 1))
    choices = tried = Choices.like(network, start, service, aim.haste)
    best, least = None, np.inf
    for _ in range(tries):
        layout = decoder.build(tried)
        if layout is not None:
            score = aim.score(np.array(objective_values(Course(network, layout))))
            if score <= least:
                choices, best, least = tried, layout, score
        tried = _changed(network, choices, aim, random)
    return best


def _changed(network: Network, choices: Choices, aim: Aim, random: np.random.Generator) -> Choices:
    opened, draw = open_sites(network, choices.sites), random.random()
    if draw < 0.15 and (network.must_clear or np.isfinite(aim.caps[:SHORTAGE]).any()):
        step = random.normal() * 10 ** random.uniform(-2, -0.3)
        return replace(choices, service=float(np.clip(choices.service + step, 0, 1)))
    makes = np.flatnonzero(opened[network.production.routes.origin])
    if draw < 0.4 or len(makes) * network.periods < 2:
        return replace(choices, sites=_other_sites(network, opened, random))
    lots, plants = choices.lots.copy(), network.production.routes.origin
    own = np.flatnonzero(plants == plants[random.choice(makes)])
    count = random.integers(1, 5)
    lots[random.choice(own, count), random.integers(network.periods, size=count)] = random.random(
        count
    )
    return replace(choices, lots=lots)


def _other_sites(network: Network, opened: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Open or close one site, or let one take another's place."""
    free, liking = network.candidates.free, np.where(opened, 0.75, 0.25)
    if free.any():
        site = random.choice(np.flatnonzero(free))
        liking[site] = 0.0 if opened[site] else 1.0
        kind = network.sites.kind[site]
        others = np.flatnonzero(free & network.sites.are(kind) & (opened != opened[site]))
        too_many = (liking[network.sites.are(kind)] > 0.5).sum() > network.most_open[kind]
        if len(others) and (too_many or random.random() < 0.6):
            liking[random.choice(others)] = 1 - liking[site]
    return liking
