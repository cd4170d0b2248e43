"""Keeps a Numba function's machine code in the store.

Numba's own cache writes into the install folder, is lost when a read-only one moves, watches
only the function's own file, and lets every process compile at once.
"""

from __future__ import annotations

import hashlib
import pickle
import platform
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from solvers.core import compiling
from solvers.engines.kernels import store
from solvers.engines.kernels.ahead import ANY_PROCESSOR


def keep_compiled(kernel: Any, sources: Iterable[Path]) -> Any:
    """`sources` are the files of the kernel and of all that it calls."""
    cache = kernel._cache = _Cache(kernel.py_func.__name__, sources)
    load_or_compile = kernel.compile

    def compile_in_turn(signature: Any) -> Any:
        if cache.find(signature, kernel.targetctx.codegen()) is not None:
            return load_or_compile(signature)
        if not store.may_compile:
            raise store.NotCompiled
        with (
            compiling.in_progress(),
            store.turn_to_compile(cache.name, _end_if_given_up),
            event.install_listener("numba:run_pass", _BetweenPasses()),
        ):
            return load_or_compile(signature)

    kernel.compile = compile_in_turn
    return kernel


class _Cache(NullCache):
    def __init__(self, name: str, sources: Iterable[Path]) -> None:
        self.name = name
        self._recipe = (
            [hashlib.sha256(path.read_bytes()).hexdigest() for path in sorted(sources)],
            (sys.platform, platform.machine(), sys.version_info[:2]),
            (numba.__version__, np.__version__),
        )

    def find(self, signature: Any, codegen: Any) -> bytes | None:
        own = store.read(self.name, self._key(signature, codegen.magic_tuple()[1:]))
        return own or store.read(self.name, self._key(signature, ANY_PROCESSOR))

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        code = self.find(signature, context.codegen())
        return code and CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, result: Any) -> None:
        # Such code holds addresses that mean nothing in another process.
        if not result.library.has_dynamic_globals:
            key = self._key(signature, result.codegen.magic_tuple()[1:])
            store.write(self.name, key, serialize.dumps(result._reduce()))

    def _key(self, signature: Any, processor: tuple[str, str]) -> str:
        recipe = (self._recipe, [str(each) for each in signature], processor)
        return hashlib.sha256(repr(recipe).encode()).hexdigest()[:24]


class _BetweenPasses(event.Listener):
    """An exception raised by a signal handler could land inside LLVM's callbacks, and be lost."""

    def on_start(self, _: Any) -> None:
        _end_if_given_up()

    def on_end(self, _: Any) -> None:
        pass


def _end_if_given_up() -> None:
    if compiling.cancel_requested.is_set():
        raise KeyboardInterrupt
