"""The scenario tree: read, and checked for its parents and probabilities."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems

ROOT = -1  # the parent of the nodes of the first period
SUM_TOLERANCE = 1e-6  # of probabilities
MOST_NAMED = 8  # cells or scenarios in one message


@dataclass(frozen=True, eq=False)
class ScenarioTree:
    """The nodes, as arrays [node], period by period, so a parent comes before its children."""

    period: np.ndarray
    """Each node's period, from 0."""
    scenario: np.ndarray
    parent: np.ndarray
    probability: np.ndarray
    weeks: np.ndarray
    total_weeks: float

    def __len__(self) -> int:
        return len(self.period)

    @property
    def weight(self) -> np.ndarray:
        """[node]: the expected weeks spent in it, probability × weeks."""
        return self.probability * self.weeks

    @cached_property
    def names(self) -> list[str]:
        """The distinct names of the scenarios, in order of appearance."""
        return list(dict.fromkeys(self.scenario))

    @cached_property
    def nodes(self) -> np.ndarray:
        """[period, index in `names`]: the node, or -1."""
        nodes = np.full((self.period.max() + 1, len(self.names)), -1)
        nodes[self.period, [self.names.index(name) for name in self.scenario]] = range(len(self))
        return nodes

    def paths(self) -> np.ndarray:
        """[path, period]: the nodes from the first period to the last."""
        steps = [np.flatnonzero(self.period == self.period.max())]
        for _ in range(self.period.max()):
            steps.insert(0, self.parent[steps[0]])
        return np.column_stack(steps)

    def path_names(self) -> list[str]:
        """Each path's scenarios, joined by arrows."""
        return [" → ".join(self.scenario[path]) for path in self.paths()]


def read_tree(book: Book, problems: Problems) -> ScenarioTree | None:
    """The tree from the sheets Periods and Scenarios, or None after reporting an error."""
    weeks = _read_weeks(book, problems)
    if weeks is None:
        return None
    table, known = book.table("Scenarios"), len(problems)
    period = table["Period"].to_numpy().astype(np.int64) - 1
    for row in np.flatnonzero(period >= len(weeks)).tolist():
        problems.error(
            book.place("Scenarios", row, "Period"),
            f"Periods has no period {period[row] + 1}. Add it there, or delete this row.",
            "Unknown period",
        )
    for missing in np.setdiff1d(np.arange(len(weeks)), period).tolist():
        row = book.table("Periods")["Period"].tolist().index(missing + 1)
        problems.error(
            book.place("Periods", row, "Period"),
            f"period {missing + 1} has no scenario. Add a row for it to Scenarios.",
        )
    if len(problems) > known:
        return None
    probability, parent = table["Probability"].to_numpy(), _read_parents(book, period, problems)
    _check_probabilities(book, period, None if len(problems) > known else parent, problems)
    if len(problems) > known:
        return None
    order = np.argsort(period, kind="stable")
    node = np.append(np.argsort(order), ROOT)
    period, scenario = period[order], table["Scenario"].to_numpy(object)[order]
    return ScenarioTree(
        period, scenario, node[parent][order], probability[order], weeks[period], weeks.sum()
    )


def _read_weeks(book: Book, problems: Problems) -> np.ndarray | None:
    """The length of each period in weeks, or None after reporting a missing period."""
    table = book.table("Periods").sort_values("Period")
    for expected, (row, period) in enumerate(table["Period"].items(), start=1):
        if period != expected:
            problems.error(
                book.place("Periods", row, "Period"),
                f"period {expected} is missing before period {period:g}. Number the periods 1, 2, "
                "3 and so on.",
            )
            return None
    if table.empty:
        problems.error(book.place("Periods"), "there is no period. Add one, with its Weeks.")
        return None
    return table["Weeks"].to_numpy()


def _read_parents(book: Book, period: np.ndarray, problems: Problems) -> np.ndarray:
    """For each row of Scenarios, the row that it follows, or `ROOT`. Reports those with none."""
    table, parents = book.table("Scenarios"), np.full(len(period), ROOT)
    name, follows = table["Scenario"].to_numpy(object), table["Follows"].to_numpy(object)
    rows = {at: {name[r]: r for r in np.flatnonzero(period == at)} for at in np.unique(period)}
    for row, at in enumerate(period.tolist()):
        before, given = rows.get(at - 1, {}), isinstance(follows[row], str)
        wanted = follows[row] if given else next(iter(before)) if len(before) == 1 else name[row]
        if wanted in before:
            parents[row] = before[wanted]
        elif at or given:
            options = ", ".join(list(before)[:MOST_NAMED])
            fault = (
                "nothing comes before period 1. Clear the cell."
                if not at
                else f"period {at} has no scenario {wanted} for {name[row]} to follow. "
                f"Under Follows, enter one of {options}."
            )
            column = "Follows" if book.has_column("Scenarios", "Follows") else "Scenario"
            problems.error(book.place("Scenarios", row, column), fault, "Scenario with no parent")
    return parents


def _check_probabilities(
    book: Book, period: np.ndarray, parent: np.ndarray | None, problems: Problems
) -> None:
    """Report periods whose probabilities do not sum to 1, and children not to their parent's."""
    table = book.table("Scenarios")
    name, probability = table["Scenario"].to_numpy(object), table["Probability"].to_numpy()

    def check(rows: np.ndarray, total: float, about: str, whose: str) -> bool:
        """Whether the probabilities of `rows` add up to `total`. Reports an error if not."""
        if abs(probability[rows].sum() - total) <= SUM_TOLERANCE:
            return True
        places = [book.place("Scenarios", row, "Probability") for row in rows.tolist()]
        cells = ", ".join(filter(None, (place.cell for place in places[:MOST_NAMED])))
        cells += " and more" * bool(cells and len(rows) > MOST_NAMED)
        problems.error(
            places[0],
            f"the probabilities {about}{f' ({cells})' if cells else ''} add up to "
            f"{_percent(probability[rows].sum())}. Make them add up to {whose}{_percent(total)}.",
            "Probabilities that do not add up",
        )
        return False

    sound = [
        check(np.flatnonzero(period == at), 1.0, f"of period {at + 1}", "")
        for at in range(period.max() + 1)
    ]
    for row, at in enumerate(period.tolist()):
        # A period that is wrong as a whole has been told once.
        if parent is None or at + 1 == len(sound) or not (sound[at] and sound[at + 1]):
            continue
        if len(children := np.flatnonzero(parent == row)):
            about = f"of the scenarios that follow {name[row]} of period {at + 1}"
            check(children, probability[row], about, "its own ")
        else:
            problems.error(
                book.place("Scenarios", row, "Scenario"),
                f"no scenario of period {at + 2} follows {name[row]}. Add one, or name "
                f"{name[row]} under Follows.",
                "Scenario that nothing follows",
            )


def _percent(share: float) -> str:
    """A share as a percentage with up to seven digits, so that a near miss of 100% shows."""
    return f"{share * 100:.7g}%"
