"""`auto` against the four evolutionary methods, in equal time on one core a run.

python -m benchmarks.methods [BOOK ...] [--time-limit SECONDS] [--seeds N]

Without workbooks it takes the examples of the two network models. It prints a Markdown table, and
exits with 1 unless `auto` has the largest mean hypervolume on each.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pandas as pd

from benchmarks.measuring import print_table
from io_excel.jobs.new_workbook import models
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.solve import start_workers
from io_excel.jobs.study import run_study
from solvers.core.options import DEFAULT_METHOD, RunOptions
from solvers.studies.declarations import COMPARE

EXAMPLES = ("network-design", "scenario-network")
HEADER = ("Workbook", "Method", "Hypervolume", "Deviation", "IGD+", "Plans")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("books", metavar="BOOK", type=Path, nargs="*")
    parser.add_argument("--time-limit", type=float, default=10.0, help="for each run")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    first, *others = books = [open_workbook(path) for path in arguments.books] or [
        open_book(model.example(), Path(model.slug)) for model in models() if model.slug in EXAMPLES
    ]
    if unusable := [str(book.path) for book in books if not book.is_usable]:
        parser.error(f"Run stockfront check on {', '.join(unusable)}.")
    with closing(start_workers()) as workers:
        options, seeds = RunOptions(arguments.time_limit), {"Seeds": arguments.seeds}
        report = run_study(first, COMPARE, seeds, options, workers, others=others).report

    print(f"{arguments.time_limit:g} s a run on one core; means over {arguments.seeds} seeds.")
    runs = report.table("Runs").frame
    by_book = {str(book): own for book, own in runs.groupby("Workbook", sort=False)}
    print_table(HEADER, (row for book, own in by_book.items() for row in _rows(book, own)))
    return int(set(map(_leader, by_book.values())) != {DEFAULT_METHOD})


def _leader(runs: pd.DataFrame) -> str:
    return str(runs.groupby("Method")["Hypervolume"].mean().idxmax())


def _rows(book: str, runs: pd.DataFrame) -> Iterator[list[str]]:
    """The largest hypervolume is in bold."""
    for method, own in runs.groupby("Method", sort=False):
        volume, bold = own["Hypervolume"], "**" * (method == _leader(runs))
        yield [
            *(book, f"`{method}`", f"{bold}{volume.mean():.4f}{bold}", f"{volume.std():.4f}"),
            *(f"{own['IGD+'].mean():.4f}", f"{own['NOS'].mean():.0f}"),
        ]


if __name__ == "__main__":
    sys.exit(main())
