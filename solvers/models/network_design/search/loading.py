"""Loads the compiled kernel, or compiles it the first time, before any run's clock starts."""

from __future__ import annotations

from functools import cache

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.network_design.prepare import prepare
from solvers.models.network_design.schema import SCHEMA
from solvers.models.network_design.search.choices import plain_choices
from solvers.models.network_design.search.decoder import Decoder


@cache
def load_kernel() -> None:
    tables = {
        "Sites": [{"Site": "Any", "Kind": "plant"}],
        "Items": [{"Item": "Any", "Kind": "product"}],
    }
    network = prepare(Book.from_rows(SCHEMA, {"Periods": 2}, tables), Problems())
    assert network is not None
    Decoder(network).build(plain_choices(network, 1.0, 0.0, 1.0))
