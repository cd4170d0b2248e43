"""Find a table's header among the titles, and match its cells to the declared columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from io_excel.reading.cells import Cell, ErrorCell, Row, cell_at, text_of
from io_excel.reading.column_match import ColumnMatcher
from io_excel.reading.mappings import SavedAnswer, header_signature
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import name_key
from io_excel.reading.periods import grid_label, is_period
from io_excel.reading.sheet import Merge, Sheet
from io_excel.reading.side_grid import side_grid
from io_excel.reading.suggestions import is_readable
from solvers.core.schema import Column, Grid, Kind, Table
from solvers.core.sources import BLANKS_OF, constant_in


@dataclass
class Header:
    position: int
    """Among the rows that hold something."""
    number: int
    """Its row in the sheet, from 1."""
    cells: Row
    texts: list[str]
    columns: dict[str, int] = field(default_factory=dict)
    """The index of each declared column that was found."""
    ambiguous: dict[str, list[int]] = field(default_factory=dict)
    """Headers that fit one column equally well."""
    across: dict[int, Cell] = field(default_factory=dict)
    """A grid's dates or periods, or its codes where those run down the side."""
    top: str = ""
    """The declared column whose values these are."""
    declined: set[int] = field(default_factory=set)
    """The planner has said that these are not used."""
    outranked: set[int] = field(default_factory=set)
    """ERP headers that are known to give way to the one that is used."""
    rivals: dict[int, str] = field(default_factory=dict)
    """Unused headers that may as well be the column that another one was read as."""
    constants: dict[str, str] = field(default_factory=dict)
    """The text that Sources gives in quotes for a column."""
    unread: set[str] = field(default_factory=set)
    """The columns that Sources gives empty quotes, to say that no header is that column."""

    @cached_property
    def labels(self) -> list[str]:
        """The texts as Sources names them. Those that repeat are numbered: Open #1 and Open #2."""
        counts, seen, labels = Counter(map(name_key, self.texts)), Counter[str](), []
        for text in self.texts:
            seen[key := name_key(text)] += 1
            labels.append(f"{text} #{seen[key]}" if key and counts[key] > 1 else text)
        return labels

    @property
    def unused(self) -> list[int]:
        """The indexes of the filled headers that match no declared column."""
        used = {*self.columns.values(), *self.across}
        return [index for index, text in enumerate(self.texts) if text and index not in used]

    @property
    def unused_texts(self) -> list[str]:
        """The texts of the filled headers that match no declared column."""
        return [self.texts[index] for index in self.unused]

    def found(self, table: Table) -> set[str]:
        """The names of the table's columns that this header has, ambiguous ones included."""
        grid = (self.top, table.grid.values) if table.grid and self.across else ()
        return {*self.columns, *self.ambiguous, *self.constants, *grid}

    def missing(self, table: Table) -> list[Column]:
        """The table's required columns that this header lacks."""
        found = self.found(table)
        return [c for c in table.columns if c.required and not found & {c.name, c.unless}]


def find_header(
    sheet: Sheet,
    table: Table,
    chosen: Mapping[str, str] | None = None,
    answers: Sequence[SavedAnswer] = (),
    merges: Sequence[Merge] = (),
) -> Header:
    """The row that names most of the table's columns. `chosen` is {column: the file's header}."""
    matcher, given, constants = ColumnMatcher(table), {}, {}
    unread = {column for column, text in (chosen or {}).items() if constant_in(text) == ""}
    for column, text in (chosen or {}).items():
        if column.startswith(BLANKS_OF):
            continue
        if constant := constant_in(text):
            constants[column] = constant
        if constant is None or (constant and _could_be_header(table.column(column), constant)):
            given[name_key(text)] = column
    rows = dict(sheet.head)
    merges = [merge for merge in merges if merge.top in rows]
    candidates = []
    for position, (number, row) in enumerate(sheet.head):
        cells = _with_merged_titles(number, row, rows, merges, matcher.names)
        texts = [text_of(cell) for cell in cells]
        header = Header(position, number, cells, texts, constants=constants, unread=unread)
        layout = header_signature(header.texts) if answers else None
        saved = {name_key(a.header): a for a in answers if a.layout == layout}
        standing = {
            k: name for k, name in given.items() if k not in saved or saved[k].doubted != name
        }
        _match_columns(header, table, matcher, {k: a.means for k, a in saved.items()} | standing)
        header.declined |= {header.columns.pop(name) for name in unread & header.columns.keys()}
        candidates.append(header)
        if len(header.columns) > 2 and not header.missing(table) and not merges:
            break
    if table.grid and all(header.missing(table) for header in candidates):
        body = [row for _, row in sheet.head]
        for header in candidates:
            side = side_grid(table, header.cells, header.columns, body[header.position + 1 :])
            if side:
                header.columns, header.top, header.across = side
                return header
    # A title such as "Warehouse: | Depot" names one column too, but is narrower than the table.
    widest = max(map(_filled_count, candidates))
    likely = [
        header
        for header in candidates
        if (found := header.found(table) - constants.keys() | header.columns.keys())
        and (len(found) > 1 or _filled_count(header) * 2 > widest or not header.missing(table))
    ]
    if not likely:
        return max(candidates, key=_word_count)
    titles = {name_key(sheet.name), name_key(table.name)}

    def score(header: Header) -> tuple[int, bool, bool]:
        """Rank a row: by columns found, then by having several labels, then by being no title."""
        is_title = name_key("".join(header.texts)) in titles
        return len(header.found(table)), _word_count(header) + len(header.across) > 1, not is_title

    return max(likely, key=score)


