"""What a board asks of a plan: its sites, its costs and its service, against today's network."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import counted
from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.siting import proximity
from solvers.models.common.siting.accounts import (
    INBOUND,
    OUTBOUND,
    SAME_SERVICE,
    Accounts,
    service_lead,
)
from solvers.models.common.siting.cost_to_serve import HOW, cost_to_serve
from solvers.models.common.siting.today import Today

THIS_PLAN, TODAY, SAVING = "This plan", "Today", "Saving"
AGAINST_TODAY, TO_SERVE = "Against today", "Cost to serve"
NO_CUSTOMER = "(no customer)"


def overview_of(
    accounts: Accounts,
    today: Today | None,
    service: Sequence[Figure] = (),
    later: Sequence[Figure] = (),
) -> Report:
    """The figures, tables and charts that the siting models' reports have alike.

    A model's own figures on `service` lead those on distance, and its `later` ones follow them.
    """
    plans = {THIS_PLAN: accounts} | ({TODAY: today.accounts} if today else {})
    near, costs = proximity.proximity_tables(plans), _cost_table(accounts, today)
    figures = (
        *(_saving_figures(accounts, today) if today else ()),
        *service,
        *proximity.proximity_figures(accounts),
        *later,
        *_serving_figures(accounts),
    )
    tables = (change_table(accounts, today), costs, _cost_to_serve_table(accounts, today), *near)
    charts = [proximity.proximity_chart(table) for table in near]
    if today and len(costs.frame) > 1:
        parts = costs.frame.iloc[:-1]
        charts.insert(
            0, Chart("Saving by component", ChartKind.BARS, parts, "Component", (SAVING,))
        )
    notes = (caveats(accounts, today) if today else "", f"{TO_SERVE}: {HOW}")
    return Report(figures, tables, tuple(charts), notes=tuple(filter(None, notes)))


def caveats(accounts: Accounts, today: Today) -> str:
    """Sentences on why a saving against today is not like for like, or "" where it is."""
    sentences, before = [], today.accounts
    if service_lead(accounts, before):
        ours, theirs, when = accounts.share_delivered, before.share_delivered, ""
        if abs(ours - theirs) <= SAME_SERVICE:
            ours, theirs, when = accounts.share_on_time, before.share_on_time, " on time"
        sentences.append(
            f"Not like for like: this plan delivers {ours:.2%} of demand{when}, and today's "
            f"network {theirs:.2%}."
        )
    if broken := today.evaluation.broken_rules:
        count = counted(len(broken), "rule")
        first = ", such as this" * (len(broken) > 1)
        sentences.append(f"Today's network breaks {count}{first}: {broken[0].message}")
    return " ".join([*sentences, *filter(None, [today.doubt])])


def change_table(accounts: Accounts, today: Today | None) -> ReportTable:
    """The sites that open, close and stay open. With no network of today, the open ones."""
    sites, now = accounts.data.sites, accounts.plan.open
    before = today.plan.open if today else now
    change = np.select([now & ~before, before & ~now], [0, 1], 2)
    words = np.array(["Opens", "Closes", "Stays open" if today else "Open"], dtype=object)
    serving = accounts.serving_site
    columns = {
        "Site": sites.name,
        "Kind": sites.kind.astype(object),
        "Change": words[change],
        "Fixed cost": accounts.fixed_costs,
        **({"Closing cost": accounts.closing_costs} if accounts.closing_costs.any() else {}),
        "Shipped": accounts.shipped,
        **({"Shipped today": today.accounts.shipped} if today else {}),
        "Customers": np.bincount(serving[serving >= 0], minlength=len(sites)),
    }
    order = np.argsort(change, kind="stable")
    about = (
        "The sites that open, close and stay open, with what this plan pays for each."
        if today
        else "The open sites. Mark today's as Current in Sites to see what opens and closes."
    )
    return ReportTable(
        "Site changes",
        f"{about} A customer counts for the site that delivers most to it.",
        pd.DataFrame(columns).iloc[order[(now | before)[order]]].reset_index(drop=True),
        dict.fromkeys(("Fixed cost", "Closing cost"), Kind.MONEY) | {"Customers": Kind.WHOLE},
        "No site is open.",
        key_columns=1,
        headline=True,
    )


def _saving_figures(accounts: Accounts, today: Today) -> list[Figure]:
    """The saving, whose label tells of any difference in service, and today's own figures."""
    before, caveat = today.accounts, caveats(accounts, today)
    service = {0: " against today", 1: ", with more service", -1: ", with less service"}
    label = SAVING + service[service_lead(accounts, before)]
    saved = _difference(before.total_cost, accounts.total_cost)
    share = saved / before.total_cost if before.total_cost else np.nan
    opened, was = accounts.plan.open, today.plan.open
    rows = [
        (label, saved, Kind.MONEY, "", caveat or "Today's cost less this plan's, at like service."),
        ("Saving as a share", share, Kind.SHARE, "", "Of today's cost."),
        ("Sites that open", (opened & ~was).sum(), Kind.WHOLE, "", "Site changes names them."),
        ("Sites that close", (was & ~opened).sum(), Kind.WHOLE, "", "Site changes names them."),
        ("Today's cost", before.total_cost, Kind.MONEY, "", "Today's sites with their best flows."),
        ("Today's demand delivered", before.share_delivered, Kind.SHARE, "", "The most it can."),
    ]
    if proximity.has_distances(before):
        mean = proximity.distances(before).mean
        rows.append(("Today's mean distance", mean, Kind.NUMBER, "km", "To the customer."))
    if broken := len(today.evaluation.broken_rules):
        help = "Switch to that plan, or run check, to list them."
        rows.append(("Rules that today's network breaks", broken, Kind.WHOLE, "", help))
    return [
        Figure(name, round_significant(value), kind, unit, help, AGAINST_TODAY, name == label)
        for name, value, kind, unit, help in rows
    ]


