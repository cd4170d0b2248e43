"""The planner's words for a failure that is no fault of ours."""

from __future__ import annotations

from io_excel.writing.destination import is_disk_full
from solvers.core.problems import Refusal


def known_cause(error: BaseException) -> str | None:
    """What went wrong and what to do about it, or None where the error is a fault of ours."""
    if isinstance(error, Refusal):
        return str(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Close other programs, or plan less at a time."
    if isinstance(error, OSError) and is_disk_full(error):
        return "A disk is full. Free some space, also where temporary files go, and try again."
    return None
