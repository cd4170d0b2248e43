"""All that an export says, gathered so that writing needs nothing of the model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from solvers.core.book import Book
from solvers.core.front import Front
from solvers.core.objective import Limit, Objective
from solvers.core.plan import Plan
from solvers.core.problems import Problem
from solvers.core.report import Report


@dataclass(frozen=True, eq=False)
class ExportData:
    book: Book
    objectives: tuple[Objective, ...]
    plan: Plan
    plan_tables: Mapping[str, pd.DataFrame]
    """Only the columns that define the plan."""
    report: Report
    front: Front | None
    limits: tuple[Limit, ...]
    named_plans: tuple[Plan, ...]
    """The planner's own plan and the baselines."""
    problems: tuple[Problem, ...]
    input_name: str
    digest: str
