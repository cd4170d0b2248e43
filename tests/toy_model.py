"""Picnic: a model small enough to solve by eye, of which the product knows nothing.

Each good is packed once or not at all. Cost is minimised and joy maximised, within a budget.
"""

import datetime
import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from solvers import registry
from solvers.core.book import Book
from solvers.core.front import Status
from solvers.core.model import Action, Method, Model
from solvers.core.objective import Objective, Sense
from solvers.core.plan import BrokenRule, Evaluation
from solvers.core.problems import Refusal
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Column, Kind, Schema, Table
from solvers.core.stored_plans import StoredPlans
from solvers.core.tasks import Task

DAY = datetime.date(2027, 6, 7)

_KNOWN = (("Goods", "Good"),)
GOODS = Table(
    "Goods",
    "What could be packed.",
    (
        Column("Good", Kind.CODE, "Its name.", required=True),
        Column("Price", Kind.MONEY, "What it costs.", required=True, minimum=0),
        Column("Joy", Kind.NUMBER, "What it adds to the day.", required=True),
        Column("Waste", Kind.SHARE, "The part not eaten.", default=0, assumed=True, minimum=0),
        Column("Pieces", Kind.WHOLE, "How many are in a pack.", minimum=0),
        Column("Course", Kind.CHOICE, "When it is eaten.", choices=("first", "last")),
        Column("Chilled", Kind.YES_NO, "Whether it needs the cool box.", default=False),
        Column("Best before", Kind.DATE, "Its last good day."),
        Column("Goes with", Kind.CODE_LIST, "Other goods.", refers_to=_KNOWN),
        Column("Remark", Kind.TEXT, "Anything else."),
    ),
    required=True,
    key=("Good",),
)
BASKET = Table(
    "Basket",
    "What is packed.",
    (
        Column("Good", Kind.CODE, "As in Goods.", required=True, refers_to=_KNOWN),
        Column("Packs", Kind.WHOLE, "How many.", required=True, minimum=0),
        Column("Cost", Kind.MONEY, "Packs × Price.", derived=True),
    ),
    key=("Good",),
    is_plan=True,
)
SETTINGS = (
    Column("Day", Kind.DATE, "The day of the picnic.", required=True),
    Column("Budget", Kind.MONEY, "The most to spend.", blank_means="unlimited", assumed=True),
    Column("Host", Kind.TEXT, "Who invites."),
)
TAGS = {"basket": ("good", "packs")}
OBJECTIVES = (
    Objective("cost", "Cost", "What is paid.", unit="EUR"),
    Objective("joy", "Joy", "What is enjoyed.", Sense.MAX, Kind.NUMBER),
    Objective(
        "net_cost",
        "Net cost",
        "Cost less joy.",
        unit="EUR",
        derived=True,
        decides=False,
        headline=True,
    ),
)


@dataclass(frozen=True)
class Shop:
    goods: np.ndarray
    price: np.ndarray
    joy: np.ndarray
    budget: float
    basket: np.ndarray | None


def picnic(goods=None, basket=None, **settings):
    """The front of these three is (0, 0), (2, 3), (3, 5), (5, 8) and (9, 9)."""
    if goods is None:
        goods = [good("Bread", 2, 3), good("Cheese", 3, 5), good("Olives", 4, 1)]
    tables = {"Goods": goods} | ({} if basket is None else {"Basket": basket})
    return Book.from_rows(Picnic.schema, {"Day": DAY, **settings}, tables)


def good(name, price=1, joy=2, **more):
    return {"Good": name, "Price": price, "Joy": joy, **more}


def _every_basket(run):
    if run.data.budget < 0:
        run.end(Status.INFEASIBLE, "Even an empty basket costs more than Budget.")
        return
    run.prove("net_cost", np.minimum(run.data.price - run.data.joy, 0).sum() - 1)
    for packs in itertools.product((0.0, 1.0), repeat=len(run.data.goods)):
        run.offer(np.array(packs))
    run.end(Status.PROVEN)


def _draw(context, seed, chance):
    return (np.random.default_rng(seed).random(len(context.data.goods)) < chance).astype(float)


