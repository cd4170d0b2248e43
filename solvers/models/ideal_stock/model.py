"""Ideal stock, as the rest of the product sees it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from solvers.core.lazy import Lazy
from solvers.core.model import Action, Method, Model, Study, Uses
from solvers.core.objective import Objective
from solvers.core.schema import Column, Kind
from solvers.engines.methods import crossover, evolutionary
from solvers.models.common.columns import UNKNOWN_MATERIALS
from solvers.models.ideal_stock.schema import SCHEMA

if TYPE_CHECKING:
    import numpy as np

    from solvers.models.ideal_stock.data import StorageSite

MOST_DATES = 366
_AUTO = Lazy("solvers.models.ideal_stock.search.auto:search")
_POPULATION = Column(
    "population",
    Kind.WHOLE,
    "The plans in one generation.",
    blank_means="200, or 2,000 with Split risk",
    minimum=5,
    maximum=10_000,
)
_ROLL = Study(
    "roll",
    "Rolling start dates",
    "Solve the same problem for each of the next start dates, and follow each material's target "
    "under your limits and pick.",
    Lazy("solvers.models.ideal_stock.rolling:roll"),
    (
        Column(
            "Dates",
            Kind.WHOLE,
            "How many start dates, a day apart, from the workbook's own.",
            default=30,
            minimum=1,
            maximum=MOST_DATES,
        ),
    ),
    uses=Uses.BUDGET | Uses.CHOICE,
    seconds=15,
    own_command=True,
)
_SKIP_HELP = "With skip, materials that the replenishment workbook lacks are left out."
_SAFETY_STOCK = Action(
    "safety-stock",
    "Use as safety stock",
    "Write the plan's suggested safety stock into a copy of a replenishment workbook.",
    Lazy("solvers.models.ideal_stock.safety_stock:with_safety_stock"),
    (
        Column(
            "Into",
            Kind.TEXT,
            "The replenishment workbook. It is not changed.",
            required=True,
            names_workbook=True,
        ),
        replace(UNKNOWN_MATERIALS, help=_SKIP_HELP),
    ),
)


class IdealStock(Model["StorageSite", "np.ndarray"]):
    slug = "ideal-stock"
    summary = "How much of each material to hold, against energy, holding cost and shortage risk."
    schema = SCHEMA
    actions = (_SAFETY_STOCK,)
    studies = (_ROLL,)
    methods = (
        Method("auto", "Adds stock where it removes most risk. Exact on small sites.", _AUTO),
        Method(
            "paper",
            "The paper's NSGA-III on raw quantities, to compare with. It ran up to 2,000 steps.",
            Lazy("solvers.models.ideal_stock.paper:search"),
            (_POPULATION, crossover(1.0)),
        ),
        *evolutionary(Lazy("solvers.models.ideal_stock.genome:FillGenome")),
    )
    prepare = Lazy("solvers.models.ideal_stock.prepare:prepare")
    evaluate = Lazy("solvers.models.ideal_stock.evaluate:evaluate")
    plan_tables = Lazy("solvers.models.ideal_stock.tables:plan_tables")
    encode_plans = Lazy("solvers.models.ideal_stock.tables:encode_plans")
    decode_plans = Lazy("solvers.models.ideal_stock.tables:decode_plans")
    report = Lazy("solvers.models.ideal_stock.report:report")
    example = Lazy("solvers.models.ideal_stock.example:example")
    default_pick = Lazy("solvers.models.ideal_stock.recommendation:default_pick")

    def objectives(self, data: StorageSite) -> tuple[Objective, ...]:
        return data.objectives

    def own_plan(self, data: StorageSite) -> np.ndarray | None:
        """The workbook's own targets or, without them, its current stock. None with neither."""
        return data.current_stock if data.own_targets is None else data.own_targets

    def baselines(self, data: StorageSite) -> dict[str, np.ndarray]:
        """The current stock, but only beside own targets: without them it is the own plan."""
        if data.own_targets is None or data.current_stock is None:
            return {}
        return {"Current stock": data.current_stock}
