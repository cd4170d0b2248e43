"""Network design, as the search for sites sees it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from solvers.models.common.siting.cheapest import Siting
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import KEYS, SHORTAGE, evaluate
from solvers.models.network_design.formulation import Formulation, Scope
from solvers.models.network_design.search.pooling import pooled


def _with_sites(network: Network, opened: np.ndarray | None) -> Formulation:
    whole = Scope.whole(network)
    return Formulation(network, scope=whole if opened is None else replace(whole, sites=opened * 1))


SITING = Siting(
    partial(Formulation, for_benders=True), _with_sites, evaluate, KEYS[SHORTAGE], pooled=pooled
)
