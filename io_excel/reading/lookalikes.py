"""Find the unused columns whose cells look like those of a column that changes the plan.

No list of headers is complete, so these checks go by content. A header's words only rule out.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import median

from io_excel.reading import header_words as named
from io_excel.reading.cells import Cell, Row, cell_at, text_of
from io_excel.reading.contents import SAMPLE, Contents, is_nothing, numbers_under
from io_excel.reading.doubts import NOT_USED, Doubts
from io_excel.reading.header_units import split_unit
from io_excel.reading.header_words import says
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import fold, join_words, name_key, quoted
from io_excel.reading.suggestions import is_readable
from solvers.core.measures import is_known_unit
from solvers.core.schema import Column, Fold, Table

YES, NO = {"true", "yes", "y", "wahr", "ja", "j", "x", "1"}, {"false", "no", "n", "falsch", "nein"}
_QUANTITY, _RECEIVED, _PRICE_PER, _BASE = "Quantity", "Received", "Price per", "Base quantity"
_NEARLY_ALL = 0.9  # A few lines are overdelivered.
_SOME = 0.2
_SIZEABLE = 0.1  # Of Quantity. A priority or a count of pallets is far below it.
_DOCUMENT_DIGITS = 7
_PLANT_CODE = 1000  # SAP's usual code for a plant, a company and a purchasing organisation.
_MOST_MARKS = 2


@dataclass
class Lookalikes:
    table: Table
    contents: Contents
    doubts: Doubts
    free: list[int]
    """The unused columns of which nothing is known. One that is reported is taken out."""
    _names: set[str] = field(init=False)

    def __post_init__(self) -> None:
        self._header = self.doubts.header
        self._names = {column.name for column in self.table.readable_columns}
        self._quantity = self.table.grid.values if self.table.grid else _QUANTITY

    def report(self) -> None:
        if self.table.is_plan or not self.free:
            return
        if self._quantity in self._header.columns:
            self._check_quantity()
            self._check_parts()
            self._check_held_stock()
        elif self._lacks(self._quantity) and not self.table.column(self._quantity).required:
            for index in self._likeliest_amount():
                why = f"it holds numbers, and with no {self._quantity} each row counts as 1"
                self._report(index, why, self._quantity)
        self._check_divisors()
        self._check_stock_categories()
        self._check_flags()

    def _lacks(self, name: str) -> bool:
        """Whether the table has such a column, and neither the file nor Sources speaks of it."""
        return name in self._names - self._header.found(self.table) - self._header.unread

    def _report(self, index: int, why: str, *meanings: str, other_way: str = "") -> None:
        self.doubts.report(index, why, meanings, other_way)
        self.free.remove(index)

    def _is_quantity(self, index: int) -> bool:
        return says(named.QUANTITY, self._header.texts[index])

    def _amounts(self) -> Iterator[tuple[int, Sequence[Row], list[float]]]:
        """Each free column that may count material, with some of its rows and their numbers."""
        for index in list(self.free):
            text = self._header.texts[index]
            is_other = says(named.MONEY, text) or says(named.OTHER_MEASURE, text) or "%" in text
            if is_other or says(named.LABEL, text):
                continue
            rows = self.contents.telling_rows(index)
            numbers = numbers_under(rows, index)
            if numbers and any(numbers) and not _are_codes(rows, index):
                yield index, rows, numbers

    def _beside_quantity(self) -> Iterator[tuple[int, list[tuple[float, float]]]]:
        """The same columns, with each number beside its row's quantity."""
        for index, rows, numbers in self._amounts():
            if whole := numbers_under(rows, self._header.columns[self._quantity]):
                yield index, list(zip(numbers, whole, strict=True))

    def _likeliest_amount(self) -> list[int]:
        found = [index for index, _, _ in self._amounts()]
        return sorted(found, key=lambda index: not self._is_quantity(index))[:1]

    def _check_quantity(self) -> None:
        """Doubt a quantity whose header may also mean money, or only unreserved stock."""
        name, at = self._quantity, self._header.columns[self._quantity]
        text = self._header.texts[at]
        if self.doubts.is_mapped(at):
            return
        bare, unit = split_unit(text)
        if bare == "amount" and not is_known_unit(unit):
            found, why = self._likeliest_amount(), "may be money"
        elif says(named.AVAILABLE, text):
            found = [
                index
                for index, pairs in self._beside_quantity()
                if all(one >= free for one, free in pairs)
                and any(one > free for one, free in pairs)
                and (self._is_quantity(index) or any(one == free > 0 for one, free in pairs))
            ]
            why = "is less, and may leave out reserved stock whose needs still count"
        else:
            return
        for index in found[:1]:
            why = f"{name} is read from {quoted(text)}, which {why}"
            self._report(index, why, name, other_way=f"{name}={text}")

    def _check_parts(self) -> None:
        """Look for what is delivered, drawn or still open, where no such column is known."""
        sides = self.table.erp.sides
        meanings = [_RECEIVED] * (_RECEIVED in self._names)
        meanings += [side.column.name for side in sides if side.fold is Fold.SUBTRACTS]
        if meanings:
            meanings += [side.column.name for side in sides if side.fold is Fold.REPLACES]
        if not meanings or not all(map(self._lacks, meanings)):
            return
        for index, pairs in self._beside_quantity():
            is_moot = says(named.NOT_DRAWN, self._header.texts[index])
            if not is_moot and _is_part(pairs, self._is_quantity(index)):
                why = f"it looks like a part of {self._quantity}, and each row counts in full"
                self._report(index, why, *meanings)

    def _check_held_stock(self) -> None:
        """Look for stock that is not free, beside a column that is known to hold only the free."""
        parts = [side.column for side in self.table.erp.sides if side.fold is Fold.PART]
        at = self._header.columns[self._quantity]
        text, lacking = self._header.texts[at], [c.name for c in parts[1:] if self._lacks(c.name)]
        if not lacking or not NameIndex(parts[:1]).match_header(text) or self.doubts.is_mapped(at):
            return
        if self._header.unread.intersection(column.name for column in parts):
            return
        for index, pairs in self._beside_quantity():
            is_sparse = sum(not held for held, _ in pairs) >= _SOME * len(pairs)
            is_total = all(held >= free for held, free in pairs)
            is_moot = says(named.NOT_DRAWN, self._header.texts[index])
            is_stock = is_sparse and any(held > 1 for held, _ in pairs)
            if (is_stock or self._is_quantity(index)) and not (is_total or is_moot):
                self._report(index, f"it may be more stock beside {quoted(text)}", *lacking[:2])

    def _check_divisors(self) -> None:
        """Look for the quantity that a price or a recipe is for, which is 1 if it is missing."""
        has_price = not self._header.columns.keys().isdisjoint(("Unit price", "Unit cost"))
        name = _PRICE_PER if has_price else _BASE
        for index in list(self.free) if self._lacks(name) else ():
            text, rows = self._header.texts[index], self.contents.sample
            numbers = numbers_under(rows, index)
            if not numbers or max(numbers) <= 1 or says(named.LABEL, text):
                continue
            sizes = set(numbers) - {0}
            is_round = all(size >= 1 and math.log10(size).is_integer() for size in sizes)
            if has_price:
                is_named = says(named.MONEY, text) and self._is_quantity(index)
                is_plain = not self._is_quantity(index) or 1 in sizes
                fits = is_round and (is_named or is_plain) and not says(named.OTHER_MEASURE, text)
                fits &= sizes != {_PLANT_CODE} or says(named.MONEY, text) or says(named.UNIT, text)
                fits &= not self.table.is_item_master or 1 in sizes or is_named
            else:
                is_sized = self._is_quantity(index) or (is_round and sizes != {_PLANT_CODE})
                fits = is_sized and self._is_one_for_each_product(index)
            if fits:
                what = "price" if has_price else "recipe"
                self._report(index, f"it may be the quantity that a {what} is for", name)

    def _is_one_for_each_product(self, index: int) -> bool:
        # Where Sources gives the product as a constant, the column must be constant too.
        rows, at = self.contents.rows[:SAMPLE], self._header.columns.get("Product")
        pairs = {(None if at is None else cell_at(row, at), cell_at(row, index)) for row in rows}
        return len(pairs) == len({product for product, _ in pairs}) < len(rows)

    def _check_stock_categories(self) -> None:
        """Look for a column of statuses or of an ERP system's letters for them."""
        for side in (each for each in self.table.erp.sides if each.fold is Fold.GIVES):
            if {side.column.name, side.into} & self._header.found(self.table):
                continue
            for index in list(self.free):
                cells = self.contents.distinct_if(index, partial(_is_valid, side.column))
                texts = {text_of(cell) for cell in cells if cell is not None}
                is_telling = len(cells) > 1 or any(len(text) > 1 for text in texts)
                is_held = any(fold(text) not in _free_words(side.column) for text in texts)
                if not (is_telling and is_held):
                    continue
                if self._lacks(side.column.name) and self._lacks(side.into):
                    why = f"it holds {_listed(sorted(texts))}, and all stock counts as available"
                    self.doubts.report(index, why, [side.column.name])
                self.free.remove(index)

    def _check_flags(self) -> None:
        """Warn of a column that marks some of an export's lines, for a reason that is not known."""
        header, erp, origin = self._header, self.table.erp, self.doubts.origin
        is_typed = all(name_key(header.texts[i]) == name_key(n) for n, i in header.columns.items())
        has_lines = erp.states or any(side.fold is Fold.PART for side in erp.sides)
        if not has_lines or (is_typed and not origin.file):
            return
        for index in list(self.free):
            text = header.texts[index]
            if says(named.HARMLESS_FLAG, text) or not (marks := self._marks(index)):
                continue
            label = " ".join(re.sub("[=<>!;]", " ", text).split())
            remedy = "delete them"
            if origin.file:
                remedy = (
                    f"enter {label}<>{','.join(marks)} under "
                    f"{origin.source_field('Only where')}. If they should, enter {label}<>none"
                )
            self.doubts.log.problems.warn(
                origin.at(header.number, index),
                f"the rows with {_listed(marks)} under {quoted(text)} count in full. If they "
                f"should not, {remedy}.",
                NOT_USED,
            )
            self.free.remove(index)

    def _marks(self, index: int) -> list[str]:
        """What sets the fewer rows apart, in a column of yes and no or of a letter and blanks."""
        cells = self.contents.distinct_if(index, _could_be_flag)
        is_set = {c: not is_nothing(c) and fold(text_of(c)) not in NO for c in cells}
        marks = [text_of(cell) for cell in cells if is_set[cell]]
        if not 0 < len(marks) < len(cells) or len(marks) > _MOST_MARKS:
            return []
        counts = Counter(is_set[cell_at(row, index)] for row in self.contents.sample)
        unset = [text_of(cell) for cell in cells if not is_set[cell]]
        return unset if counts[True] > counts[False] and all(unset) else marks


