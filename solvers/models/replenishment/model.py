"""Replenishment, as the rest of the product sees it. Its parts load when they are first used."""

from __future__ import annotations

import pkgutil
from functools import cached_property
from typing import TYPE_CHECKING

from solvers.core.lazy import Lazy
from solvers.core.model import Method, Model
from solvers.core.objective import Objective
from solvers.core.schema import Schema
from solvers.engines.methods import GAP, crossover, evolutionary, population
from solvers.models.replenishment import declarations

if TYPE_CHECKING:
    from solvers.models.replenishment.problem.plan import Schedule  # noqa: F401
    from solvers.models.replenishment.problem.plant import Plant


class Replenishment(Model["Plant", "Schedule"]):
    slug, name = "replenishment", "Replenishment"
    summary = "What to order from whom, where to store it, and what to truck to the plant each day."
    indifference = declarations.INDIFFERENCE
    actions = (declarations.ADVANCE,)
    studies = (
        declarations.STRESS,
        declarations.REHEARSE,
    )
    explainers = (declarations.WHY_THIS_ORDER,)
    post_hoc_metrics = (declarations.CHANCE_OF_SHORTAGE, declarations.SHORTAGE_RISK)
    plant_setup = declarations.PLANT_SETUP
    line_editing = declarations.LINE_EDITING
    methods = (
        Method(
            "auto",
            "Buys each material in turn, then improves trucks and space.",
            Lazy("solvers.models.replenishment.strategies.auto:search"),
        ),
        Method(
            "exact",
            "ε-constraint on the whole MILP. For small plants.",
            Lazy("solvers.models.replenishment.strategies.exact:search"),
            (GAP,),
        ),
        Method(
            "paper",
            "The paper's NSGA-II on raw quantities, to compare with. It ran for 200 steps.",
            Lazy("solvers.models.replenishment.reference.paper:search"),
            (population(250), crossover(0.75)),
        ),
        *evolutionary(Lazy("solvers.models.replenishment.strategies.genome:WeightGenome")),
    )
    prepare = Lazy("solvers.models.replenishment.prepare.plant:prepare")
    evaluate = Lazy("solvers.models.replenishment.parts.parted_plan:evaluate")
    score_edited = Lazy("solvers.models.replenishment.editing.scoring:score_edited")
    plan_tables = Lazy("solvers.models.replenishment.problem.sheets:plan_tables")
    unlisted = Lazy("solvers.models.replenishment.problem.tail:tail_as_text")
    plan_record = Lazy("solvers.models.replenishment.problem.basis:plan_record")
    own_plan = Lazy("solvers.models.replenishment.strategies.own_plan:own_plan")
    carry_over = Lazy("solvers.models.replenishment.prepare.carry_over:carry_over")
    encode_plans = Lazy("solvers.models.replenishment.problem.stored:encode_plans")
    decode_plans = Lazy("solvers.models.replenishment.problem.stored:decode_plans")
    default_pick = Lazy("solvers.models.replenishment.problem.selection:recommended")
    worth_showing = Lazy("solvers.models.replenishment.problem.selection:worth_showing")
    baselines = Lazy("solvers.models.replenishment.reference.mrp:baselines")
    tables_with_reasons = Lazy(
        "solvers.models.replenishment.analysis.report.order_reasons:tables_with_reasons"
    )
    report = Lazy("solvers.models.replenishment.analysis.report.report:report")
    purchasing = Lazy("solvers.models.replenishment.analysis.report.purchasing:purchasing")
    item_page = Lazy("solvers.models.replenishment.analysis.material.page:material_page")
    example = Lazy("solvers.models.replenishment.example.plant:example")
    example_sources = Lazy("solvers.models.replenishment.example.sources:erp_headers")
    warm_up = Lazy("solvers.models.replenishment.strategies.auto:load_kernels")

    @cached_property
    def schema(self) -> Schema:  # type: ignore[override]
        """Loaded late, because the terms declare columns beside code that needs NumPy."""
        return pkgutil.resolve_name("solvers.models.replenishment.schema.workbook:SCHEMA")

    def objectives(self, data: Plant) -> tuple[Objective, ...]:
        return data.objectives()
