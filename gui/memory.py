"""Collect garbage without stalling the window, and give freed memory back to the system."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Callable

from pyqtgraph.util.garbage_collector import GarbageCollector

COLLECTION_SECONDS = 0.5


class WindowCollector(GarbageCollector):
    """Collects in the window's thread only, since another could destroy Qt's objects there."""

    def __init__(self, is_reading: Callable[[], bool]) -> None:
        super().__init__(COLLECTION_SECONDS)
        self._is_reading = is_reading

    def check(self) -> None:
        """Wait while a file is read: its millions of rows are slow to scan, and soon freed."""
        if not self._is_reading():
            super().check()


def release_freed_memory() -> None:
    """glibc keeps it for that thread's next use, so each thread would hold on to its own peak."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
