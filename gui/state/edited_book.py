"""A book with the planner's edits on top, which can be undone. The file is never touched."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from solvers.core.edits import Edit, apply_edit

if TYPE_CHECKING:
    from solvers.core.book import Book

EDITS_A_KEPT_BOOK = 5
"""A copy of a large plan's tables takes 60 MB. Undo makes the edits after a kept copy again."""


class EditedBook(QObject):
    changed = Signal()
    """Fires after every `reset`, `apply` and `undo`, and after a `redo` that had an edit."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.edits: list[Edit] = []
        self.undone: list[Edit] = []
        self._books: dict[int, Book] = {}
        """By the number of edits made: the present book, and some from which Undo goes on."""

    @property
    def book(self) -> Book | None:
        """The book with every edit applied. None while there is no book."""
        return self._books.get(len(self.edits))

    def holds(self, book: Book) -> bool:
        """Whether that is the book as it is now, or one that is kept for Undo."""
        return book in self._books.values()

    def reset(self, book: Book | None, edits: Sequence[Edit] = ()) -> None:
        """Start over from that book with those edits applied, and nothing to redo."""
        self.edits, self.undone, self._books = [], [], {} if book is None else {0: book}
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
            self._books.pop(len(self.edits), None)
            self.undone.append(self.edits.pop())
        if self._books:
            kept = max(self._books)
            self._books[len(self.edits)] = reduce(apply_edit, self.edits[kept:], self._books[kept])
        self.changed.emit()

    def redo(self) -> None:
        """Apply again the edit that was last undone, if any, and emit `changed`."""
        if self.undone:
            self._push_edit(self.undone.pop())
            self.changed.emit()

    def _push_edit(self, edit: Edit) -> None:
        """Apply an edit and add it to the history, with no signal and the redo list untouched."""
        count = len(self.edits)
        self._books[count + 1] = apply_edit(self._books[count], edit)
        self.edits.append(edit)
        if count % EDITS_A_KEPT_BOOK:
            del self._books[count]
