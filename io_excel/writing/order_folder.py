"""The folder of orders, which holds only the latest set of files. Earlier sets are moved aside."""

from __future__ import annotations

import itertools
import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from io_excel.writing.destination import atomic_write, check_destination, write_refusal
from solvers.core.problems import Refusal
from solvers.core.product import NAME
from solvers.core.purchase_orders import PurchaseOrder

RECORD, EARLIER = ".stockfront-orders.json", "Earlier"
_RESERVED = re.compile(r'[<>:"/\\|?*]')
LONGEST_LABEL = 50
"""With the date and the ending, that many letters of any script fit into a file's name."""


@dataclass(frozen=True)
class FolderRecord:
    """What was last written into a folder, so that those files are told from the user's own."""

    day: str = ""
    files: list[str] = field(default_factory=list)
    orders: list[str] = field(default_factory=list)
    """The `order_key` of each purchase order written here, on any day, that is not yet past."""


def order_key(order: PurchaseOrder) -> str:
    return f"{order.order_date} {order.supplier}"


def document_names(orders: Iterable[PurchaseOrder]) -> list[str]:
    """For each order, a file name without its ending that is safe and distinct on Windows too."""
    names: dict[str, str] = {}
    for order in orders:
        label = f"{order.supplier} {order.name}"[:LONGEST_LABEL]
        label = "".join(letter if letter.isprintable() else " " for letter in label)
        # The date in front also keeps a code such as CON or NUL from naming a device.
        name = f"{order.order_date} {_RESERVED.sub('_', label)}".rstrip(". ")
        name = next(each for each in _numbered(name) if _folded(each) not in names)
        names[_folded(name)] = name
    return list(names.values())


def read_record(folder: Path) -> FolderRecord:
    """The folder's record, which is empty where no orders were written yet. May refuse."""
    try:
        record = FolderRecord(**json.loads((folder / RECORD).read_text(encoding="utf-8")))
        if any(Path(name).name != name for name in (record.day, *record.files)):
            raise ValueError("A name leads out of the folder")
        return FolderRecord(record.day, list(record.files), list(map(str, record.orders)))
    except (FileNotFoundError, NotADirectoryError):
        return FolderRecord()
    except (OSError, ValueError, TypeError) as error:
        raise Refusal(
            f"{folder / RECORD} cannot be read, so the earlier orders in that folder cannot be "
            "told from your own files. Choose another folder."
        ) from error


def replace_orders(
    folder: Path, contents: Mapping[str, bytes], record: FolderRecord, inputs: Sequence[Path]
) -> Path | None:
    """Move the earlier set aside and write `contents` by name, or refuse and change nothing.

    Returns the folder to which the earlier set went, if there was one.
    """
    if folder.is_file():
        raise Refusal(f"{folder} is a file. Give the name of a folder.")
    before, aside = read_record(folder), None
    old = [folder / name for name in before.files if (folder / name).is_file()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in (*old, *(folder / name for name in contents)):
            check_destination(path, inputs, suffix=None)
        _refuse_to_replace_others(folder, contents, before)
        with ExitStack() as undo:
            if old:
                places = (folder / EARLIER / name for name in _numbered(before.day))
                aside = next(place for place in places if not place.exists())
                aside.mkdir(parents=True)
                undo.callback(_remove_if_empty, aside)
                for path in old:
                    undo.callback(path.rename(aside / path.name).rename, path)
            # The record goes first, so that even a crash leaves no file that it does not name.
            undo.callback(_write_record, folder, before)
            _write_record(folder, record)
            for name, content in contents.items():
                with atomic_write(folder / name) as file:
                    file.write(content)
                undo.callback((folder / name).unlink)
            undo.pop_all()
    except OSError as error:
        raise write_refusal(Path(error.filename or folder), error) from error
    return aside


def _refuse_to_replace_others(folder: Path, names: Iterable[str], before: FolderRecord) -> None:
    """A file that is not ours stays where it is: tomorrow's plan may read it as a source."""
    wanted = set(map(_folded, names))
    for path in folder.iterdir():
        if _folded(path.name) in wanted and path.name not in before.files:
            raise Refusal(
                f"{path} is not among the orders that {NAME} wrote there, so it is not replaced. "
                "Move it, or choose another folder."
            )


def _write_record(folder: Path, record: FolderRecord) -> None:
    with atomic_write(folder / RECORD) as file:
        file.write(json.dumps(asdict(record), indent=1).encode())


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _numbered(name: str) -> Iterator[str]:
    return itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))


def _folded(name: str) -> str:
    """The same for all the names that Windows or macOS takes for one."""
    return unicodedata.normalize("NFKD", name.upper().casefold())
