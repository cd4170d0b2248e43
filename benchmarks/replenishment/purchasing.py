"""Plants with suppliers' terms, judged by their cost above the unavoidable."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import median

from benchmarks.replenishment.rivals import TOTAL, Contest
from benchmarks.replenishment.supplier_terms import unavoidable_cost
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.reference.mrp import plain_mrp

HEADER = (
    *("Workbook", "Method", "Seconds", "First plan, s", "Least total cost"),
    *("Above the unavoidable", "Of that, over best known", "Bound", "Peak MB"),
)


def rows(held: Contest, plant: Plant) -> Iterator[Sequence[str]]:
    """Medians over the seeds, with the worst seed in brackets, and then plain MRP."""
    floor, best_known = unavoidable_cost(plant), held.known.get(TOTAL, {}).get("best_known")

    def costs(totals: list[float]) -> tuple[str, str, str]:
        over = (
            [(total - floor) / (best_known - floor) - 1 for total in totals] if best_known else []
        )
        compared = f"{median(over):+.1%} ({max(over):+.1%})" if over else ""
        return f"{median(totals):,.0f}", f"{median(totals) - floor:,.0f}", compared

    for method, tried in held.runs.items():
        if not (own := [run for run in tried if run.front.plans]):
            yield held.name, f"`{method}`", f"{tried[0].front.seconds:.1f}", "no plan"
            continue
        gaps = [(run.front.best(TOTAL), run.front.gap(TOTAL)) for run in own]
        bounds = [best * (1 - gap) for best, gap in gaps if gap is not None]
        yield (
            *(held.name, f"`{method}`", f"{max(run.front.seconds for run in own):.1f}"),
            f"{median(run.first_plan(TOTAL) for run in own):.2f}",
            *costs([best for best, _ in gaps]),
            f"{median(bounds):,.0f}" if bounds else "none",
            f"{max(run.megabytes for run in own):,.0f}",
        )
    evaluation = evaluate(plant, plain_mrp(plant))
    name = "Plain MRP, which breaks rules" if evaluation.broken_rules else "Plain MRP"
    yield held.name, name, "", "", *costs([evaluation.values[plant.axes.keys.index(TOTAL)]])
