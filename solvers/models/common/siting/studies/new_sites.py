"""The best cities for a number of new sites, where the workbook names no candidates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems, Refusal, Severity
from solvers.core.report import Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import NoPlan, StudyContext
from solvers.core.wording import amount, counted, join_words
from solvers.models.common.frames import scatter_sum
from solvers.models.common.places.cities import country_name, world_cities
from solvers.models.common.siting.accounts import Accounts
from solvers.models.common.siting.data import SitingData
from solvers.models.common.siting.model import SitingModel
from solvers.models.common.siting.overview import caveats, overview_of
from solvers.models.common.siting.studies import city_tariffs
from solvers.models.common.siting.studies.cases import GAP, IMPOSSIBLE, Case, CaseSolver, is_better
from solvers.models.common.siting.studies.catalogue import CLOSE, KEEP
from solvers.models.common.siting.studies.city_search import CitySearch, cities_near, named_cities
from solvers.models.common.siting.studies.city_tariffs import FROM, TO
from solvers.models.common.siting.studies.new_rows import NewRows
from solvers.models.common.siting.studies.site_map import site_map
from solvers.models.common.siting.today import Today, idle_plan, today_of

ROUNDS = (0.4, 0.6, 0.75, 0.9, 1.0)  # the share of the budget that is spent by the end of each


@dataclass(frozen=True, eq=False)
class Placement:
    """The best plan among some cities, whose sites follow the workbook's own."""

    cities: Sequence[int]
    accounts: Accounts
    gap: float

    @property
    def chosen(self) -> dict[int, int]:
        """For each new site that is open, its city."""
        opened = self.accounts.plan.open
        sites = enumerate(self.cities, len(opened) - len(self.cities))
        return {site: city for site, city in sites if opened[site]}


def perform(study: StudyContext) -> Report:
    """Shortlist cities, let the model choose among them, and move the sites while that pays."""
    solver, data, count = CaseSolver(study), study.data, study.parameters["Sites"]
    model, kind = solver.model, solver.model.chosen_kinds[-1]
    study.progress(0.0, "Looking through the cities")
    idle = model.accounts(data, idle_plan(data, data.candidates.forced_open))
    fitted = city_tariffs.fitted_tariffs(study.book, data, idle.time, kind)
    cities = _cities_to_try(study)
    tariffs = [city_tariffs.freight(study.book, data, kind, end, fitted) for end in (TO, FROM)]
    search, today = CitySearch.among(data, cities, *tariffs), today_of(model, data)
    given = {name: study.parameters[name] for name in ("Fixed cost", "Throughput")}
    rows = NewRows(study.book, kind, given, fitted)
    opened, closed = _settled_sites(data, kind, study.parameters["Current sites"], today)
    working = ~closed & ~data.candidates.forced_closed
    demand = data.demand @ idle.counts_for
    shortlist = search.shortlist(
        working, demand, count, study.options.seed, lambda: solver.run.over
    )

    best, tried = None, set(shortlist)
    for number, until in enumerate(ROUNDS, 1):
        extended = _prepared(model, rows.extended(shortlist, opened, closed), kind)
        are_new = np.arange(len(extended.sites)) >= len(data.sites)
        case = Case(f"Round {number}: {len(shortlist)} cities", extended, (are_new, count))
        solver.solve([case], until)
        if best is None and case.why == IMPOSSIBLE:
            raise NoPlan(
                f"With {counted(count, f'new {kind}')} in the likeliest cities, no plan keeps all "
                "the rules. Ask for more sites, or ease Throughput, Longest distance or Minimum "
                "coverage."
            )
        if case.best is not None and (best is None or is_better(case.best, best.accounts)):
            best = Placement(shortlist, case.best, case.gap)
        if solver.run.over:
            break
        if best is not None:
            moves = [
                city for site in best.chosen for city in search.relocations(best.accounts, site)
            ]
            if tried.issuperset(moves):
                break
            shortlist = [*dict.fromkeys([*best.chosen.values(), *moves])]
            tried.update(moves)
    if best is None:
        raise NoPlan(case.why)
    return _report(model, rows, best, today, _notes(rows, len(cities), len(tried)))


def _cities_to_try(study: StudyContext) -> np.ndarray:
    """The cities near the workbook's sites. Refuses where there are too few, or no demand."""
    data, least, count = study.data, study.parameters["Least population"], study.parameters["Sites"]
    if not data.demand.any():
        raise Refusal("There is no demand to place new sites for. Add rows to Demand.")
    if np.isnan(data.sites.latitude).all():
        raise Refusal(
            "No site has a place on the map. In Sites, enter each one's City and Country, or its "
            "Latitude and Longitude."
        )
    cities = cities_near(data, least, named_cities(study.parameters["Leave out"] or ""))
    if len(cities) < count:
        raise Refusal(
            f"Near these sites, the cities of {least:,} people or more number {len(cities):,}. "
            "Lower Least population, or ask for fewer sites."
        )
    return cities


def _settled_sites(
    data: SitingData, kind: str, policy: str, today: Today | None
) -> tuple[np.ndarray, np.ndarray]:
    """Marks the sites to force open, and those to force closed. Other candidates take no part."""
    free, forced = data.candidates.free, data.candidates.forced_open
    current = today.plan.open if today else np.zeros_like(free)
    if today and policy == KEEP:  # Every kind stays as it is, so the new sites alone save.
        return forced | (free & current), free & ~current
    return forced, free & data.sites.are(kind) & (~current | (policy == CLOSE))


