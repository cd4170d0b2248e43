"""Take an earlier export's plan as the current plan of today's book."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from io_excel.jobs.mappings import load_mappings
from io_excel.reading.files import open_file
from io_excel.reading.names import code_key, join_words
from io_excel.reading.workbook import read_workbook
from io_excel.writing.run_record import EXPORTED, FRESH_AFTER, SOURCES_READ, SUMMARY
from solvers import registry
from solvers.core.book import Book, Locator
from solvers.core.model import Model
from solvers.core.problem_groups import NO_LONGER_FITS, UNUSABLE_PREVIOUS
from solvers.core.problems import Place, Problem, Problems, Refusal, Severity
from solvers.core.schema import START_DATE, Column, Kind, Table
from solvers.core.wording import day_name


@dataclass(frozen=True, eq=False)
class PreviousPlan:
    """An export, whose places all name its file."""

    path: Path
    book: Book
    digest: str
    read_at: dt.datetime
    """When its data were read. The file's own time moves with each copy or edit."""
    fresh_after: dt.datetime | None


def read_previous(path: Path, model: Model, problems: Problems) -> PreviousPlan | None:
    """Read the export. None, with an error, where it holds no readable plan of this model."""
    found = Problems()
    schemas = [each.schema for each in registry.MODELS]
    read = read_workbook(path, schemas, {}, load_mappings(Problems()), found)
    errors = [each for each in found if each.severity is Severity.ERROR]
    plan_tables = {table.name for table in model.schema.tables if table.is_plan}
    if (book := read.book) is None:
        why = errors[0].message
    elif book.schema.model != model.name:
        why = f"it is for {book.schema.model}, not {model.name}. Choose an export of this workbook."
    elif not plan_tables & book.frames.keys():
        why = "it holds no plan. Choose an export of this workbook."
    else:
        # Its codes are checked against today's tables, and its other tables do not count.
        faults = [
            replace(
                each,
                place=replace(each.place, file=path.name, table=None, row=None),
                group=UNUSABLE_PREVIOUS,
            )
            for each in errors
            if each.place.table in plan_tables and not (each.group or "").startswith("Unknown ")
        ]
        problems.extend(faults)
        named = replace(book, locator=lambda *cell: replace(book.place(*cell), file=path.name))
        times, saved = _recorded_times(path), dt.datetime.fromtimestamp(path.stat().st_mtime)
        read_at = min(times.get(SOURCES_READ) or times.get(EXPORTED) or saved, saved)
        previous = PreviousPlan(path, named, read.digest, read_at, times.get(FRESH_AFTER))
        return None if faults else previous
    problems.error(
        Place(), f"The last plan cannot be taken from {path.name}: {why}", UNUSABLE_PREVIOUS
    )
    return None


def _recorded_times(path: Path) -> dict[str, dt.datetime]:
    """The times in an export's run record, by their labels. Its Summary may have been deleted."""
    with suppress(Refusal):
        for sheet in (each for each in open_file(path).sheets if each.name == SUMMARY):
            rows = (row for row in sheet.read().rows if len(row) > 1)
            return {str(row[0]): row[1] for row in rows if isinstance(row[1], dt.datetime)}
    return {}


def is_of_same_plant(book: Book, previous: PreviousPlan, problems: Problems) -> bool:
    """Whether both share a code of their first table, such as a material. Warns if not."""
    table = next(each for each in book.schema.tables if each.key)
    now, then = (each.table(table.name)[table.key[0]] for each in (book, previous.book))
    if then.empty or {*map(_key, now)} & {*map(_key, then)}:
        return True
    problems.warn(
        Place(),
        f"{previous.path.name} seems to be the plan of another plant, since none of its "
        f"{table.name} is in this workbook. Its plan is not used.",
        NO_LONGER_FITS,
    )
    return False


def with_previous_plan(
    book: Book, previous: PreviousPlan, model: Model, problems: Problems
) -> Book:
    """Today's book with the export's plan in place of its own, less the rows that are gone."""
    then, now = (each.settings.get(START_DATE) for each in (previous.book, book))
    if then and now and then > now:
        problems.warn(
            previous.book.setting_place(START_DATE),
            f"the last plan starts on {day_name(then)}, after this one on {day_name(now)}. Check "
            "Start date, and that this is the right export.",
        )
    plan_tables = [table for table in book.schema.tables if table.is_plan]
    names, old = {table.name for table in plan_tables}, previous.book
    carried = replace(
        book,
        frames={name: rows for name, rows in book.frames.items() if name not in names}
        | {
            t.name: _respelled(book, t, old.frames[t.name])
            for t in plan_tables
            if t.name in old.frames
        },
        extras={name: rows for name, rows in book.extras.items() if name not in names}
        | {name: rows for name, rows in old.extras.items() if name in names},
        locator=_locator(book, old, names),
        unlisted=old.unlisted or _record(old, model),
    )
    carried = _with_rows(carried, model.carry_over(carried, old, problems))
    known = {
        table.name: _with_known_codes(carried, table, problems)
        for table in plan_tables
        if table.name in carried.frames
    }
    return _with_rows(carried, known)


