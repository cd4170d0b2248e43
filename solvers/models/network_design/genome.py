"""Network design for the evolutionary methods: service, haste, and a liking for sites and lots."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.core.study import NoPlan
from solvers.models.common.siting.plan import Layout
from solvers.models.network_design.data import Network
from solvers.models.network_design.search.causes import plain_cause, why_no_plan
from solvers.models.network_design.search.choices import Choices, plain_choices
from solvers.models.network_design.search.decoder import Decoder


class Likings:
    def __init__(self, network: Network) -> None:
        self._network = network
        plain = [plain_choices(network, share, 0.3, share) for share in (1.0, 0.5, 0.0)]
        genes = [np.r_[each.service, each.haste, each.sites, each.lots.ravel()] for each in plain]
        self.starts = np.clip(genes, 0, 1)

    def decode(self, genes: np.ndarray) -> Layout:
        layout = self._decoder.decode(Choices.from_genes(self._network, genes))
        if layout is None:
            raise NoPlan(why_no_plan(self._network))
        return layout

    @cached_property
    def _decoder(self) -> Decoder:
        if cause := plain_cause(self._network):
            raise NoPlan(cause)
        return Decoder(self._network)
