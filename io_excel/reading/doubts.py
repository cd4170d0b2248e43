"""Warn and ask about an unused column that may be a declared one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from io_excel.reading.headers import Header
from io_excel.reading.names import name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.remedies import doubt_remedy
from solvers.core.questions import Preview, Question, QuestionKind

NOT_USED = "Not used, but may change the plan"


@dataclass(frozen=True)
class Doubts:
    header: Header
    preview: Preview
    origin: TableOrigin
    log: ReadLog

    def is_mapped(self, index: int) -> bool:
        """Whether a source of this table and file maps the header."""
        origin, names = self.origin, (self.header.texts[index], self.header.labels[index])
        return any(
            (origin.file, origin.table, name_key(name)) in self.log.mapped_headers for name in names
        )

    def report(self, index: int, why: str, meanings: Sequence[str], other_way: str = "") -> None:
        """Report that the column may be one of `meanings`. The mapping `other_way` denies it."""
        header, origin = self.header, self.origin
        text = header.texts[index]
        remedy = doubt_remedy(origin, header.labels[index], meanings, other_way)
        place = origin.at(header.number, index)
        self.log.problems.warn(place, f"{quoted(text)} is not used, but {why}. {remedy}", NOT_USED)
        asked = f"What does {quoted(text)} in {self.preview.sheet} mean?"
        about = (QuestionKind.HEADER, self.log.model, origin.table, text, asked)
        choices = (tuple(meanings), (), (self.preview,))
        self.log.questions.append(Question(*about, *choices, may_decline=True, blocking=False))
