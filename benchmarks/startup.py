"""Times `--help`, and the window up to its first painting, each in new processes.

python -m benchmarks.startup [--times 7]
"""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WINDOW = """
import os, main
from PySide6.QtCore import QTimer
from gui.main_window import MainWindow
MainWindow.paintEvent = lambda *_: QTimer.singleShot(0, lambda: os._exit(0))
main.main()
raise SystemExit("The window did not open.")
"""
CASES = {
    "Python alone": (["-c", ""], None),
    "stockfront --help": (["main.py", "--help"], 0.3),
    "The window": (["-c", WINDOW], 2.0),
}


def seconds(arguments: list[str]) -> tuple[float, float]:
    """By the clock, and of the processor (which Windows does not tell)."""
    started, before = time.perf_counter(), os.times()
    subprocess.run([sys.executable, *arguments], cwd=ROOT, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=int, default=7)
    times = parser.parse_args().times
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    is_missed = False
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STOCKFRONT_CONFIG_DIR"] = os.environ["STOCKFRONT_LOG_DIR"] = folder
        for name, (arguments, most) in CASES.items():
            seconds(arguments)  # Fills the caches of the disk and of Python.
            runs = [seconds(arguments) for _ in range(times)]
            clock, processor = map(statistics.median, zip(*runs, strict=True))
            verdict = f"  {'within' if clock <= most else 'MISSES'} {most} s" if most else ""
            is_missed |= most is not None and clock > most
            print(f"{name:18} {clock:5.2f} s  (processor {processor:.2f} s){verdict}")
    return is_missed


if __name__ == "__main__":
    sys.exit(main())