def _prepared(model: SitingModel, book: Book, kind: str) -> SitingData:
    """The data of a book with new sites, with no limit on their number or on settled kinds."""
    problems = Problems()
    data = model.prepare(book, problems)
    if data is None:
        first = next(each for each in problems if each.severity is Severity.ERROR)
        raise Refusal(f"The new sites do not fit this workbook: {first.message}")
    for each in model.chosen_kinds:
        if each == kind or not (data.candidates.free & data.sites.are(each)).any():
            data = model.with_any_number(data, each)
    return data


def _report(
    model: SitingModel, rows: NewRows, best: Placement, today: Today | None, notes: Sequence[str]
) -> Report:
    """The new sites with their rows, and the figures and map of the network that they make."""
    accounts, cities = best.accounts, list(best.chosen.values())
    if today:  # It gets the new sites too, closed, so that the two can be compared site by site.
        plan = replace(today.plan, open=np.pad(today.plan.open, (0, len(best.cities))))
        today = replace(today, plan=plan, accounts=model.accounts(accounts.data, plan))
    service = (
        Figure(
            "Total cost",
            accounts.total_cost,
            Kind.MONEY,
            help="Of the whole network.",
            headline=True,
        ),
        Figure("Demand delivered", accounts.share_delivered, Kind.SHARE, headline=True),
        Figure(GAP, best.gap, Kind.SHARE, help="Among the cities of the round that found it."),
    )
    brief = overview_of(accounts, today, service)
    names = accounts.data.sites.name[list(best.chosen)].tolist()
    pasted = [
        ReportTable(
            f"Rows for {name}",
            f"Paste these under the rows of {name}, to plan with the new sites as candidates.",
            frame := rows.to_paste(name, new),
            in_full=tuple(each for each in frame if frame[each].dtype.kind == "f"),
        )
        for name, new in rows.tables(cities, names).items()
    ]
    places = join_words(world_cities().label(city) for city in cities)
    evidence = (
        f"The network then costs {accounts.total_cost:,.0f}, and delivers "
        f"{accounts.share_delivered:.1%} of demand."
    )
    if idle := [names[at] for at, site in enumerate(best.chosen) if not accounts.shipped[site]]:
        evidence += f" {join_words(idle)} would ship nothing, so fewer sites would do."
    if today:
        saving = today.accounts.total_cost - accounts.total_cost
        evidence += f" It costs {abs(saving):,.0f} {'more' if saving < 0 else 'less'} than today."
        evidence += f" {caveats(accounts, today)}".rstrip()
    return Report(
        brief.figures,
        (_new_site_table(best), *pasted, *brief.tables),
        (site_map(model.kinds, "Network", {"With the new sites": accounts}, today), *brief.charts),
        f"The best found for {counted(len(cities), f'new {rows.kind}')}: {places}.\n{evidence}",
        tuple(notes),
    )


def _new_site_table(best: Placement) -> ReportTable:
    """A row for each new site: its city, and the work that it gets."""
    accounts, world = best.accounts, world_cities()
    data, sites, cities = accounts.data, list(best.chosen), list(best.chosen.values())
    sent, serving = accounts.plan.shipments, accounts.serving_site
    shape, weighed = data.demand.shape[::2], sent.quantity * data.weight[sent.item]
    frame = pd.DataFrame(
        {
            "Site": data.sites.name[sites],
            "City": [*map(world.full_name, cities)],
            "Country": [country_name(code) for code in world.country[cities]],
            "Population": world.population[cities],
            "Shipped": accounts.shipped[sites],
            "Throughput needed": scatter_sum(shape, weighed, sent.origin, sent.step).max(axis=1)[
                sites
            ],
            "Customers": [int((serving == site).sum()) for site in sites],
        }
    )
    help = "Where the new sites are. Throughput needed is the most that each ships at any time."
    kinds = dict.fromkeys(("Population", "Customers"), Kind.WHOLE)
    return ReportTable("New sites", help, frame, kinds, key_columns=1)


def _notes(rows: NewRows, cities: int, tried: int) -> list[str]:
    """Paragraphs on the method, and on what was assumed of a new site."""
    values = [f"a {name} of {amount(value)}" for name, value in rows.values().items()]
    notes = [
        f"A p-median search ranked {cities:,} cities by each customer's cheapest path, with no "
        f"limit on capacity. The whole model then chose among {tried:,} of them, in rounds that "
        "move each site towards its flows. This is a heuristic, so a better choice may exist. "
        f"Candidate {rows.kind}s that are not open today took no part.",
        f"Each new {rows.kind} has {join_words(values)}, and the median costs in Storage of the "
        f"other {rows.kind}s. It has no other limit, so it may look cheaper than a candidate that "
        "has one. Distances know nothing of seas or borders: use Leave out for an island.",
    ]
    for each in rows.tariffs:
        way = "from" if each.own_end == TO else "to"
        notes.append(
            f"Tariffs has no row for freight {way} a {each.other_kind}. It is taken as "
            f"{amount(each.unit_cost)} a unit and {amount(each.per_km)} a km, which misses the "
            f"rates of {counted(each.lanes, 'such lane')} by {each.error:.1%} on average."
        )
    return notes
