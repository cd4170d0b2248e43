"""Replenishment beside its rivals, at plant size, and under variations. Prints Markdown tables.

Run: python -m benchmarks.replenishment [BOOK ...] [--large BOOK ...] [--terms BOOK ...]
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from benchmarks.measuring import print_table
from benchmarks.replenishment import plants, plot, purchasing, rivals, size, variations
from benchmarks.replenishment.supplier_terms import generated_with_terms
from io_excel.jobs.open import open_book, open_workbook

PARTS = ("rivals", "large", "variations", "terms", "size")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", nargs="*", type=Path, help="default: a generated one")
    parser.add_argument("--large", nargs="+", type=Path, default=[], help="run with no rivals")
    parser.add_argument("--terms", nargs="+", type=Path, default=[], help="with suppliers' terms")
    parser.add_argument("--known", type=Path, help="JSON with reference values by workbook")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--large-seconds", type=float, default=60)
    parser.add_argument("--rival-seconds", type=float, default=120)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--rival-seeds", type=int, default=3)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--materials", type=int, default=5000, help="for the part size")
    parser.add_argument("--kinds", nargs="+", choices=size.KINDS, default=size.KINDS[:2])
    parser.add_argument("--plot", type=Path, help="where to draw cost over time, as PNG")
    given = parser.parse_args()
    known = json.loads(given.known.read_text()) if given.known else {}
    small = [open_workbook(path) for path in given.books]
    small = small or [open_book(plants.generated(15, 16), Path("15 materials"))]
    large = [open_workbook(path) for path in given.large]
    large = large or [open_book(plants.generated(324, 90), Path("324 materials"))]
    contests = []

    def rows() -> Iterator[Sequence[str]]:
        for opened in small if "rivals" in given.parts else []:
            runs = {rivals.OURS: rivals.contest(opened, rivals.OURS, given.seconds, given.seeds)}
            for rival in rivals.RIVALS if given.rival_seeds else ():
                runs[rival] = rivals.contest(opened, rival, given.rival_seconds, given.rival_seeds)
            contests.append(rivals.Contest(opened.path.stem, runs, known.get(opened.path.stem, {})))
            yield from rivals.rows(contests[-1])
        for opened in large if "large" in given.parts else []:
            runs = {rivals.OURS: rivals.contest(opened, rivals.OURS, given.large_seconds, 1)}
            name = opened.path.stem
            yield from rivals.rows(rivals.Contest(name, runs, known.get(name, {})))

    if {"rivals", "large"} & set(given.parts):
        print_table(rivals.HEADER, rows())
    if given.plot and contests:
        plot.draw(contests, given.plot)
    if "variations" in given.parts:
        assert small[0].book is not None and large[0].book is not None
        print_table(variations.HEADER, variations.rows(small[0].book, large[0].book, given.seconds))
    if "terms" in given.parts:
        print_table(purchasing.HEADER, _terms_rows(given, known))
    if "size" in given.parts:
        print_table(size.HEADER, size.rows(given.kinds, given.materials, given.large_seconds))


def _terms_rows(given: argparse.Namespace, known: dict[str, Any]) -> Iterator[Sequence[str]]:
    """The workbooks with suppliers' terms beside `exact`, and then two large generated plants."""
    books = [open_workbook(path) for path in given.terms]
    for opened in books or [
        open_book(generated_with_terms(40, 42, one_site=True), Path("40 materials"))
    ]:
        runs = {rivals.OURS: rivals.contest(opened, rivals.OURS, given.seconds, given.seeds)}
        if given.rival_seeds:
            runs["exact"] = rivals.contest(opened, "exact", given.rival_seconds, given.rival_seeds)
        name = opened.path.stem
        yield from purchasing.rows(rivals.Contest(name, runs, known.get(name, {})), opened.data)
    for name, one_site in (
        ("324 materials, 1 warehouse", True),
        ("324 materials, 4 warehouses", False),
    ):
        opened = open_book(generated_with_terms(324, 90, one_site=one_site), Path(name))
        runs = {rivals.OURS: rivals.contest(opened, rivals.OURS, given.large_seconds, 1)}
        yield from purchasing.rows(rivals.Contest(name, runs, {}), opened.data)


if __name__ == "__main__":
    main()
