"""A book with the planner's edits on top, which can be undone. The file is never touched."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from solvers.core.edits import Edit, apply_edit

if TYPE_CHECKING:
    from solvers.core.book import Book


class EditedBook(QObject):
    changed = Signal()
    """Fires after every `reset`, `apply` and `undo`, and after a `redo` that had an edit."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.edits: list[Edit] = []
        self.undone: list[Edit] = []
        self._books: list[Book] = []
        """Before the first edit, and after each."""

    @property
    def book(self) -> Book | None:
        """The book with every edit applied. None while there is no book."""
        return self._books[-1] if self._books else None

    def reset(self, book: Book | None, edits: Sequence[Edit] = ()) -> None:
        """Start over from that book with those edits applied, and nothing to redo."""
        self.edits, self.undone, self._books = [], [], [] if book is None else [book]
        for edit in edits:
            self._push_edit(edit)
        self.changed.emit()

    def apply(self, edit: Edit) -> None:
        """Apply an edit, forget what could be redone, and emit `changed`."""
        self._push_edit(edit)
        self.undone = []
        self.changed.emit()

    def undo(self, steps: int = 1) -> None:
        """Take back the last `steps` edits, keeping them for `redo`, and emit `changed`."""
        for _ in self.edits[-steps:]:
            self.undone.append(self.edits.pop())
            self._books.pop()
        self.changed.emit()

    def redo(self) -> None:
        """Apply again the edit that was last undone, if any, and emit `changed`."""
        if self.undone:
            self._push_edit(self.undone.pop())
            self.changed.emit()

    def _push_edit(self, edit: Edit) -> None:
        """Apply an edit and add it to the history, with no signal and the redo list untouched."""
        self._books.append(apply_edit(self._books[-1], edit))
        self.edits.append(edit)
