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


@dataclass(frozen=True)
class Answer:
    """It holds only for sheets with the same headers, as Price means other things in others."""

    model: str
    table: str
    layout: str
    sheet: str = ""
    """The sheet that was asked about, or else `header`."""
    header: str = ""
    means: str = ""
    """The declared table or column. Empty for "not used"."""


def layout_of(headers: Iterable[str]) -> str:
    """What stays the same from one day's export to the next. A grid's dates do not."""
    keys = {name_key(header) for header in headers}
    return " ".join(sorted(key for key in keys if key and sum(map(str.isdigit, key)) < 4))


@dataclass(frozen=True)
class SavedMappings:
    answers: tuple[Answer, ...] = ()
    sources: Mapping[str, tuple[Source, ...]] = field(default_factory=dict)
    """By the full path of the workbook."""

    def about(self, model: str, table: str) -> tuple[Answer, ...]:
        return tuple(old for old in self.answers if (old.model, old.table) == (model, table))

    def sources_of(self, workbook: Path) -> tuple[Source, ...]:
        return self.sources.get(str(workbook), ())

    def with_answer(self, question: Question, choice: str | None) -> SavedMappings:
        def answer(preview: Preview, **what: str) -> Answer:
            return Answer(question.model, question.table, layout_of(preview.headers), **what)

        preview = question.preview(choice)
        if question.kind is QuestionKind.HEADER:
            new = [answer(preview, header=question.subject, means=choice or "")]
        elif question.kind is QuestionKind.COLUMN and choice is not None:
            new = [answer(preview, header=choice, means=question.subject)]
        elif question.kind is QuestionKind.COLUMN:
            new = [answer(preview, header=header) for header in question.suggested]
        elif choice is not None:
            new = [answer(preview, sheet=choice, means=question.table)]
        else:
            new = [answer(question.preview(sheet), sheet=sheet) for sheet in question.suggested]
        latest = {replace(given, means=""): given for given in (*self.answers, *new)}
        return replace(self, answers=tuple(latest.values()))

    def with_source(self, workbook: Path, table: str, source: Source | None) -> SavedMappings:
        others = tuple(old for old in self.sources_of(workbook) if old.table != table)
        sources = {**self.sources, str(workbook): (*others, source) if source else others}
        return replace(self, sources={path: kept for path, kept in sources.items() if kept})

    def to_json(self) -> dict[str, Any]:
        return {"version": VERSION, **asdict(self)}

    @classmethod
    def from_json(cls, stored: Any) -> SavedMappings:
        """Raises ValueError for anything that `to_json` does not write."""
        try:
            if stored["version"] != VERSION:
                raise ValueError(f"version {stored['version']}")
            answers = tuple(Answer(**_texts(answer)) for answer in stored["answers"])
            sources = {
                path: tuple(_source(**source) for source in kept)
                for path, kept in stored["sources"].items()
            }
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError("not a file of mappings") from error
        return cls(answers, sources)


def _source(columns: Any, **rest: Any) -> Source:
    return Source(columns=_texts(columns), **_texts(rest))


def _texts(stored: Any) -> dict[str, str]:
    if not all(isinstance(value, str) for value in stored.values()):
        raise ValueError("a value is not text")
    return dict(stored)
