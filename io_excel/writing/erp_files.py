"""An example as planners get their data: separate exports of an ERP system, tied by Sources."""

from __future__ import annotations

import io
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from io_excel.writing import theme
from io_excel.writing.builder import WorkbookBuilder
from io_excel.writing.destination import atomic_write, check_destination
from io_excel.writing.fields import SheetField, to_cells
from io_excel.writing.input_book import write_book
from io_excel.writing.keeping import same_content
from io_excel.writing.table_sheet import add_table
from solvers.core.book import Book
from solvers.core.problems import Refusal
from solvers.core.schema import Kind, Table

PLANT, OUR_PLANT, OTHER_PLANT = "WERKS", "1000", "2000"
SHEET = "Export"
OTHER_PLANTS_SHARE = 5
"""Every fifth row is there again for another plant, for Only where to leave out."""


def write_with_sources(
    book: Book, headers: Mapping[str, Mapping[str, str]], path: Path, summary: str
) -> list[Path]:
    """Write the tables in `headers` as ERP exports, and a workbook whose Sources lists them.

    `headers` is {table: {column: ERP header}}. Returns the files, the workbook first.
    """
    contents: dict[Path, bytes] = {}
    sources = []
    for index, name in enumerate(name for name in headers if name in book.frames):
        table, is_csv = book.schema.table(name), index % 2 == 0
        frame = _with_other_plants_rows(book.frames[name])
        renamed = {old: new for old, new in headers[name].items() if old in frame}
        stem = f"{path.stem}-{name.lower().replace(' ', '-')}"
        file = path.with_name(stem + (".csv" if is_csv else ".xlsx"))
        contents[file] = (_csv_bytes if is_csv else _xlsx_bytes)(table, frame, renamed)
        sources.append(
            {
                "Table": name,
                "File": file.name,
                "Sheet": None if is_csv else SHEET,
                "Columns": "; ".join(f"{old}={new}" for old, new in renamed.items()),
                "Only where": f"{PLANT}={OUR_PLANT}",
            }
        )
    missing = [file for file, content in contents.items() if not _is_already_written(file, content)]
    rest = {name: frame for name, frame in book.frames.items() if name not in headers}
    try:
        for file in missing:
            with atomic_write(file) as stream:
                stream.write(contents[file])
        write_book(replace(book, frames=rest), path, summary, pd.DataFrame(sources))
    except BaseException:
        for file in missing:
            with suppress(OSError):
                file.unlink()
        raise
    return [path, *contents]


def _is_already_written(file: Path, content: bytes) -> bool:
    """Whether the file has this content already. Refuses to replace one that has another."""
    if not file.exists():
        check_destination(file, suffix=None)
        return False
    with suppress(OSError):
        if same_content(file.read_bytes(), content):
            return True
    raise Refusal(
        f"The example needs the name {file.name}, which another file in {file.parent} has. "
        "Move that file, or choose another name or folder for the example."
    )


def _with_other_plants_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows with a first column for the plant, and some repeated as another plant's."""
    others = frame.iloc[::OTHER_PLANTS_SHARE]
    both = pd.concat([frame.assign(**{PLANT: OUR_PLANT}), others.assign(**{PLANT: OTHER_PLANT})])
    return both.sort_index(kind="stable")[[PLANT, *frame.columns]]


def _csv_bytes(table: Table, frame: pd.DataFrame, renamed: Mapping[str, str]) -> bytes:
    """The rows as UTF-8 CSV for Excel, with renamed headers, ISO dates, and yes or no."""
    marks = {
        column.name: frame[column.name].map({True: "yes", False: "no"})
        for column in table.columns
        if column.kind is Kind.YES_NO and column.name in frame
    }
    rows = frame.assign(**marks).rename(columns=renamed)
    text = rows.to_csv(
        index=False, date_format="%Y-%m-%d", float_format=_unambiguous_text, lineterminator="\r\n"
    )
    return text.encode("utf-8-sig")


def _unambiguous_text(number: float) -> str:
    """The number as text that no locale misreads: 1.2340, since 1.234 could be 1,234."""
    text = repr(float(number)).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def _xlsx_bytes(table: Table, frame: pd.DataFrame, renamed: Mapping[str, str]) -> bytes:
    """The rows as an .xlsx file of one sheet, with renamed headers."""
    kinds = {column.name: column.kind for column in table.columns}
    fields = [
        SheetField(renamed.get(name, name), *to_cells(values, kinds.get(name), editable=True))
        for name, values in frame.items()
    ]
    builder, file = WorkbookBuilder(table.name), io.BytesIO()
    add_table(builder, SHEET, fields, theme.Tab.INPUT)
    builder.write(file)
    return file.getvalue()
