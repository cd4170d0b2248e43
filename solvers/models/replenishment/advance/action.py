"""The action `advance`, declared without loading what carries it out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from solvers.core.model import Action
from solvers.core.schema import Column, Kind

if TYPE_CHECKING:
    from solvers.core.book import Book
    from solvers.models.replenishment.data import Plant
    from solvers.models.replenishment.schedule import Schedule


def _apply(book: Book, plant: Plant, schedule: Schedule, parameters: Mapping[str, Any]) -> Book:
    from solvers.models.replenishment.advance.workbook import advance

    return advance(book, plant, schedule, parameters["To"])


ADVANCE = Action(
    "advance",
    "Advance to a later day",
    "Write the workbook of a later morning, as if the plan had been carried out until then.",
    _apply,
    (Column("To", Kind.DATE, "The new start date.", required=True),),
)
