"""How long it takes to prepare a network of real cities from two tariffs.

Run: python -m benchmarks.places
"""

from __future__ import annotations

import time

import numpy as np

from benchmarks.measuring import print_table
from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.places.cities import world_cities
from solvers.models.network_design.prepare import prepare
from solvers.models.network_design.schema import SCHEMA

COUNTRIES = ("AT", "BE", "CZ", "DE", "ES", "FR", "GB", "IT", "NL", "PL")
SITES = {"plant": 3, "depot": 100, "customer": 2_000}


def study(by_name: bool) -> Book:
    """The largest cities of ten countries as sites, given by name or by coordinates."""
    cities = world_cities()
    among = np.flatnonzero(np.isin(cities.country, COUNTRIES))
    largest = among[np.argsort(-cities.population[among], kind="stable")]
    places = {"Latitude": cities.latitude, "Longitude": cities.longitude}
    if by_name:
        places = {"City": cities.name, "Country": cities.country}
    sites = [
        {"Site": f"{kind} {city}", "Kind": kind} | {key: each[city] for key, each in places.items()}
        for kind, count in SITES.items()
        for city in largest[:count]
    ]
    demand = [
        {"Customer": site["Site"], "Product": "Pallet", "Quantity": 100}
        for site in sites
        if site["Kind"] == "customer"
    ]
    tariffs = [
        {"From": "plant", "To": "depot", "Cost per km": 0.04},
        {"From": "depot", "To": "customer", "Cost per km": 0.11},
    ]
    return Book.from_rows(SCHEMA, {}, {"Sites": sites, "Demand": demand, "Tariffs": tariffs})


def main() -> None:
    rows = []
    for title, by_name in (("Latitude and Longitude", False), ("City and Country", True)):
        book = study(by_name)
        world_cities.cache_clear()  # Reading the cities is part of the wait.
        start = time.process_time()
        network = prepare(book, Problems())
        seconds = time.process_time() - start
        assert network is not None
        rows.append((title, f"{len(network.transport.lanes):,}", f"{seconds:.2f}"))
    print_table(("Sites given by", "Lanes", "Seconds of CPU"), rows)


if __name__ == "__main__":
    main()
