"""Write a plan's orders for today: a file for the ERP system, and a document for each supplier."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from io_excel.jobs.editing import is_unsearched
from io_excel.jobs.opened import Opened
from io_excel.jobs.order_format import load_order_format
from io_excel.writing.destination import same_file
from solvers.core.order_document import OrderDocument, order_document
from solvers.core.order_format import IMPORT_FILE
from solvers.core.plan import Plan
from solvers.core.problem_groups import WHAT_IF
from solvers.core.problems import Refusal
from solvers.core.purchase_orders import PurchaseOrder, Purchasing
from solvers.core.wording import counted, day_name

MOST_NAMED = 5
UNSEARCHED = (
    "This is the last plan, carried over. It has not been searched with the data that was read "
    "since, so it may miss what has changed."
)
Renderer = Callable[[Sequence[OrderDocument]], bytes]


@dataclass(frozen=True, eq=False)
class PlanOrders:
    """A plan's purchase orders, of which today's are written unless `through` names a later day."""

    opened: Opened
    plan: Plan
    purchasing: Purchasing
    doubts: tuple[str, ...]
    """Why the plan may not be the one for today's real data."""

    def due(self, through: datetime.date | None) -> tuple[PurchaseOrder, ...]:
        """The purchase orders to write. Refuses a date outside the plan."""
        first, last = self.purchasing.today, self.purchasing.last_day
        if through is not None and not first <= through <= last:
            raise Refusal(
                f"This plan's orders run from {day_name(first)} through {day_name(last)}, and "
                f"{day_name(through)} is outside that. Enter one of those days."
            )
        return self.purchasing.due(through)

    def summary(self, through: datetime.date | None) -> str:
        """How much there is to order and when, in a sentence or two."""
        orders, today = self.due(through), self.purchasing.today
        when = f"on {day_name(today)}"
        if through not in (None, today):
            when = f"from {day_name(today)} through {day_name(through)}"
        if orders:
            lines = counted(sum(len(order.lines) for order in orders), "line")
            return f"{counted(len(orders), 'purchase order')} with {lines} {when}."
        later = self.purchasing.due(self.purchasing.last_day)
        following = f" The next order is on {day_name(later[0].order_date)}." if later else ""
        return f"Nothing to order {when}.{following}"

    def cautions(self, through: datetime.date | None) -> list[str]:
        """What the buyer should know before sending. None of it stops the writing."""
        bought, orders = self.purchasing, self.due(through)
        told = list(self.doubts)
        if bought.today < datetime.date.today():
            told.append(
                f"This plan is for {day_name(bought.today)}, which has passed. Its orders may "
                "have been placed already. Plan again before you send any."
            )
        if broken := self.plan.evaluation.broken_rules:
            told.append(
                f"This plan breaks {counted(len(broken), 'rule')}, and its orders are written as "
                f"they stand. The first is: {broken[0].message}"
            )
        if numbers := [x.reference for order in orders for x in order.lines if x.reference]:
            told.append(
                f"Some lines have a Reference already ({_some(numbers)}). If they were placed, do "
                "not send them again."
            )
        if (waiting := len(bought.due(bought.act_through)) - len(orders)) > 0:
            told.append(
                f"By Review days, {counted(waiting, 'more purchase order')} must be placed before "
                f"you plan again. To include them, write the orders through {bought.act_through}."
            )
        return told

    def file_cautions(self, folder: Path, through: datetime.date | None) -> list[str]:
        """What writing into that folder would bring about. It reads files, and may refuse."""
        from io_excel.writing import order_folder
        from io_excel.writing.order_csv import order_rows
        from io_excel.writing.upload_csv import guard_caution, guarded_texts

        orders, known, told = self.due(through), order_folder.read_record(folder).orders, []
        if again := [x.supplier for x in orders if order_folder.order_key(x) in known]:
            told.append(
                f"Orders of the same date to {_some(again)} were written into this folder before. "
                "If you sent or imported those, do not send these as new ones."
            )
        if guarded := guarded_texts(order_rows(orders, load_order_format())):
            told.append(guard_caution(IMPORT_FILE, _some([text for _, text in guarded])))
        return told


@dataclass(frozen=True)
class WrittenOrders:
    files: tuple[Path, ...]
    """The import file, and then the documents."""
    documents: Mapping[str, Path]
    """Each supplier's workbook, by its code."""
    earlier: Path | None
    """Where the orders that the folder held before have gone."""
    cautions: tuple[str, ...]


def plan_orders(opened: Opened, plan: Plan | None) -> PlanOrders:
    """A plan's orders. Refuses a model that has none, and then a plan that is missing."""
    assert opened.model is not None
    if (purchasing := opened.model.purchasing) is None:
        raise Refusal(
            f"{opened.path.name} is of the model {opened.model.name}, which has no purchase "
            "orders. Check the name of the file."
        )
    if plan is None:
        raise opened.no_plan()
    doubts = [
        f"{x.message} The orders rest on that." for x in opened.problems if x.group == WHAT_IF
    ]
    if is_unsearched(opened, plan):
        doubts.append(f"{UNSEARCHED} Run a search before you send any orders.")
    return PlanOrders(opened, plan, purchasing(opened.data, plan.decisions), tuple(doubts))


def write_orders(
    source: PlanOrders,
    folder: Path,
    through: datetime.date | None = None,
    pdf: Renderer | None = None,
) -> WrittenOrders:
    """Write the import file and each supplier's documents, or refuse and change nothing."""
    from io_excel.writing import order_folder
    from io_excel.writing.order_book import order_book
    from io_excel.writing.order_csv import order_rows
    from io_excel.writing.upload_csv import upload_csv

    opened, orders, form = source.opened, source.due(through), load_order_format()
    if same_file(folder, opened.path):
        raise Refusal(f"{folder} is the input. Choose another folder for the orders.")
    by_supplier: dict[str, list[PurchaseOrder]] = {}
    for order in orders:
        by_supplier.setdefault(order.supplier, []).append(order)
    names = order_folder.document_names(own[0] for own in by_supplier.values())
    contents = {}
    for name, own in zip(names, by_supplier.values(), strict=True):
        documents = [order_document(order, form.sender) for order in own]
        contents[f"{name}.xlsx"] = order_book(documents)
        if pdf is not None:
            contents[f"{name}.pdf"] = pdf(documents)
    # Last, because an ERP system may pick it up as soon as it is there.
    contents[IMPORT_FILE] = upload_csv(IMPORT_FILE, order_rows(orders, form), form)

    cautions = source.file_cautions(folder, through)
    today, key = str(source.purchasing.today), order_folder.order_key
    known = {each for each in order_folder.read_record(folder).orders if each >= today}
    record = order_folder.FolderRecord(today, list(contents), sorted({*known, *map(key, orders)}))
    earlier = order_folder.replace_orders(folder, contents, record, (opened.path, *opened.files))
    return WrittenOrders(
        tuple(folder / name for name in dict.fromkeys([IMPORT_FILE, *contents])),
        {code: folder / f"{name}.xlsx" for code, name in zip(by_supplier, names, strict=True)},
        earlier,
        tuple(cautions),
    )


def _some(texts: Sequence[str]) -> str:
    """The first few distinct texts, and a count of the rest."""
    distinct = list(dict.fromkeys(texts))
    rest = len(distinct) - MOST_NAMED
    return ", ".join(distinct[:MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
