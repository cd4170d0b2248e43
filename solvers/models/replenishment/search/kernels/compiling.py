"""How the kernels are compiled: once, into a cache beside their source.

Kernels allocate nothing. With reference counting off, handing them a tuple of arrays is free.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

_compile: Any = partial(numba.njit, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)
_SOURCES = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()


class _FolderCache(FunctionCache):
    """Numba watches only an entry's own file, and would go on running an edited helper's past."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return (*super()._index_key(signature, codegen), _SOURCES)


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    compiled = _compile(nogil=True)(function)
    compiled._cache = _FolderCache(function)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """A kernel that only other kernels call. It has no wrapper, so Python must not call it."""
    compiled = _compile(no_cpython_wrapper=True)(function)
    template = compiled.get_call_template
    # Numba would compile the kernel once more for each constant that it is handed.
    compiled.get_call_template = lambda types, named: template(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(Function, compiled)