def _by_luck(run):
    tasks = (Task(_draw, (run.new_seed(), run.parameter("chance"))) for _ in itertools.count())
    for outcome in run.outcomes(tasks):
        run.offer(outcome.value)
        run.step()


def _postpone(book, shop, packs, parameters):
    if parameters["New day"] <= book.setting("Day"):
        raise Refusal("New day is not after Day. Enter a later one.")
    return book.changed({"Day": parameters["New day"]}, Picnic().plan_tables(shop, packs))


class Picnic(Model):
    slug = "picnic"
    summary = "What to pack, for 100% fun."
    schema = Schema("Picnic", SETTINGS, (GOODS, BASKET))
    methods = (
        Method("auto", "Tries every basket.", _every_basket),
        Method(
            "luck",
            "Draws baskets until it is stopped.",
            _by_luck,
            (Column("chance", Kind.SHARE, "Of each good.", default=0.5, minimum=0, maximum=1),),
        ),
    )
    actions = (
        Action(
            "postpone",
            "Postpone",
            "Move the picnic, with 100% of its basket.",
            _postpone,
            (Column("New day", Kind.DATE, "The later day.", required=True),),
        ),
    )

    def prepare(self, book, problems):
        goods, budget = book.table("Goods"), book.setting("Budget")
        names, basket = goods["Good"].to_numpy(), None
        if len(rows := book.table("Basket")) or book.has_column("Basket", "Cost"):
            basket = rows.groupby("Good")["Packs"].sum().reindex(names, fill_value=0).to_numpy()
        joy = (goods["Joy"] * (1 - goods["Waste"])).to_numpy()
        return Shop(
            names, goods["Price"].to_numpy(), joy, np.inf if budget is None else budget, basket
        )

    def objectives(self, data):
        return OBJECTIVES

    def evaluate(self, data, decisions):
        cost, joy = float(data.price @ decisions), float(data.joy @ decisions)
        broken = [
            BrokenRule("One pack each", f"{data.goods[at]} is packed twice.", "Basket", row)
            for row, at in enumerate(np.flatnonzero(decisions))
            if decisions[at] > 1
        ]
        if cost > data.budget:
            broken.append(BrokenRule("Budget", f"It costs {cost:g}."))
        return Evaluation((cost, joy, cost - joy), tuple(broken))

    def own_plan(self, data):
        return data.basket

    def plan_tables(self, data, decisions):
        packed = decisions > 0
        return {"Basket": pd.DataFrame({"Good": data.goods[packed], "Packs": decisions[packed]})}

    def encode_plans(self, data, plans):
        tables = ([(np.flatnonzero(packs), packs[packs > 0])] for packs in plans)
        return StoredPlans.stack(TAGS, {"good": data.goods}, tables)

    def decode_plans(self, book, data, stored):
        plans = stored.unstack(TAGS, {"good": data.goods})
        return [np.bincount(*basket, len(data.goods)).astype(float) for (basket,) in plans]

    def report(self, data, decisions):
        basket = self.plan_tables(data, decisions)["Basket"]
        basket["Cost"] = (data.price * decisions)[decisions > 0]
        left = pd.DataFrame({"Good": data.goods[decisions == 0]})
        return Report(
            (Figure("Packs", decisions.sum(), Kind.WHOLE, section="Load"),),
            (
                ReportTable("Basket", BASKET.help, basket),
                ReportTable("Left behind", "What is not packed.", left, is_alert=True),
            ),
            (Chart("Cost by good", ChartKind.BARS, basket, "Good", ("Cost",), "EUR"),),
        )

    def example(self):
        return picnic()

    def example_sources(self):
        return {"Goods": {"Good": "MATNR", "Price": "NETPR"}}

    def baselines(self, data):
        return {"Everything": np.ones(len(data.goods))}


@pytest.fixture(autouse=True)
def with_picnic(monkeypatch):
    """Import this to have the model registered, as its one line in the registry would."""
    monkeypatch.setattr(registry, "MODELS", [*registry.MODELS, Picnic()])
