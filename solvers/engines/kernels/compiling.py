"""The two Numba decorators, and the record type that kernels work on.

Kernels allocate nothing. With reference counting off, handing them a tuple of arrays is free.
With NUMBA_DISABLE_JIT=1 they run as plain Python, for a debugger.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solvers.engines.kernels.caching import keep_compiled

Function = TypeVar("Function", bound=Callable[..., Any])

_compile: Any = partial(numba.njit, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)


def entry(function: Function) -> Function:
    """Compile a kernel that Python calls, and keep its machine code between runs."""
    kernel = _compile(nogil=True)(function)
    return cast(Function, kernel if kernel is function else keep_compiled(kernel))


def inner(function: Function) -> Function:
    """Compile a kernel that only other kernels call. It has no wrapper for Python to call."""
    kernel = _compile(no_cpython_wrapper=True)(function)
    if kernel is not function:
        template = kernel.get_call_template
        # Numba would compile the kernel once more for each constant that it is handed.
        kernel.get_call_template = lambda types, named: template(
            tuple(map(numba.types.unliteral, types)), named
        )
    return cast(Function, kernel)


def record(reals: str, integers: str = "") -> np.dtype:
    """The type of a record with these fields, which read as attributes in plain Python too."""
    fields: list[tuple[str, type]] = [(name, np.float64) for name in reals.split()]
    fields += [(name, np.int64) for name in integers.split()]
    if taken := [name for name, _ in fields if hasattr(np.record, name)]:
        raise ValueError(f"NumPy's own attributes would hide the fields {taken}.")
    return np.dtype((np.record, fields))


def records(kind: np.dtype, **fields: Any) -> np.ndarray:
    """An array of records from one array for each field. The other fields are 0."""
    filled = np.zeros(np.broadcast(*fields.values()).shape, kind)
    for name, values in fields.items():
        filled[name] = values
    return filled
