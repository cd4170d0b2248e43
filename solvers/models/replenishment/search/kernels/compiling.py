"""How the kernels are compiled: once, and then kept.

Kernels allocate nothing. With reference counting off, handing them a tuple of arrays is free.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solvers.engines.kernels.caching import keep_compiled

Function = TypeVar("Function", bound=Callable[..., Any])

_compile: Any = partial(numba.njit, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    sources = {*Path(__file__).parent.glob("*.py"), Path(function.__globals__["__file__"])}
    return cast(Function, keep_compiled(_compile(nogil=True)(function), sources))


def inner(function: Function) -> Function:
    """A kernel that only other kernels call. It has no wrapper, so Python must not call it."""
    compiled = _compile(no_cpython_wrapper=True)(function)
    template = compiled.get_call_template
    # Numba would compile the kernel once more for each constant that it is handed.
    compiled.get_call_template = lambda types, named: template(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(Function, compiled)