def _record(export: Book, model: Model) -> str:
    """What the plan assumed, for an export that does not keep that, as those of format 1."""
    data = model.prepare(export, Problems())
    plan = None if data is None else model.own_plan(data)
    return "" if plan is None else model.plan_record(export, data, plan)


def without_faulty_plan_rows(
    book: Book, found: Iterable[Problem], problems: Problems
) -> Book | None:
    """Mend the plan's rows in which the model found errors, and warn of each. None if none has.

    A row loses its derived cells if the error is in one of them, and is otherwise left out.
    """
    tables: dict[str, pd.DataFrame] = {}
    for problem in found:
        name, row = problem.place.table or "", problem.place.row
        if problem.severity is not Severity.ERROR or name not in book.frames or row is None:
            continue
        table = book.schema.table(name)
        rows: pd.DataFrame = tables.get(name, book.frames[name])
        if not table.is_plan or row not in rows.index:
            continue
        derived = [each.name for each in table.columns if each.derived and each.name in rows]
        if problem.place.column in derived and rows.loc[row, derived].notna().any():
            cleared = {column: rows[column].mask(rows.index == row) for column in derived}
            tables[name], outcome = rows.assign(**cleared), "This cell is not used."
        else:
            tables[name], outcome = rows.drop(index=row), "The row is left out."
        problems.warn(problem.place.without_row(), f"{problem.message} {outcome}", NO_LONGER_FITS)
    return _with_rows(book, tables) if tables else None


def _locator(book: Book, old: Book, plan_tables: set[str]) -> Locator:
    return lambda table, row, column: (old if table in plan_tables else book).place(
        table, row, column
    )


def _with_rows(book: Book, tables: Mapping[str, pd.DataFrame]) -> Book:
    """The book with these tables, whose rows keep the cells of the rows that label them."""

    def place(table: str, row: int | None, column: str | None) -> Place:
        if table not in tables or row is None or row >= len(tables[table]):
            return book.place(table, None if table in tables else row, column)
        return replace(book.place(table, int(tables[table].index[row]), column), row=row)

    return replace(book.changed(tables=tables), locator=place)


def _key(code: object) -> object:
    return code_key(code) if isinstance(code, str) else code


def _code_columns(table: Table, rows: pd.DataFrame) -> list[Column]:
    return [c for c in table.columns if c.refers_to and c.kind is Kind.CODE and c.name in rows]


def _listed(book: Book, column: Column) -> list[object]:
    """The codes that a column may hold in this book."""
    return [code for table, name in column.refers_to for code in book.table(table)[name].dropna()]


def _respelled(book: Book, table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with their codes as today's tables spell them, as with other leading zeros."""
    rows = rows.copy()
    for column in _code_columns(table, rows):
        listed = _listed(book, column)
        exact, spelling = set(listed), {_key(code): code for code in reversed(listed)}
        codes = [c if c in exact else spelling.get(_key(c), c) for c in rows[column.name]]
        rows[column.name] = pd.Series(codes, rows.index, object)
    return rows


def _with_known_codes(book: Book, table: Table, problems: Problems) -> pd.DataFrame:
    """A plan table without the rows that name something which today's tables lack."""
    rows = book.frames[table.name]
    for column in _code_columns(table, rows):
        codes, listed = rows[column.name], _listed(book, column)
        takes_any = column.allows_unknown or (column.needs_no_master and not listed)
        is_gone = codes.notna() & ~codes.isin(listed) & (not takes_any)
        masters = join_words(dict.fromkeys(name for name, _ in column.refers_to), "or")
        for row in rows.index[is_gone]:
            problems.warn(
                book.place(table.name, row, column.name).without_row(),
                f"{codes[row]} is no longer in {masters}, so this row is left out.",
                NO_LONGER_FITS,
            )
        rows = rows[~is_gone]
    return rows
