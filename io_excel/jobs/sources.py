"""Take a table from another file: preview that file, and record it as the workbook's source.

Saving a workbook from outside Excel loses its formulas' values and its drawings. So a source that
is chosen in the window is remembered beside the mappings, and the planner's file is not touched.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from io_excel.jobs.mappings import load_mappings, save_mappings
from solvers.core.problems import Refusal
from solvers.core.questions import Preview
from solvers.core.schema import Table
from solvers.core.sources import Source


@dataclass(frozen=True)
class SourceSheet:
    """A sheet of another file, seen as one of the model's tables."""

    preview: Preview
    found: Mapping[str, str]
    """The header of each declared column that is recognised as it stands."""
    suggested: Mapping[str, tuple[str, ...]]
    """For each other declared column, the headers that look right, the likeliest first."""


def preview_source(file: Path, table: Table, encoding: str = "") -> tuple[SourceSheet, ...]:
    """The file's sheets that hold anything, the best fit for `table` first. May raise `Refusal`."""
    from io_excel.reading.files import open_file
    from io_excel.reading.headers import find_header
    from io_excel.reading.known_headers import header_test
    from io_excel.reading.suggestions import likely_headers, preview_sheet

    sheets = []
    for sheet in open_file(Path(file), encoding, header_test([table])).sheets:
        if sheet.head:
            header = find_header(sheet, table)
            preview = preview_sheet(sheet, header.position)
            found = {name: header.texts[index] for name, index in header.columns.items()}
            suggested = {
                column.name: likely_headers(column, preview, header.unused_texts)
                for column in table.columns
                if column.name not in found
            }
            sheets.append(SourceSheet(preview, found, suggested))
    if not sheets:
        raise Refusal(f"{Path(file).name} holds no rows. Export it again, or choose another file.")
    return tuple(sorted(sheets, key=lambda sheet: -len(sheet.found)))


def record_source(workbook: Path, source: Source) -> None:
    """From now on this workbook takes `source.table` from that file, in the commands too.

    It replaces the table's own sheet and any earlier source. Open the workbook again to apply it.
    May raise `Refusal`, as for an Only where that cannot be understood.
    """
    from io_excel.reading.block import parse_conditions

    parse_conditions(source.only_where)
    workbook = Path(workbook).resolve()
    folder = workbook if workbook.is_dir() else workbook.parent
    with suppress(ValueError):
        source = replace(source, file=(folder / source.file).relative_to(folder).as_posix())
    save_mappings(load_mappings().with_source(workbook, source.table, source))


def recorded_sources(workbook: Path) -> tuple[Source, ...]:
    """The sources that `record_source` has given this workbook."""
    return load_mappings().sources_of(Path(workbook).resolve())


def forget_source(workbook: Path, table: str) -> None:
    """Take the table from the workbook again. May raise `Refusal`."""
    save_mappings(load_mappings().with_source(Path(workbook).resolve(), table, None))
