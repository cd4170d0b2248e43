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
from contextlib import nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import config, event, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.extending import is_jitted

from solvers.core import compiling
from solvers.engines.kernels import meter, store, warming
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
        seconds = meter.estimated_seconds(kernel)
        if not warming.may_compile.get():
            raise warming.NotCompiled(cache.name, seconds)
        with compiling.in_progress({cache.name: seconds}):
            with store.turn_to_compile(cache.name, follow_other) as post:

                def report(share: float) -> None:
                    post(share)
                    compiling.advance(cache.name, share)

                is_stored = cache.find(signature, kernel.targetctx.codegen()) is not None
                with (
                    nullcontext() if is_stored else meter.measured(kernel, report),
                    event.install_listener("numba:run_pass", _BetweenPasses(cache.name)),
                ):
                    entry_point = load_or_compile(signature)
            compiling.advance(cache.name, 1.0)
        return entry_point

    def follow_other(share: float) -> None:
        """Show how far another process or thread has come with this kernel."""
        _raise_if_cancelled()
        compiling.advance(cache.name, share)

    kernel.compile = compile_in_turn
    return kernel


def _ingredients(kernel: Any, seen: set[Any]) -> Iterator[object]:
    """All that Numba builds into a kernel: its file, its options, and the constants, tuple types
    and other kernels that it names, from whichever module they come."""
    seen.add(kernel)
    scope = kernel.py_func.__globals__
    yield hashlib.sha256(Path(scope["__file__"]).read_bytes()).hexdigest(), kernel.targetoptions
    for value in meter.named_values(kernel):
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

    def __init__(self, kernel: str) -> None:
        self._last_long_pass, self._is_nearly_done = f"native_lowering [{kernel}]", False

    def on_start(self, _: Any) -> None:
        """Raise `KeyboardInterrupt` if compiling was cancelled, unless only storing is left."""
        if not self._is_nearly_done:
            _raise_if_cancelled()

    def on_end(self, compiler_pass: Any) -> None:
        self._is_nearly_done |= compiler_pass.data["name"] == self._last_long_pass


def _raise_if_cancelled() -> None:
    """Raise `KeyboardInterrupt` if the user has cancelled the compiling."""
    if compiling.cancel_requested.is_set():
        raise KeyboardInterrupt
