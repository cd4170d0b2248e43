"""What one batch of each product takes of each material, through any intermediates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.units import Units


def ingredients(
    book: Book, materials: Sequence[str], units: Units, problems: Problems
) -> dict[str, dict[int, float]]:
    """For each product, the quantity for a batch by the material's position."""
    recipes = book.table("Recipes")
    amounts = recipes["Quantity"] * units.factors("Recipes") / recipes["Base quantity"]
    amounts *= 1 + recipes["Scrap"]
    bought = {code: index for index, code in enumerate(materials)}
    lines: dict[str, list[tuple[int, str, float]]] = defaultdict(list)
    for row, (product, part, quantity) in enumerate(
        zip(recipes["Product"], recipes["Material"], amounts, strict=True)
    ):
        lines[product].append((row, part, quantity))

    intermediates = {
        product: [part for _, part, _ in parts if part not in bought]
        for product, parts in lines.items()
    }
    try:
        order = list(TopologicalSorter(intermediates).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        row = next(row for row, part, _ in lines[cycle[0]] if part == cycle[1])
        problems.error(
            book.place("Recipes", row, "Material"),
            f"the recipes go round in a circle: {' → '.join(cycle)}. Remove one of these rows.",
        )
        return {}

    takes: dict[str, dict[int, float]] = {}
    for product in order:
        total: dict[int, float] = defaultdict(float)
        for _, part, quantity in lines[product]:
            for material, each in ({bought[part]: 1.0} if part in bought else takes[part]).items():
                total[material] += quantity * each
        takes[product] = dict(total)
    return takes
