"""What is missing, unclear or not used in a header, as problems and as questions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from io_excel.reading.cells import address
from io_excel.reading.header_units import split_unit
from io_excel.reading.header_words import NOT_DRAWN, says
from io_excel.reading.headers import Header
from io_excel.reading.names import join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.remedies import choice_remedy, mapping_remedy
from io_excel.reading.suggestions import NEARLY, could_hold, likely_headers, name_similarity
from io_excel.reading.total_words import is_total_word
from solvers.core.questions import Preview, Question, QuestionKind
from solvers.core.schema import Column, Table


@dataclass
class HeaderChecker:
    table: Table
    header: Header
    origin: TableOrigin
    preview: Preview
    log: ReadLog
    deferred: dict[str, Callable[[], None]] = field(default_factory=dict)
    """What reports a missing column, for each that another table may yet make needless."""

    def run(self, filtered: Sequence[int]) -> list[int]:
        """Report ambiguous, missing and misspelt headers. Returns the other unused columns.

        Rows were `filtered` by some columns, which are thereby used.
        """
        header, table, self._filtered = self.header, self.table, filtered
        self._unreported = [
            index for index in header.unused if index not in {*header.declined, *filtered}
        ]
        self._report_ambiguous()
        awaited = self._ask_about_unclear()
        for column in header.missing(table):
            if column.takes_only_code or self._may_inherit(column):
                self.deferred[column.name] = partial(self._report_missing, column)
            elif not awaited & {column.name, column.unless}:
                self._report_missing(column)
        if table.grid and header.top == table.grid.across:
            self._check_grid_headers()
        found = header.found(table) | awaited | self.deferred.keys()
        absent = [c for c in table.columns if c.name not in found | header.unread and not c.derived]
        for index in [
            each for each in self._unreported if each not in {*header.outranked, *header.rivals}
        ]:
            self._warn_of_near_match(index, absent)
        return sorted({*self._unreported, *header.declined})

    def _may_inherit(self, column: Column) -> bool:
        """Whether another table may give the missing column, since no header here looks like it."""
        texts = [self.header.texts[index] for index in self._unreported]
        return bool(column.inherits_from) and not likely_headers(column, self.preview, texts)

    def _ask_which_column(
        self, name: str, options: Sequence[str], likely: Sequence[str] = (), blocking: bool = True
    ) -> None:
        """Ask which of these headers holds the declared column `name`, the likely ones first."""
        if options:
            text = f"Which column of {self.preview.sheet} holds {name}?"
            about = (QuestionKind.COLUMN, self.log.model, self.table.name, name, text)
            choices = (tuple(dict.fromkeys((*likely, *options))), tuple(likely), (self.preview,))
            self.log.questions.append(Question(*about, *choices, not blocking, blocking))

    def _report_ambiguous(self) -> None:
        """Log an error for each column that several headers could be. Ask which, if they differ."""
        header = self.header
        for name, indexes in header.ambiguous.items():
            texts = [header.texts[index] for index in indexes]
            both = join_words(
                f"{quoted(header.texts[i])} in {address(header.number, i)}" for i in indexes
            )
            remedy = choice_remedy(self.origin, [header.labels[i] for i in indexes], name)
            place = self.origin.at(header.number, indexes[1])
            self.log.table_error(place, f"{both} could each be {name}. {remedy}")
            if len(set(map(name_key, texts))) == len(texts):
                self._ask_which_column(name, texts)
            self._unreported = [index for index in self._unreported if index not in indexes]

    def _ask_about_unclear(self) -> set[str]:
        """Ask what each header with several meanings means. Returns the columns it could be."""
        unclear = {name_key(text): means for text, means in self.table.unclear_headers.items()}
        awaited: set[str] = set()
        for index in list(self._unreported):
            text = self.header.texts[index]
            meanings = unclear.get(name_key(split_unit(text)[0]), ())
            if meanings and not self.header.found(self.table).intersection(meanings):
                shown = meanings if len(meanings) > 1 else (*meanings, "other data")
                options = join_words(shown, "or")
                remedy = self.origin.remedy(
                    "Rename it to say which.",
                    f"Say which under Columns in Sources, such as {meanings[0]}={text}.",
                    "Choose which under Read as.",
                )
                self.log.table_error(
                    self.origin.at(self.header.number, index),
                    f"the header {quoted(text)} could mean {options}. {remedy}",
                )
                question = f"What does {quoted(text)} in {self.preview.sheet} mean?"
                about = (QuestionKind.HEADER, self.log.model, self.table.name, text, question)
                asked = Question(*about, meanings, (), (self.preview,), may_decline=True)
                self.log.questions.append(asked)
                awaited.update(meanings)
                self._unreported.remove(index)
        return awaited

    def _report_missing(self, column: Column) -> None:
        """Log an error for a column that the header lacks, and ask which unused header holds it."""
        header = self.header
        texts = [header.texts[index] for index in header.unused if index not in self._filtered]
        suggested = likely_headers(column, self.preview, texts)
        name = join_words(filter(None, (column.name, column.unless)), "or")
        if suggested:
            index = header.texts.index(suggested[0])
            mapping = f"enter {column.name}={suggested[0]} under Columns in Sources"
            how = self.origin.remedy("rename it", mapping, "choose that under Read as")
            remedy = f"If {quoted(suggested[0])} is that column, {how}."
            self._unreported = [other for other in self._unreported if other != index]
        else:
            index = next((i for i, text in enumerate(header.texts) if text), 0)
            others = join_words(map(quoted, texts), "or")
            remedy = self.origin.remedy(
                f"Add it, or rename {others}." if texts else "Add it.",
                'Map it under Columns in Sources, to a header or a "value".'
                + f" It could be {others}." * bool(texts),
                "Choose its header under Read as, or give all rows the same one with Add a value.",
            )
        if column.inherits_from:
            remedy += f" It may also stand in {column.inherits_from}."
        place = self.origin.at(header.number, index)
        self.log.table_error(place, f"there is no column {name}. {remedy}")
        options = sorted(texts, key=lambda text: not could_hold(column, self.preview, text))
        self._ask_which_column(column.name, options, suggested)

    def _check_grid_headers(self) -> None:
        """Report a grid's headers that are no date or period, lest a typo drop a whole column."""
        assert self.table.grid is not None
        header, across = self.header, self.table.grid.across.lower()
        for index in list(self._unreported):
            text, place = header.texts[index], self.origin.at(header.number, index)
            if is_total_word(text) or index < min(header.across) - 1:
                continue
            if any(map(str.isdigit, text)):
                message = f"{quoted(text)} is not a {across}. Correct it, or move the column away."
                self.log.table_error(place, message, f"Not a {across}")
                self._unreported.remove(index)
            elif could_hold(self.table.column(self.table.grid.values), self.preview, text):
                message = f"{quoted(text)} is not a {across}, so its column is not used."
                self.log.problems.warn(place, f"{message} Give it a {across} to use it.")
                self._unreported.remove(index)

    def _warn_of_near_match(self, index: int, absent: Sequence[Column]) -> None:
        """Warn and ask if the unused header at `index` is much like one of the absent columns."""
        text = self.header.texts[index]
        column = max(absent, key=lambda column: name_similarity(column, text), default=None)
        if column is None or not likely_headers(column, self.preview, [text], NEARLY):
            return
        if says(NOT_DRAWN, text) and not says(NOT_DRAWN, column.name):
            return  # Reserved qty is spelt much like Received qty.
        remedy = mapping_remedy(self.origin, self.header.labels[index], [column.name])
        self.log.problems.warn(
            self.origin.at(self.header.number, index),
            f"the column {quoted(text)} is not used. {remedy}",
        )
        self._ask_which_column(column.name, self.header.unused_texts, [text], blocking=False)
        self._unreported.remove(index)
