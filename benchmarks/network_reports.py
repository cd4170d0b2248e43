"""The processor time for today's network, a report and its map on a large network.

python -m benchmarks.network_reports [--customers 2000] [--candidates 100] [--current 10]
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from benchmarks.map import large_network
from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.siting.today import today_of
from solvers.models.network_design.report import MODEL, flow_chart, report

Result = TypeVar("Result")
SPARE = 1.15  # today's depots can ship this multiple of the demand, so that their limits bind


def with_today(book: Book, current: int, single_sourcing: bool) -> Book:
    """The book with its first depots open today, and a Throughput for every depot."""
    sites = book.frames["Sites"]
    is_depot = sites["Kind"] == "depot"
    most = SPARE * book.table("Demand")["Quantity"].sum() / current
    sites = sites.assign(
        Current=is_depot & (is_depot.cumsum() <= current),
        Throughput=np.where(is_depot, most, np.nan),
    )
    return book.changed({"Single sourcing": single_sourcing}, {"Sites": sites})


def timed(name: str, step: Callable[[], Result]) -> Result:
    started = time.process_time()
    result = step()
    print(f"  {name}: {time.process_time() - started:.2f} s")
    return result


def measure(book: Book) -> None:
    data = timed("Preparing the data", lambda: MODEL.prepare(book, Problems()))
    today = timed("Today's network", lambda: today_of(MODEL, data))
    assert today is not None
    print(f"  It costs {today.accounts.total_cost:,.0f}. {today.doubt}")
    timed("The whole report", lambda: report(data, today.plan))
    timed("The map's chart", lambda: flow_chart(data, today.plan))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("customers", 2000), ("candidates", 100), ("current", 10)):
        parser.add_argument(f"--{name}", type=int, default=default)
    arguments = parser.parse_args()
    book = large_network(arguments.customers, arguments.candidates)
    for single_sourcing in (False, True):
        print("With single sourcing" if single_sourcing else "With split deliveries")
        measure(with_today(book, arguments.current, single_sourcing))


if __name__ == "__main__":
    main()
