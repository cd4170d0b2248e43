"""Compiling ahead, when the product is installed or bundled."""

from __future__ import annotations

import os
import platform
from collections.abc import Callable
from pathlib import Path

from solvers.engines.kernels import store

ANY_PROCESSOR = (
    ("x86-64-v2", "+sse4.2") if platform.machine() in ("x86_64", "AMD64") else ("generic", "")
)
"""The name and features of the least processor of this family on which NumPy runs."""


def compile_ahead(warm_up: Callable[[], None], folder: Path, portable: bool = False) -> None:
    """Put every kernel into the folder, from a process that has not loaded Numba.

    What the user's cache holds is not compiled again. `portable` code runs on other computers too.
    """
    if portable:
        os.environ["NUMBA_CPU_NAME"], os.environ["NUMBA_CPU_FEATURES"] = ANY_PROCESSOR
    store.copies_go_to = folder
    try:
        warm_up()
    finally:
        store.copies_go_to = None
