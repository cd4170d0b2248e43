"""The default method: a first plan at once, then several lines of search side by side."""

from __future__ import annotations

from solvers.core.front import Status
from solvers.core.run import Run
from solvers.engines.portfolio import SearchStrategy, run_portfolio
from solvers.models.replenishment.search.cheapest import Cheapest
from solvers.models.replenishment.search.effort import rebuilds_in
from solvers.models.replenishment.search.exactly import Exactly
from solvers.models.replenishment.search.exploring import Exploring
from solvers.models.replenishment.search.filling import Filling
from solvers.models.replenishment.search.findings import Findings
from solvers.models.replenishment.search.hopeless import hopeless_rows
from solvers.models.replenishment.search.improver import Improver
from solvers.models.replenishment.search.proving import Proving
from solvers.models.replenishment.search.steadying import Steadying
from solvers.models.replenishment.search.whole_milp import why_no_plan

POLISH_SECONDS, POLISH_HEAT = 0.05, 0.3


def search(run: Run, solve_small: bool = True) -> None:
    """`solve_small` hands a small plant to HiGHS as well."""
    if hopeless := hopeless_rows(run.data):
        run.end(Status.INFEASIBLE, why_no_plan(hopeless))
        return
    # Plans inside the limits from the start: the planner asks for more of their kind.
    wants_more = bool(run.options.limits and run.archive.plans)
    findings = Findings(run)
    _first_plans(findings)
    strategies: list[SearchStrategy] = [
        Cheapest(findings),
        Filling(findings) if wants_more else Proving(run),
        Exactly(findings, solve_small),
        Exploring(findings),
    ]
    if findings.plant.current is not None:
        strategies.append(Steadying(findings))
    run_portfolio(run, strategies)


def _first_plans(findings: Findings) -> None:
    """Made in the driving thread, since the workers may still be loading."""
    run, plant = findings.run, findings.plant

    def going_on() -> bool:
        return not run.over

    improver = Improver(plant)
    improver.start(None, findings.aim(), run.new_seed())
    improver.build(going_on)
    findings.offer(improver.best)
    if plant.current is not None:
        findings.offer(plant.current)
    improver.improve(rebuilds_in(plant, POLISH_SECONDS), POLISH_HEAT, going_on)
    findings.offer(improver.best)
    if going_on():
        for schedule in run.model.baselines(plant).values():
            findings.offer(schedule)
