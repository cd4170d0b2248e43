"""Repeats of one problem shown as one line: "Unknown material in 212 rows of Stock"."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from string import ascii_uppercase

from solvers.core.problems import ASSUMED, Problem, Severity

LEFT_OUT = "Left out"
"""The group of warnings and notes about rows that are not used. Each may count many rows."""
NO_LONGER_FITS = "No longer fits"
"""The group of warnings about rows of an earlier plan that are adapted or left out."""
NO_NEEDS = "Nothing is required"
EMPTY_SOURCE = "Export without rows"
STALE_SOURCE = "Source older than the last plan"
UNUSABLE_PREVIOUS = "Unusable last plan"
WHAT_IF = "What-if"
"""The group of notes about data that was changed in the window."""
FEWEST_REPEATS = 4
"""The fewest repeats of a problem that are grouped. Fewer are quicker to read one by one."""
MOST_REASONS = 3
"""In the title of rows that no longer fit, whose group alone says nothing of the cause."""


@dataclass(frozen=True)
class ProblemGroup:
    """The repeats of one problem in one sheet, or a problem on its own."""

    problems: tuple[Problem, ...]

    @property
    def severity(self) -> Severity:
        return self.problems[0].severity

    @property
    def is_repeat(self) -> bool:
        """Whether it holds more than one problem."""
        return len(self.problems) > 1

    @property
    def title(self) -> str:
        """The count of the repeats, or the place and message of a lone problem."""
        first = self.problems[0]
        if not self.is_repeat:
            return str(first)
        where = first.place.file or first.place.sheet
        rows = {(problem.place.cell or "").lstrip(ascii_uppercase) for problem in self.problems}
        count = len(self.problems)
        if first.group == ASSUMED:
            listed = "An export lists them under Assumptions."
            return f"{count:,} values were assumed or worked out. {listed}"
        if first.group == NO_LONGER_FITS:
            reasons = [*dict.fromkeys(each.message.rstrip(".") for each in self.problems)]
            shown = [*reasons[:MOST_REASONS], *["and more"] * (len(reasons) > MOST_REASONS)]
            rows_of = f"Rows of {where}" if where else "Rows of the last plan"
            return f"{rows_of} no longer fit ({count:,} warnings): {'; '.join(shown)}."
        if where is None:
            return f"{first.group}, {count:,} times"
        if "" in rows or first.group == LEFT_OUT:
            return f"{first.group}, {count:,} times in {where}"
        return f"{first.group} in {count:,} {'rows' if len(rows) == count else 'cells'} of {where}"


def group_problems(problems: Iterable[Problem], fewest: int = FEWEST_REPEATS) -> list[ProblemGroup]:
    """Group problems that repeat at least `fewest` times. Errors come first, and notes last."""
    alike: dict[object, list[Problem]] = {}
    for position, problem in enumerate(problems):
        key = (problem.severity, problem.group, problem.place.file, problem.place.sheet)
        alike.setdefault(key if problem.group else position, []).append(problem)
    groups = []
    for repeats in alike.values():
        if len(repeats) >= fewest:
            groups.append(ProblemGroup(tuple(repeats)))
        else:
            groups.extend(ProblemGroup((problem,)) for problem in repeats)
    return sorted(groups, key=lambda group: list(Severity).index(group.severity))
