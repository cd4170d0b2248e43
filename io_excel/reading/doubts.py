"""Warn and ask about an unused column that may be a declared one, with a remedy for its place."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from io_excel.reading.headers import Header
from io_excel.reading.names import join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from solvers.core.questions import Preview, Question, QuestionKind

NOT_USED = "Not used, but may change the plan"


def mapping_remedy(origin: TableOrigin, label: str, meanings: Sequence[str]) -> str:
    """How to have the header `label` read as one of these columns. An export is never edited."""
    either = join_words(meanings, "or")
    if not origin.file:
        return f"If it is {either}, rename it."
    mappings = join_words((f"{name}={label.replace(';', ',')}" for name in meanings), "or")
    return f"If it is {either}, enter {mappings} under Columns in Sources."


def doubt_remedy(
    origin: TableOrigin, label: str, meanings: Sequence[str], other_way: str = ""
) -> str:
    """The same, with the mapping that ends the doubt if it is none of them."""
    denial = other_way or f'{meanings[0]}=""'
    return mapping_remedy(origin, label, meanings) + f" If not, enter {denial}." * bool(origin.file)


def choice_remedy(origin: TableOrigin, labels: Sequence[str], name: str) -> str:
    """How to say which of these headers is the column `name`."""
    if not origin.file:
        return f"Name the right one {name}, and rename the other."
    mappings = join_words((f"{name}={label.replace(';', ',')}" for label in labels), "or")
    return f"Enter {mappings} under Columns in Sources."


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
