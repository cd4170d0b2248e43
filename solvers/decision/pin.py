"""A plan that the planner has set aside, with what they wrote about it."""

from __future__ import annotations

from dataclasses import dataclass

from solvers.core.plan import Plan


@dataclass(frozen=True)
class Pin:
    plan: Plan
    label: str = ""
    note: str = ""
