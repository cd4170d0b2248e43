"""An order item's open quantity, where an export repeats it on each of its schedule lines."""

from __future__ import annotations

import datetime as dt
from collections import Counter, defaultdict

import numpy as np

from io_excel.reading.names import name_key
from io_excel.reading.read_log import ReadLog
from io_excel.reading.rows import TypedRows
from solvers.core.wording import counted

_OPEN, _QUANTITY, _REFERENCE = "Open quantity", "Quantity", "Reference"
_ITEM_NUMBERS = ("item", "itm", "pos", "position", "ebelp", "poitem", "lineno", "zeilennr")
_ROUNDING = 1e-6


def share_open_quantities(rows: TypedRows, log: ReadLog) -> None:
    """Spread such a quantity over its lines, the latest first, since deliveries fill the earliest.

    The list must show that it repeats them: an item's lines have one open quantity, which is more
    than one of them holds, and there are more such items than ones whose lines differ in it.
    """
    if not {_OPEN, _QUANTITY, _REFERENCE} <= rows.values.keys():
        return
    still_open, scheduled = (rows.values[name].astype(float) for name in (_OPEN, _QUANTITY))
    if not (still_open > scheduled).any():
        return
    numbers = [cells for name, cells in rows.extras.items() if name_key(name) in _ITEM_NUMBERS]
    parts = rows.addresses.rows[:, 0]
    keys = zip(parts, rows.values[_REFERENCE], rows.column("Material"), *numbers, strict=True)
    by_item = defaultdict(list)
    for row, key in enumerate(keys):
        if key[1] and rows.kept[row] and still_open[row] >= 0 and scheduled[row] >= 0:
            by_item[key].append(row)
    items = [
        lines
        for lines in by_item.values()
        if len(lines) > 1
        and len(set(still_open[lines])) == 1
        and 0 < still_open[lines[0]] <= scheduled[lines].sum() + _ROUNDING
    ]
    telling = [lines for lines in items if still_open[lines[0]] > scheduled[lines].min()]
    differing = (lines for lines in by_item.values() if len(set(still_open[lines].tolist())) > 1)
    shown_in = Counter(parts[each[0]] for each in telling) - Counter(parts[e[0]] for e in differing)
    # With no item numbers, two lines that are open in full may well be two items.
    shared = [
        lines
        for lines in items
        if parts[lines[0]] in shown_in
        and (numbers or np.any(scheduled[lines] != still_open[lines]))
    ]
    dates = rows.column("Arrival date")
    for lines in shared:
        left = still_open[lines[0]]
        for row in sorted(lines, key=lambda row: (dates[row] or dt.date.min, row), reverse=True):
            rows.values[_OPEN][row] = part = float(min(left, scheduled[row]))
            left = round(left - part, 9)
    if shared:
        is_sure = numbers or len(shared) == sum(parts[lines[0]] in shown_in for lines in telling)
        doubt = " If such lines are separate items, export the list with its item numbers."
        (log.problems.note if is_sure else log.problems.warn)(
            rows.place(shared[0][0], _OPEN),
            f"for {counted(len(shared), 'order item')}, each schedule line repeats the item's open "
            f"quantity. It counts once, on the latest lines.{'' if is_sure else doubt}",
        )
