"""Decides whether the JSON of a front lists the tables of every plan, or only the pick's."""

from __future__ import annotations

from argparse import Namespace

from io_excel.commands import terminal
from io_excel.commands.output import JsonOutput
from io_excel.jobs.opened import Opened
from solvers.core.front import Front

MOST_LISTED_ROWS = 3_000_000
"""Over all plans of a front. So many rows are about half a gigabyte of JSON."""


def is_brief(arguments: Namespace, output: JsonOutput, opened: Opened, front: Front | None) -> bool:
    """Whether only the pick has its tables. Where that was not asked for, both outputs say so."""
    if arguments.brief or arguments.all_tables or not output.is_wanted:
        return bool(arguments.brief)
    if front is None or len(front.plans) < 2:
        return False
    assert opened.model is not None
    tables = opened.model.plan_tables(opened.data, front.plans[0].decisions)
    if (rows := len(front.plans) * sum(map(len, tables.values()))) <= MOST_LISTED_ROWS:
        return False
    output.document["tables_left_out"] = note = (
        f"In the JSON, only the picked plan has its tables, since all {len(front.plans):,} plans "
        f"have about {float(f'{rows:.2g}'):,.0f} rows. --all-tables lists them all."
    )
    terminal.print_err(f"Note: {note}")
    return True
