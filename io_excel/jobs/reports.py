"""A plan's report, made once for all who want it at the same time."""

from __future__ import annotations

import threading
from weakref import WeakValueDictionary

from io_excel.jobs.opened import Opened
from solvers.core.plan import Plan
from solvers.core.report import Report

_in_use: WeakValueDictionary[tuple[Opened, Plan], Report] = WeakValueDictionary()
ONE_AT_A_TIME = threading.Lock()
"""A large plan's report, or its list of orders, takes up to a gigabyte while it is being made."""


def report_of(opened: Opened, plan: Plan) -> Report:
    """The plan's report. One that is still in use, as on the window's Plan page, is shared."""
    assert opened.model is not None
    with ONE_AT_A_TIME:
        if (report := _in_use.get((opened, plan))) is None:
            report = _in_use[opened, plan] = opened.model.report(opened.data, plan.decisions)
    return report
