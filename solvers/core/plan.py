"""A plan with the evaluator's verdict on it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

OWN_PLAN = "Your plan"


@dataclass(frozen=True)
class BrokenRule:
    rule: str
    """A short title, the same for every breach of one rule."""
    message: str
    table: str | None = None
    row: int | None = None
    """Position in that table of the book, where the plan came from a workbook."""


@dataclass(frozen=True)
class Evaluation:
    """What a model's evaluator finds: a plan's objective values and the rules that it breaks."""

    values: tuple[float, ...]
    """One for each of the model's objectives, derived ones included, in the user's signs."""
    broken_rules: tuple[BrokenRule, ...] = ()
    nervousness: float = 0.0
    """How far it departs from the planner's current plan. Between equals, less is better."""
    target_cost: float = field(default=0.0, compare=False)
    """A price on the planner's soft targets that it misses. Only the model's search reads it."""


@dataclass(frozen=True, eq=False)
class Plan:
    decisions: Any
    """The model's own arrays. They are never changed."""
    evaluation: Evaluation
    number: int = 0
    """From 1, and never given twice, also when a run is continued. 0 for a named plan."""
    name: str | None = None
    """Set for a plan that no search found, such as the planner's own."""
    found_after: float = 0.0
    gap: float | None = None
    """The share by which the solve that found it may have missed its own optimum."""

    @property
    def values(self) -> tuple[float, ...]:
        """Its value on each objective, as the evaluator gave it."""
        return self.evaluation.values

    @property
    def title(self) -> str:
        """Its name, such as a baseline's, or else "Plan" and its number."""
        return self.name or f"Plan {self.number}"


def round_significant(value: float) -> float:
    """Round to 12 digits, so that the order of a sum cannot make two equal plans differ."""
    return float(f"{value:.12g}") + 0.0
