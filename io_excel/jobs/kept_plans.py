"""The dated exports that Plan today keeps in a folder beside a plant workbook."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from solvers.core.problems import Refusal


@dataclass(frozen=True)
class KeptPlan:
    """A file as it was written. Once it has another time, it is the planner's own."""

    path: Path
    saved_ns: int


def plans_folder(plant: Path) -> Path:
    return plant.with_name(f"{plant.stem} plans")


def last_plan(plant: Path, exported: Path | None = None) -> Path | None:
    """The latest kept plan, or the planner's own export if that was saved later. May refuse."""
    kept = _kept_plans(plant)
    files = [*filter(None, [exported]), *([kept[max(kept)]] if kept else [])]
    return max((each for each in files if each.is_file()), key=_saved_ns, default=None)


def keep_plan(plant: Path, write: Callable[[Path], None], earlier: KeptPlan | None) -> KeptPlan:
    """Write the plant's last plan under today's date. May raise `Refusal`.

    It replaces only `earlier`, and that only while nobody has it open or has saved it.
    """
    folder, kept, today = plans_folder(plant), _kept_plans(plant), str(dt.date.today())
    if earlier is not None and kept and earlier.path == kept[max(kept)]:
        with suppress(OSError, Refusal):
            if _saved_ns(earlier.path) == earlier.saved_ns:
                write(earlier.path)
                return KeptPlan(earlier.path, _saved_ns(earlier.path))
    number = 1 + max((count for day, count in kept if day == today), default=0)
    path = folder / f"{plant.stem} {today}{f' ({number})' * (number > 1)}.xlsx"
    try:
        folder.mkdir(exist_ok=True)
        write(path)
        return KeptPlan(path, _saved_ns(path))
    except OSError as error:
        raise Refusal(f"The folder {folder} cannot be written: {error.strerror}.") from error


def _kept_plans(plant: Path) -> dict[tuple[str, int], Path]:
    """The kept plans by the date and the number in their names."""
    pattern = rf"{re.escape(plant.stem)} (\d{{4}}-\d\d-\d\d)(?: \((\d+)\))?\.xlsx"
    try:
        files = list(plans_folder(plant).iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise Refusal(f"{plans_folder(plant)} cannot be read: {error.strerror}.") from error
    matches = ((re.fullmatch(pattern, each.name, re.IGNORECASE), each) for each in files)
    return {(found[1], int(found[2] or 1)): file for found, file in matches if found}


def _saved_ns(path: Path) -> int:
    return path.stat().st_mtime_ns