def _serving_figures(accounts: Accounts) -> list[Figure]:
    """The inbound and the outbound cost, and the whole cost for a unit delivered."""
    units = accounts.delivered.sum()
    each = accounts.total_cost / units if units else np.nan
    rows = (
        (INBOUND, accounts.costs[INBOUND], "From plants, up to the last site before the customer."),
        (OUTBOUND, accounts.costs[OUTBOUND], "On the lanes that end at a customer."),
        ("Cost per unit delivered", each, "The total cost ÷ the units delivered."),
    )
    return [
        Figure(label, round_significant(value), Kind.MONEY, help=help, section=TO_SERVE)
        for label, value, help in rows
    ]


def _cost_table(accounts: Accounts, today: Today | None) -> ReportTable:
    """The cost by component with its total, beside today's and the saving."""

    def column(each: Accounts) -> list[float]:
        return [round_significant(cost) for cost in (*each.costs.values(), each.total_cost)]

    frame = pd.DataFrame({"Component": [*accounts.costs, "Total"], THIS_PLAN: column(accounts)})
    help = "Outbound transport is on the lanes that end at a customer, and inbound is before them."
    if today:
        frame[TODAY] = column(today.accounts)
        frame[SAVING] = list(map(_difference, frame[TODAY], frame[THIS_PLAN]))
        help = f"{caveats(accounts, today)} A saving is today's cost less this plan's. {help}"
    is_paid = frame.drop(columns="Component").any(axis=1) | (frame["Component"] == "Total")
    frame = frame[is_paid].reset_index(drop=True)
    kinds = dict.fromkeys((THIS_PLAN, TODAY, SAVING), Kind.MONEY)
    name = "Costs by component"
    return ReportTable(name, help.strip(), frame, kinds, key_columns=1, headline=True)


def _cost_to_serve_table(accounts: Accounts, today: Today | None) -> ReportTable:
    """Each customer's share of the cost, the dearest first, and a last row for any rest."""
    data, parts = accounts.data, cost_to_serve(accounts)
    delivered = np.where(accounts.delivered > 0, accounts.delivered, np.nan)
    names, total = np.array([*data.sites.name, None]), np.sum([*parts.values()], axis=0)
    columns = {
        "Customer": data.sites.name,
        "Served from": names[accounts.serving_site],
        "Demand": accounts.demand,
        "Delivered": accounts.delivered,
        TO_SERVE: total,
        "Per unit": total / delivered,
    }
    if proximity.has_distances(accounts):
        km = np.where(accounts.moved > 0, accounts.moved * data.transport.distance, 0.0)
        columns["Mean km"] = (accounts.by_customer(km) / delivered).round(1)
    if today:
        columns["Served today from"] = names[today.accounts.serving_site]
    paid = {name: cost for name, cost in accounts.costs.items() if cost}
    columns |= {name: parts.get(name, 0.0) for name in paid}
    frame = pd.DataFrame(columns)[data.sites.are(CUSTOMER)]
    frame = frame.sort_values(TO_SERVE, ascending=False, kind="stable", ignore_index=True)
    rest = {name: _difference(cost, frame[name].sum()) for name, cost in paid.items()}
    help = f"The column {TO_SERVE} adds up to the total cost. {HOW}"
    if any(rest.values()):
        last = {"Customer": NO_CUSTOMER, TO_SERVE: sum(rest.values()), **rest}
        frame = pd.concat([frame, pd.DataFrame([last])], ignore_index=True)
        help += " The last row holds closing costs, idle sites and goods that reach no customer."
    kinds = dict.fromkeys((TO_SERVE, "Per unit", *paid), Kind.MONEY)
    return ReportTable(TO_SERVE, help, frame, kinds, "There is no customer.", key_columns=1)


def _difference(one: float, other: float) -> float:
    """`one` less `other`, and 0 where only the noise of arithmetic parts them."""
    return 0.0 if abs(one - other) <= 1e-9 * abs(one) else round_significant(one - other)