def _filled_count(header: Header) -> int:
    """The number of the header's cells that are not blank."""
    return len(header.texts) - header.texts.count("")


def _word_count(header: Header) -> int:
    """The number of the header's cells that are text with a letter in it."""
    return sum(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in header.cells)


def _with_merged_titles(
    number: int, row: Row, rows: Mapping[int, Row], merges: Sequence[Merge], known_names: NameIndex
) -> Row:
    """The row with merged titles from above filled in: Batch over Size becomes Batch size."""
    cells = list(row)
    for merge in merges:
        title = cell_at(rows[merge.top], merge.left)
        if merge.top < number <= merge.bottom:
            cells += [None] * (merge.left + 1 - len(cells))
            cells[merge.left] = title
        elif merge.bottom == number - 1 and merge.left < merge.right:
            for index in range(merge.left, min(merge.right + 1, len(cells))):
                joined = f"{text_of(title)} {text_of(cells[index])}"
                if cells[index] is not None and known_names.match_header(joined):
                    cells[index] = joined
    return tuple(cells)


def _match_columns(
    header: Header, table: Table, matcher: ColumnMatcher, given: Mapping[str, str]
) -> None:
    """Record in `header` which cell is which column. `given` is {header's key: chosen column}."""
    meanings = {"", *(column.name for column in table.readable_columns)}
    chosen = {
        index: means
        for texts in ((header.texts, header.labels) if given else ())
        for index, text in enumerate(texts)
        if text and (means := given.get(name_key(text))) is not None and means in meanings
    }
    header.declined = {index for index, means in chosen.items() if not means}
    texts = [
        text if isinstance(cell, str) else ""
        for cell, text in zip(header.cells, header.texts, strict=True)
    ]
    for name, claims in matcher.claims(texts, chosen, header.constants).items():
        best = [claim.at for claim in claims if claim[:2] == claims[0][:2]]
        # A second description changes no plan, so it is not worth a question.
        if len(best) == 1 or name == "Description":
            header.columns[name] = best[0]
            doubts = (c for c in claims[1:] if not matcher.is_certain(name, texts, claims[0], c))
            header.rivals |= {claim.at: name for claim in doubts}
        else:
            header.ambiguous[name] = best
        header.outranked.update(c.at for c in claims[1:] if claims[0].place and c.place)
    picked = {texts[index] for index, means in chosen.items() if means}
    header.outranked.update(index for index in header.unused if texts[index] in picked)
    if table.grid and table.grid.across not in header.found(table):
        _match_grid(header, table, table.grid)


def _could_be_header(column: Column, constant: str) -> bool:
    """Whether a text in quotes may be a header, as some people quote those too."""
    return column.kind in (Kind.CODE, Kind.TEXT) or not is_readable(column, constant)


def _match_grid(header: Header, table: Table, grid: Grid) -> None:
    """Record in `header` the dates or periods across the top, if the row is a grid's header."""
    kind = table.column(grid.across).kind
    labels = {
        index: cell if grid.period and is_period(cell) else grid_label(cell, kind)
        for index, cell in enumerate(header.cells)
    }
    across: dict[int, Cell] = {index: label for index, label in labels.items() if label is not None}
    if header.columns:
        is_grid = len(across) > (grid.values in header.columns)
    else:
        dates = sum(not isinstance(label, float | ErrorCell) for label in across.values())
        is_grid = dates >= max(2, _filled_count(header) - 1)
    if not is_grid:
        return
    header.across, header.top = across, grid.across
    header.columns.pop(grid.values, None)
    # The corner of a grid is often empty, and can then be only one thing.
    corner, missing = min(across) - 1, header.missing(table)
    is_empty = corner >= 0 and not any(header.texts[: corner + 1])
    if is_empty and len(missing) == 1 and not header.columns:
        header.columns[missing[0].name] = corner
