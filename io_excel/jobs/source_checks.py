"""Sources that have not been exported again since the last plan, or have lost their rows."""

from __future__ import annotations

import datetime as dt
from contextlib import suppress

from io_excel.jobs.previous_plan import PreviousPlan
from io_excel.reading.names import join_words
from io_excel.reading.source_tables import source_file
from io_excel.reading.workbook import ReadResult
from solvers.core.problem_groups import EMPTY_SOURCE, STALE_SOURCE
from solvers.core.problems import Place, Problems
from solvers.core.schema import START_DATE
from solvers.core.wording import counted, day_name

OVERNIGHT = dt.timedelta(hours=18)
"""How long before a plant's first plan its sources may have been saved, and count as that day's."""


def fresh_after(read: ReadResult, previous: PreviousPlan) -> dt.datetime:
    """The time after which today's sources should have been saved.

    A second plan of one day may use the files of the first, so it asks what that one asked.
    """
    assert read.book is not None
    if read.book.settings.get(START_DATE) != previous.book.settings.get(START_DATE):
        return previous.read_at
    if previous.read_at.date() < dt.date.today():
        return previous.read_at
    return previous.fresh_after or previous.read_at - OVERNIGHT


def warn_of_stale_sources(read: ReadResult, since: dt.datetime, problems: Problems) -> None:
    """Name, in one warning, the sources that were last saved before that time. History keeps."""
    assert read.book is not None
    path, stale = read.files[0], []
    keeps = {table.name for table in read.book.schema.tables if table.is_history}
    for source in (each for each in read.sources if each.table not in keeps):
        file = source_file(path if path.is_dir() else path.parent, source)
        with suppress(OSError):  # It was read a moment ago.
            if file.stat().st_mtime < since.timestamp():
                stale.append(file.name)
    if names := list(dict.fromkeys(stale)):
        verb, them = ("is", "it") if len(names) == 1 else ("are", "them")
        problems.warn(
            Place(),
            f"{join_words(names, most=len(names))} {verb} older than the last plan: not saved "
            f"since {day_name(since)} at {since:%H:%M}. If anything has changed, export {them} "
            "again.",
            STALE_SOURCE,
        )


def refuse_emptied_sources(read: ReadResult, previous: PreviousPlan, problems: Problems) -> None:
    """Report each source with nothing under its header, whose table had rows in the last plan.

    That is what a failed export leaves, and a plan on it would buy everything again, or nothing.
    """
    assert read.book is not None
    for place in [each.place for each in problems if each.group == EMPTY_SOURCE]:
        table = place.table or ""
        if (had := len(previous.book.table(table))) > len(read.book.table(table)):
            problems.error(
                Place(),
                f"{place.file} has no rows, and {table} had {counted(had, 'row')} in the last "
                "plan. Export it again. If there really are none, press Plan anyway, or give "
                "--allow-empty.",
                EMPTY_SOURCE,
            )
