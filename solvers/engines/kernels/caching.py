"""Keeps a Numba function's machine code in the store.

Numba's own cache writes into the install folder, is lost when a read-only one moves, watches
only the function's own file, and lets every process compile at once.
"""

from __future__ import annotations

import hashlib
import pickle
import platform
import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import config, event, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.extending import is_jitted

from solvers.core import compiling
from solvers.engines.kernels import store
from solvers.engines.kernels.ahead import ANY_PROCESSOR


def keep_compiled(kernel: Any) -> Any:
    """Make a Numba function load its machine code from the store, or compile it into that."""
    cache = kernel._cache = _Cache(kernel)
    load_or_compile = kernel.compile

    def compile_in_turn(signature: Any) -> Any:
        """Load the stored code, or else compile under the lock, so that Ctrl+C can end it.

        Raises `NotCompiled` where this process may not compile.
        """
        if cache.find(signature, kernel.targetctx.codegen()) is not None:
            return load_or_compile(signature)
        if not store.may_compile:
            raise store.NotCompiled
        with (
            compiling.in_progress(),
            store.turn_to_compile(cache.name, _raise_if_cancelled),
            event.install_listener("numba:run_pass", _BetweenPasses()),
        ):
            return load_or_compile(signature)

    kernel.compile = compile_in_turn
    return kernel


def _ingredients(kernel: Any, seen: set[Any]) -> Iterator[object]:
    """All that Numba builds into a kernel: its file, its options, and the constants, tuple types
    and other kernels that it names, from whichever module they come."""
    seen.add(kernel)
    scope, names = kernel.py_func.__globals__, kernel.py_func.__code__.co_names
    yield hashlib.sha256(Path(scope["__file__"]).read_bytes()).hexdigest(), kernel.targetoptions
    modules = [vars(scope[name]) for name in names if isinstance(scope.get(name), ModuleType)]
    for value in (space.get(name) for space in (scope, *modules) for name in names):
        if is_jitted(value) and value not in seen:
            yield from _ingredients(value, seen)
        elif isinstance(value, int | float | tuple):
            yield value
    yield [(each, each._fields) for each in scope.values() if hasattr(each, "_fields")]


class _Cache(NullCache):
    def __init__(self, kernel: Any) -> None:
        self.name, self._kernel = kernel.py_func.__name__, kernel

    @cached_property
    def _recipe(self) -> object:
        """All that the machine code depends on, worked out late so that later kernels exist."""
        return (
            list(_ingredients(self._kernel, set())),
            (sys.platform, platform.machine(), sys.version_info[:2]),
            (numba.__version__, np.__version__, bool(vars(config)["BOUNDSCHECK"])),
        )

    def find(self, signature: Any, codegen: Any) -> bytes | None:
        """The stored machine code for this processor, or else that for any."""
        own = store.read(self.name, self._key(signature, codegen.magic_tuple()[1:]))
        return own or store.read(self.name, self._key(signature, ANY_PROCESSOR))

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Rebuild the compiled function from the store. None where it is not there."""
        context.refresh()
        code = self.find(signature, context.codegen())
        return code and CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, result: Any) -> None:
        """Write the compiled function to the store, unless it holds this process's addresses."""
        # Such code holds addresses that mean nothing in another process.
        if not result.library.has_dynamic_globals:
            key = self._key(signature, result.codegen.magic_tuple()[1:])
            store.write(self.name, key, serialize.dumps(result._reduce()))

    def _key(self, signature: Any, processor: tuple[str, str]) -> str:
        """The store's key: a hash of the kernel's ingredients, the signature and the processor."""
        recipe = (self._recipe, [str(each) for each in signature], processor)
        return hashlib.sha256(repr(recipe).encode()).hexdigest()[:24]


class _BetweenPasses(event.Listener):
    """Lets Ctrl+C end a compilation between two passes: inside LLVM it would be lost."""

    def on_start(self, _: Any) -> None:
        """Before each pass, raise `KeyboardInterrupt` if compiling was cancelled."""
        _raise_if_cancelled()

    def on_end(self, _: Any) -> None:
        """Do nothing: Numba's listener must define this, and the check is in `on_start`."""


def _raise_if_cancelled() -> None:
    """Raise `KeyboardInterrupt` if the user has cancelled the compiling."""
    if compiling.cancel_requested.is_set():
        raise KeyboardInterrupt
