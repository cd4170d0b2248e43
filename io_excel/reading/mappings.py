"""The answers and sources that the planner has chosen in the window."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from io_excel.reading.names import name_key
from solvers.core.questions import Preview, Question, QuestionKind
from solvers.core.sources import Source

VERSION = 1
_DATE_DIGITS = 4  # A header with so many digits is taken for a date.


@dataclass(frozen=True)
class SavedAnswer:
    """An answer about a sheet or a header. It holds only for sheets with the same headers."""

    model: str
    table: str
    layout: str
    sheet: str = ""
    """The sheet that was asked about, or else `header`."""
    header: str = ""
    means: str = ""
    """The declared table or column. Empty for "not used"."""
    doubted: str = ""
    """The column whose match to `header` was questioned. The answer overrules Sources on it."""


def header_signature(headers: Iterable[str]) -> str:
    """A key for a set of headers that stays the same between exports: it omits a grid's dates."""
    keys = {name_key(header) for header in headers}
    return " ".join(sorted(k for k in keys if k and sum(map(str.isdigit, k)) < _DATE_DIGITS))


@dataclass(frozen=True)
class SavedMappings:
    answers: tuple[SavedAnswer, ...] = ()
    sources: Mapping[str, tuple[Source, ...]] = field(default_factory=dict)
    """Each workbook's sources, by its full path."""

    def sources_of(self, workbook: Path) -> tuple[Source, ...]:
        return self.sources.get(str(workbook), ())

    def with_answer(self, question: Question, choice: str | None) -> SavedMappings:
        """A copy with the answer in place of any earlier one. None declines the suggestions."""

        def answer(preview: Preview, **what: str) -> SavedAnswer:
            """An answer for this model and table, tied to the previewed sheet's headers."""
            signature = header_signature(preview.headers)
            return SavedAnswer(question.model, question.table, signature, **what)

        preview = question.preview(choice)
        if question.kind is QuestionKind.HEADER:
            new = [
                answer(
                    preview, header=question.subject, means=choice or "", doubted=question.doubted
                )
            ]
        elif question.kind is QuestionKind.COLUMN and choice is not None:
            new = [answer(preview, header=choice, means=question.subject)]
        elif question.kind is QuestionKind.COLUMN:
            new = [answer(preview, header=header) for header in question.suggested]
        elif choice is not None:
            new = [answer(preview, sheet=choice, means=question.table)]
        else:
            new = [answer(question.preview(sheet), sheet=sheet) for sheet in question.suggested]
        latest = {replace(given, means="", doubted=""): given for given in (*self.answers, *new)}
        return replace(self, answers=tuple(latest.values()))

    def with_source(self, workbook: Path, table: str, source: Source | None) -> SavedMappings:
        """A copy in which the workbook takes `table` from `source`, or with None from itself."""
        others = tuple(old for old in self.sources_of(workbook) if old.table != table)
        sources = {**self.sources, str(workbook): (*others, source) if source else others}
        return replace(self, sources={path: kept for path, kept in sources.items() if kept})

    def to_json(self) -> dict[str, Any]:
        """The answers and sources as plain data, with the format's version."""
        return {"version": VERSION, **asdict(self)}

    @classmethod
    def from_json(cls, stored: Any) -> SavedMappings:
        """Rebuild what `to_json` wrote. Raises ValueError for anything else."""
        try:
            if stored["version"] != VERSION:
                raise ValueError(f"version {stored['version']}")
            answers = tuple(SavedAnswer(**_checked_texts(answer)) for answer in stored["answers"])
            sources = {
                path: tuple(_source_from_json(**source) for source in kept)
                for path, kept in stored["sources"].items()
            }
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError("not a file of mappings") from error
        return cls(answers, sources)


def _source_from_json(columns: Any, **rest: Any) -> Source:
    """A source from its stored fields. Raises `ValueError` where a value is not text."""
    return Source(columns=_checked_texts(columns), **_checked_texts(rest))


def _checked_texts(stored: Any) -> dict[str, str]:
    """A copy of a stored mapping. Raises `ValueError` unless all its values are text."""
    if not all(isinstance(value, str) for value in stored.values()):
        raise ValueError("a value is not text")
    return dict(stored)
