"""Compiling ahead, when the product is installed or bundled."""

from __future__ import annotations

import gc
import os
import platform
from collections.abc import Callable

from solvers.engines.kernels import store

ANY_PROCESSOR = (
    ("x86-64-v2", "+sse4.2") if platform.machine() in ("x86_64", "AMD64") else ("generic", "")
)
"""The name and features of the least processor of this family on which NumPy runs."""
ALLOCATIONS_A_COLLECTION = 100_000
"""At Python's own rate, a fifteenth of the time of compiling goes into collecting garbage."""


def compile_ahead(warm_up: Callable[[], None], portable: bool = False) -> None:
    """Compile every kernel into the install folder, from a process that has not loaded Numba.

    `portable` code runs on other computers too.
    """
    os.environ[store.FOLDER_VARIABLE] = str(store.AHEAD)
    if portable:
        os.environ["NUMBA_CPU_NAME"], os.environ["NUMBA_CPU_FEATURES"] = ANY_PROCESSOR
    gc.set_threshold(ALLOCATIONS_A_COLLECTION)
    warm_up()
