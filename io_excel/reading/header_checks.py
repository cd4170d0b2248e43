"""What is missing, unclear or not used in a header, as problems and as questions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from io_excel.reading.body import is_total_word
from io_excel.reading.cells import address
from io_excel.reading.findings import Findings, Origin
from io_excel.reading.header_units import split_unit
from io_excel.reading.headers import Header
from io_excel.reading.names import listed, name_key, quoted
from io_excel.reading.suggestions import NEARLY, could_hold, likely_headers, resemblance
from solvers.core.questions import Preview, Question, QuestionKind
from solvers.core.schema import Column, Table


@dataclass
class HeaderCheck:
    table: Table
    header: Header
    origin: Origin
    preview: Preview
    findings: Findings

    def run(self) -> list[int]:
        """Returns the columns that are not used and have not been mentioned."""
        header, table = self.header, self.table
        self._open = [index for index in header.unused if index not in header.declined]
        self._report_rivals()
        awaited = self._ask_about_unclear()
        for column in header.missing(table):
            if not awaited & {column.name, column.unless}:
                self._ask_for(column)
        if header.across:
            self._check_grid()
        found = header.found(table) | awaited
        absent = [c for c in table.columns if c.name not in found and not c.derived]
        for index in list(self._open):
            self._warn_of_near_match(index, absent)
        return sorted({*self._open, *header.declined})

    def _ask(
        self,
        asked: QuestionKind,
        subject: str,
        text: str,
        options: Sequence[str],
        suggested: Sequence[str] = (),
        may_decline: bool = False,
        blocking: bool = True,
    ) -> None:
        if options:
            ordered = tuple(dict.fromkeys((*suggested, *options)))
            about = (asked, self.findings.model, self.table.name, subject, text)
            self.findings.questions.append(
                Question(*about, ordered, tuple(suggested), (self.preview,), may_decline, blocking)
            )

    def _which(self, name: str) -> str:
        return f"Which column of {self.preview.sheet} holds {name}?"

    def _report_rivals(self) -> None:
        header = self.header
        for name, indexes in header.rivals.items():
            texts = [header.texts[index] for index in indexes]
            both = listed(
                f"{quoted(header.texts[i])} in {address(header.number, i)}" for i in indexes
            )
            self.findings.refuse(
                self.origin.at(header.number, indexes[1]),
                f"{both} could each be {name}. Name the right one {name}, and rename the other.",
            )
            if len(set(map(name_key, texts))) == len(texts):
                self._ask(QuestionKind.COLUMN, name, self._which(name), texts)
            self._open = [index for index in self._open if index not in indexes]

    def _ask_about_unclear(self) -> set[str]:
        unclear = {name_key(text): means for text, means in self.table.unclear_headers.items()}
        awaited: set[str] = set()
        for index in list(self._open):
            text = self.header.texts[index]
            meanings = unclear.get(name_key(split_unit(text)[0]), ())
            if meanings and not self.header.found(self.table).intersection(meanings):
                options = listed(meanings if len(meanings) > 1 else (*meanings, "other data"), "or")
                self.findings.refuse(
                    self.origin.at(self.header.number, index),
                    f"the header {quoted(text)} could mean {options}. Rename it to say which.",
                )
                question = f"What does {quoted(text)} in {self.preview.sheet} mean?"
                self._ask(QuestionKind.HEADER, text, question, meanings, may_decline=True)
                awaited.update(meanings)
                self._open.remove(index)
        return awaited

    def _ask_for(self, column: Column) -> None:
        header = self.header
        texts = header.unused_texts
        suggested = likely_headers(column, self.preview, texts)
        name = listed(filter(None, (column.name, column.unless)), "or")
        if suggested:
            index = header.texts.index(suggested[0])
            remedy = f"If {quoted(suggested[0])} is that column, rename it."
            self._open = [other for other in self._open if other != index]
        else:
            index = next((i for i, text in enumerate(header.texts) if text), 0)
            remedy = "Add it" + (
                f", or rename {listed(map(quoted, texts), 'or')}." if texts else "."
            )
        place = self.origin.at(header.number, index)
        self.findings.refuse(place, f"there is no column {name}. {remedy}")
        options = sorted(texts, key=lambda text: not could_hold(column, self.preview, text))
        self._ask(QuestionKind.COLUMN, column.name, self._which(column.name), options, suggested)

    def _check_grid(self) -> None:
        """A mistyped date would otherwise drop its whole column as an extra."""
        assert self.table.grid is not None
        header, across = self.header, self.table.grid.across.lower()
        for index in list(self._open):
            text, place = header.texts[index], self.origin.at(header.number, index)
            if is_total_word(text) or index < min(header.across) - 1:
                continue
            if any(map(str.isdigit, text)):
                message = f"{quoted(text)} is not a {across}. Correct it, or move the column away."
                self.findings.refuse(place, message, f"Not a {across}")
                self._open.remove(index)
            elif could_hold(self.table.column(self.table.grid.values), self.preview, text):
                message = f"{quoted(text)} is not a {across}, so its column is not used."
                self.findings.problems.warn(place, f"{message} Give it a {across} to use it.")
                self._open.remove(index)

    def _warn_of_near_match(self, index: int, absent: Sequence[Column]) -> None:
        text = self.header.texts[index]
        column = max(absent, key=lambda column: resemblance(column, text), default=None)
        if column is None or not likely_headers(column, self.preview, [text], NEARLY):
            return
        self.findings.problems.warn(
            self.origin.at(self.header.number, index),
            f"the column {quoted(text)} is not used. If it is {column.name}, rename it.",
        )
        which, options = self._which(column.name), self.header.unused_texts
        self._ask(
            QuestionKind.COLUMN,
            column.name,
            which,
            options,
            [text],
            may_decline=True,
            blocking=False,
        )
        self._open.remove(index)
