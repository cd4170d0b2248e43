"""Reading against a bare openpyxl pass, its growth with the rows, and refusals past the limits.

Run: python -m benchmarks.reading [--rows N]
"""

from __future__ import annotations

import argparse
import datetime as dt
import multiprocessing
import random
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import psutil

from io_excel.jobs.open import open_workbook
from solvers.core.file_limits import MAX_ROWS, MEGABYTE

START = dt.date(2027, 3, 1)
MATERIALS, DAYS = 500, 365
LAST_SHEET = "xl/worksheets/sheet5.xml"


@dataclass(frozen=True)
class Measure:
    seconds: float
    """Of the processor, so that other programs count for less."""
    peak: float
    grown: float
    """Megabytes, over what the loaded program held."""
    refusal: str


def write_plant(path: Path, rows: int, days: int | None = DAYS, last: dt.date = START) -> Path:
    draw = random.Random(1)
    codes = [f"RM-{number:04}" for number in range(MATERIALS)]
    needs = (
        (START + dt.timedelta(draw.randrange(DAYS)), draw.choice(codes), draw.randrange(9999) / 100)
        for _ in range(rows - 1)
    )
    tables: dict[str, tuple[str, list[tuple[object, ...]]]] = {
        "Settings": ("Setting,Value", [("Start date", START), ("Days", days)]),
        "Materials": ("Material", [(code,) for code in codes]),
        "Warehouses": ("Warehouse,Role", [("Plant", "main")]),
        "Offers": (
            "Material,Supplier,Batch size,Batch price,Lead time",
            [(code, "Mill", 100, 250, 5) for code in codes],
        ),
        "Requirements": ("Date,Material,Quantity", [(last, codes[0], 50), *needs]),
    }
    book = openpyxl.Workbook(write_only=True)
    for name, (header, body) in tables.items():
        sheet = book.create_sheet(name)
        # Without a stored size, which Excel always writes, openpyxl would read the sheet twice.
        sheet.calculate_dimension = partial(str, f"A1:{'ABCDE'[header.count(',')]}{len(body) + 1}")
        sheet.append(header.split(","))
        for row in body:
            sheet.append(row)
    book.save(path)
    return path


def with_last_sheet(path: Path, pieces: Iterable[bytes]) -> Path:
    small = write_plant(path.with_name("small.xlsx"), 1)
    with ZipFile(small) as old, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            head, _, tail = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w", force_zip64=True) as part:
                part.write(head)
                for piece in pieces if name == LAST_SHEET else ():
                    part.write(piece)
                part.write(tail and b"</sheetData>" + tail)
    return path


def bare_pass(path: Path) -> str:
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    for sheet in book:
        for _ in sheet.iter_rows(values_only=True):
            pass
    book.close()
    return ""


def read_and_check(path: Path) -> str:
    opened = open_workbook(path)
    return next((str(each) for each in opened.problems if each.severity == "error"), "")


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":  # Its ru_maxrss starts from that of the parent.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _measure_here(work: Callable[[Path], str], path: Path) -> Measure:
    work(write_plant(path.with_name("warm-up.xlsx"), 10))
    before, started = psutil.Process().memory_info().rss, time.process_time()
    refusal = work(path)
    seconds, peak = time.process_time() - started, _peak_bytes()
    return Measure(seconds, peak / MEGABYTE, (peak - before) / MEGABYTE, refusal)


def measure(work: Callable[[Path], str], path: Path) -> Measure:
    """In a new process, with its imports done."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure_here, work, path).result()


def speed(folder: Path, rows: int) -> bool:
    path = write_plant(folder / "rows.xlsx", rows)
    bare, ours = measure(bare_pass, path), measure(read_and_check, path)
    large = measure(read_and_check, write_plant(folder / "more-rows.xlsx", 10 * rows))
    ratio = ours.seconds / bare.seconds
    slower, larger = large.seconds / ours.seconds, large.grown / ours.grown
    print(f"{rows:,} rows: {ours.seconds:.2f} s, {ratio:.2f} × openpyxl's {bare.seconds:.2f} s")
    print(
        f"{10 * rows:,} rows: {large.seconds:.1f} s ({slower:.1f} ×), "
        f"{large.grown:.0f} MB ({larger:.1f} × {ours.grown:.0f} MB)"
    )
    if refusal := ours.refusal or large.refusal:
        print(f"Refused: {refusal}")
    return ratio <= 1.5 and max(slower, larger) <= 12 and not refusal


def refusals(folder: Path) -> bool:
    numbered = (b"<row><c><v>%d</v></c></row>" % number for number in range(MAX_ROWS + 1000))
    cases = {
        "Days = 10,000,000": write_plant(folder / "days.xlsx", 10, days=10_000_000),
        "A date in 9999": write_plant(folder / "far.xlsx", 10, None, dt.date(9999, 1, 1)),
        "Unpacks to 3 GB": with_last_sheet(folder / "packed.xlsx", [b" " * MEGABYTE] * 3000),
        "Too many rows": with_last_sheet(folder / "long.xlsx", numbered),
    }
    met = True
    for title, path in cases.items():
        found = measure(read_and_check, path)
        print(f"{title}: {found.seconds:.2f} s, peak {found.peak:.0f} MB. {found.refusal}")
        met &= bool(found.refusal) and found.seconds <= 2 and found.peak <= 500
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as folder:
        met = [speed(Path(folder), rows), refusals(Path(folder))]
    print("Every target is met." if all(met) else "A target is missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