def _are_codes(rows: Sequence[Row], index: int) -> bool:
    """Whether the numbers are padded with zeros, or all as long as a document's number."""
    texts = {text_of(cell_at(row, index)) for row in rows} - {""}
    if not all(map(str.isdecimal, texts)):
        return False
    is_padded = any(len(text) > 1 and text[0] == "0" for text in texts)
    return is_padded or min(map(len, texts)) >= _DOCUMENT_DIGITS


def _is_part(pairs: Sequence[tuple[float, float]], is_named: bool) -> bool:
    """Whether the first numbers lie between 0 and the second, and often at one of the two ends."""
    shares = [part / whole for part, whole in pairs if whole > 0]
    filled = [share for share in shares if share]
    if not filled or all(share == 1 for share in shares):
        return False
    if sum(0 <= share <= 1 for share in shares) < _NEARLY_ALL * len(shares):
        return False
    at_ends = sum(share in (0, 1) for share in shares) >= _SOME * len(shares)
    return (at_ends and is_named) or ((at_ends or is_named) and median(filled) >= _SIZEABLE)


def _is_valid(column: Column, cell: Cell) -> bool:
    return cell is None or is_readable(column, text_of(cell))


def _could_be_flag(cell: Cell) -> bool:
    text = fold(text_of(cell))
    return is_nothing(cell) or text in YES | NO or (len(text) == 1 and text.isalpha())


def _free_words(column: Column) -> set[str]:
    """The words for a column's first choice, which is the status of free stock."""
    free = column.choices[0]
    return {free, *(fold(word) for word, means in column.choice_aliases.items() if means == free)}


def _listed(texts: Sequence[str]) -> str:
    return join_words(map(quoted, texts), "or")
