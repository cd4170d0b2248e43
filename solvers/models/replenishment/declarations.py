"""The model's actions, studies and explainers, declared without loading what carries them out."""

from __future__ import annotations

from functools import partial

from solvers.core.insight import Explainer, PostHocMetric
from solvers.core.lazy import Lazy
from solvers.core.line_editing import LineEditing
from solvers.core.model import Action, IndifferenceThreshold, PlantSetup, Study, Uses
from solvers.core.objective import Objective
from solvers.core.options import SCHEDULER
from solvers.core.schema import Column, Kind

INDIFFERENCE = IndifferenceThreshold(0.001)
"""Between plans whose total costs are this close, the steadier one is recommended."""

PLANT_SETUP = PlantSetup(
    {
        "Warehouses": "Check which one is main, where production draws, and Receives deliveries: "
        "new orders go only where it says yes.",
        "Exchange rates": "Enter what one unit of each currency costs in your home currency.",
        "Supplier terms": "Enter what each supplier asks for, now or later. A blank costs nothing.",
    },
    Lazy("solvers.models.replenishment.prepare.proposal:propose"),
)
ADVANCE = Action(
    "advance",
    "Advance to a later day",
    "Write the workbook of a later morning, as if the plan had been carried out until then.",
    Lazy("solvers.models.replenishment.analysis.advance:advance"),
    (Column("To", Kind.DATE, "The new start date.", required=True),),
)
WHY_THIS_ORDER = Explainer(
    "Orders", "Why this order?", Lazy("solvers.models.replenishment.analysis.explain.reason:reason")
)
LINE_EDITING = LineEditing(
    Lazy("solvers.models.replenishment.editing.lines:line_offers"),
    Lazy("solvers.models.replenishment.editing.lines:change_lines"),
    Lazy("solvers.models.replenishment.editing.shortages:new_shortages"),
)
RUNS = Column(
    "Runs",
    Kind.WHOLE,
    "How often the plan is replayed. Default: 500.",
    default=500,
    minimum=1,
    maximum=20_000,
)
STRESS = Study(
    "stress",
    "Stress test",
    "Replay the plan with late deliveries and uncertain use, without planning again. It goes by "
    "Lead time deviation and Demand deviation, and under rolling also by Receipts and Usage.",
    Lazy("solvers.models.replenishment.analysis.stress.report:stress_test"),
    (RUNS,),
    Uses.PLAN,
    own_command=True,
)
WEEKS = Column(
    "Weeks",
    Kind.WHOLE,
    "How many weeks count, after a warm-up. Default: 26.",
    default=26,
    minimum=1,
    maximum=104,
)
REHEARSAL_RUNS = Column(
    "Runs",
    Kind.WHOLE,
    "How often those weeks are played, each time with other draws. Default: 10.",
    default=10,
    minimum=1,
    maximum=1000,
)
PLAN_EVERY = Column(
    "Plan every",
    Kind.WHOLE,
    "The days between two planning runs. Default: Review days, but at least 7.",
    blank_means="Review days, at least 7",
    unit="days",
    minimum=1,
    maximum=366,
)
EFFORT = Column(
    "Effort",
    Kind.NUMBER,
    "Twice the effort searches twice as long for each plan. Default: 1.",
    default=1.0,
    positive=True,
    maximum=1000,
)
REHEARSE = Study(
    "rehearse",
    "Rehearsal",
    "Play the plant's future with late deliveries and uncertain use, planning again as it goes. "
    "Compare Stockfront with MRP, and find MRP's best settings.",
    Lazy("solvers.models.replenishment.analysis.rehearsal.study:rehearse"),
    (WEEKS, REHEARSAL_RUNS, PLAN_EVERY, EFFORT, SCHEDULER),
    Uses(0),
    own_command=True,
    command_only=(SCHEDULER,),
)
_risk_measure = Lazy("solvers.models.replenishment.analysis.stress.trial:risk_measure")
CHANCE_OF_SHORTAGE = PostHocMetric(
    Objective(
        "shortage_chance",
        "Shortage chance",
        "The share of the stress test's runs with any shortage beyond the plan's own.",
        kind=Kind.SHARE,
        derived=True,
        decides=False,
    ),
    _risk_measure,
)
# With a hundred orders some shortage is near certain, and only its size tells plans apart.
SHORTAGE_RISK = PostHocMetric(
    Objective(
        "shortage_risk",
        "Shortage risk",
        "The mean cost, over the stress test's runs, of shortage beyond the plan's own.",
        derived=True,
        decides=False,
    ),
    partial(_risk_measure, in_money=True),
)
