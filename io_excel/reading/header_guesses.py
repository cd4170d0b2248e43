"""Guess by name and by content what the headers that the reader does not know may mean."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from io_excel.reading.cells import cell_at, text_of
from io_excel.reading.headers import Header
from io_excel.reading.locales import number_candidates
from io_excel.reading.names import code_key, fold, name_key
from io_excel.reading.sheet import Sheet
from io_excel.reading.suggestions import LIKELY, NEARLY, is_readable, name_similarity
from solvers.core.schema import Column, Kind, Table

KnownCodes = Mapping[str, Collection[str]]
"""For a column's name, the keys of the codes that the exports hold under it."""
_SAMPLES = 10
_MOSTLY = 0.8
_SHARED_WORD = 0.7
_BY_CONTENT = 0.5
"""The score of a header whose name says nothing, but whose values could be little else."""
_DOCUMENT_DIGITS = 7
_ALL_BUT_SAME = 0.95
"""For an optional column that changes the plan: Reserved qty is much like Received qty."""
_LABELS = ("Description", "Name", "Reference", "Lot", "Supplier")
"""The optional columns that change no quantity, date or price."""


def samples_under(sheet: Sheet, header: Header, index: int) -> list[str]:
    """The filled cells under a header, in the sheet's first rows."""
    texts = (text_of(cell_at(row, index)) for _, row in sheet.head[header.position + 1 :])
    return [text for text in texts if text]


def state_headers(table: Table) -> tuple[str, ...]:
    """The headers that are no column, but by which the reader leaves out ended lines."""
    states = table.erp.states
    return (*states.flags, *states.headers) if states else ()


@lru_cache(maxsize=4096)
def words_of(text: str) -> frozenset[str]:
    """The words of a name, in the singular, also where they are run together as in DueDate."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return frozenset(word.removesuffix("s") for word in re.findall(r"[^\W\d_]+", fold(spaced)))


@dataclass(frozen=True)
class HeaderGuesser:
    sheet: Sheet
    table: Table
    header: Header
    known: KnownCodes

    @cached_property
    def _samples(self) -> list[list[str]]:
        """The first few different values under each header."""
        under = (samples_under(self.sheet, self.header, i) for i in range(len(self.header.texts)))
        return [list(dict.fromkeys(texts))[:_SAMPLES] for texts in under]

    def score(self, column: Column, index: int) -> float:
        """How likely the header at `index` is to be the column, from 0 to 1."""
        samples = self._samples[index]
        if not _holds(column, samples):
            return 0.0
        by_name = self._name_score(column, self.header.texts[index])
        codes, known = set(map(code_key, samples)), self.known.get(column.name, ())
        # A few small numbers are found among any codes by chance.
        is_known = len(codes) > 1 and sum(code in known for code in codes) * 2 > len(codes)
        return max(by_name, NEARLY + by_name / 5) if is_known else by_name

    def guesses(self, required_only: bool = False) -> dict[str, tuple[int, float]]:
        """For each column that the header lacks and may have, the likeliest index and its score."""
        table, header = self.table, self.header
        known = set(map(name_key, (*table.unclear_headers, *state_headers(table))))
        settled = header.outranked.union(header.declined, *header.ambiguous.values())
        free = [i for i in header.unused if name_key(header.texts[i]) not in known]
        free = [index for index in free if index not in settled]
        missing, found = header.missing(table), header.found(table)
        needed = {name for column in missing for name in (column.name, column.unless)}
        wanted = [c for c in table.columns if c.name not in found and not c.derived]
        scores = {
            (column.name, index): score
            for column in wanted
            if column.name in needed or not required_only
            for index in free
            if (score := self.score(column, index)) >= _least_score(column, column.name in needed)
        }
        guessed: dict[str, tuple[int, float]] = {}
        for name, index in sorted(scores, key=lambda pair: -scores[pair]):
            if name not in guessed and index in free:
                guessed[name] = index, scores[name, index]
                free.remove(index)
        for column in missing:
            # A price is no Batch price where the Batch size that it would need is not there.
            other = column.unless
            partners = {each.name for each in missing if each.unless == other}
            if other and other not in guessed and column.name in guessed:
                if not partners <= guessed.keys() and table.column(other).kind is column.kind:
                    guessed[other] = guessed.pop(column.name)
            elif column.name not in guessed and not (other or column.takes_only_code):
                fitting = [index for index in free if self._is_typical(column, index)]
                if len(fitting) == 1:
                    guessed[column.name] = fitting[0], _BY_CONTENT
                    free.remove(fitting[0])
        return guessed

    def _name_score(self, column: Column, text: str) -> float:
        """The likeness of the names, which is at least fair where the header holds one whole."""
        words = words_of(text)
        holds = any(set() < words_of(name) <= words for name in (column.name, *column.aliases))
        return max(_name_similarity(column.name, column.aliases, text), _SHARED_WORD * holds)

    def _is_typical(self, column: Column, index: int) -> bool:
        """Whether the values are plainly of the column's kind: dates, amounts or codes."""
        samples = self._samples[index]
        numbers = sum(bool(number_candidates(text)) for text in samples)
        if not samples or not _holds(column, samples):
            return False
        if column.kind is Kind.CODE:
            is_number = numbers == len(samples) and not any(text[0] == "0" for text in samples)
            is_other = any(" " in text for text in samples) or _holds(_A_DATE, samples)
            return not (is_number or is_other)
        if column.kind is Kind.DATE:
            return numbers * 2 < len(samples)
        return column.kind.is_numeric and len(samples) > 1


_A_DATE = Column("Date", Kind.DATE, "")


def _least_score(column: Column, is_needed: bool) -> float:
    if is_needed:
        return LIKELY
    return NEARLY if column.name in _LABELS else _ALL_BUT_SAME


def _holds(column: Column, samples: Sequence[str]) -> bool:
    """Whether most samples are valid for the column. Codes of digits are not taken for amounts."""
    if column.kind.is_numeric and samples and all(map(_is_code_of_digits, samples)):
        return False
    return sum(is_readable(column, text) for text in samples) >= _MOSTLY * len(samples)


def _is_code_of_digits(text: str) -> bool:
    return text.isdigit() and (len(text) >= _DOCUMENT_DIGITS or (text[0] == "0" and text != "0"))


@lru_cache(maxsize=1 << 14)
def _name_similarity(name: str, aliases: tuple[str, ...], text: str) -> float:
    return name_similarity(Column(name, Kind.TEXT, "", aliases=aliases), text)
