"""The buyer's changes in the order typed, including those that the edited plan has yet to get."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence

from gui.state.edited_book import EditedBook
from gui.state.order_list import OrderList
from solvers.core.edits import Edit
from solvers.core.line_editing import LineChange, LineKey

Step = Sequence[LineChange]
"""What one entry changes, and one Undo takes back."""


class TypedChanges:
    """Carries the book's history on: `waiting` follows its edits, and `undone` its undone ones."""

    def __init__(self, history: EditedBook, target: Callable[[], object]) -> None:
        """`target` tells the plan to which a change would now be made from any other."""
        self._history, self._target = history, target
        self.waiting: deque[Step] = deque()
        self._undone: list[Step] = []
        self._undone_follow = self._end_of_history()
        self._made: dict[int, tuple[Edit, Step]] = {}
        """By the edit's id, which stays its own while it is held here."""

    @property
    def undone(self) -> list[Step]:
        """The steps undone while they waited. An edit elsewhere, or another plan, voids them."""
        return self._undone if self._undone_follow == self._end_of_history() else []

    def add(self, step: Step) -> None:
        """Let a new step wait, after which there is nothing to redo."""
        self._undone, self._history.undone = [], []
        self.waiting.append(step)

    def undo(self) -> None:
        self._undone = [*self.undone, self.waiting.pop()]
        self._undone_follow = self._end_of_history()

    def redo(self) -> None:
        self.waiting.append(self._undone.pop())

    def make_first(self, edit: Edit, apply: Callable[[], None]) -> None:
        """Move the oldest waiting step into the history, to which `apply` adds its edit."""
        self._undone = self.undone
        kept = self._made.keys() & map(id, self._history.edits)
        self._made = {each: self._made[each] for each in kept}
        self._made[id(edit)] = edit, self.waiting.popleft()
        apply()
        self._undone_follow = self._end_of_history()

    def clear(self) -> None:
        self.waiting.clear()
        self._undone, self._made = [], {}

    def quantities_since(self, listed: OrderList, edits: Sequence[Edit]) -> dict[LineKey, float]:
        """The typed quantity of each line in which the list lags behind `edits` and `waiting`."""
        lagging = {*map(id, edits)} ^ {*map(id, listed.edits)}
        steps = (*(self._made[each][1] for each in lagging & self._made.keys()), *self.waiting)
        made = (self._made[id(each)][1] for each in edits if id(each) in self._made)
        typed = dict(change for step in (*made, *self.waiting) for change in step)
        keys = (change.line for step in steps for change in step)
        return {key: typed.get(key, listed.original_quantity(key)) for key in keys}

    def _end_of_history(self) -> tuple[object, list[Edit]]:
        return self._target(), self._history.undone[:1] or self._history.edits[-1:]
