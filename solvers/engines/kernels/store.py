"""Where compiled kernels are kept. A file's name tells all that its content depends on."""

from __future__ import annotations

import hashlib
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

import platformdirs

from solvers.core.product import NAME

FOLDER_VARIABLE = "STOCKFRONT_CACHE_DIR"
AHEAD = Path(__file__).resolve().parent / "compiled"
"""Filled when the product is installed or bundled. A run only reads it."""
KEPT = 8
"""Files a kernel: a home folder may serve several computers and versions."""
_CHECK_BYTES = 32
_LOOK_SECONDS = 0.1


class NotCompiled(Exception):
    """A kernel was called that nobody has compiled yet, inside `without_compiling`."""


may_compile = True


@contextmanager
def without_compiling() -> Iterator[None]:
    """Leaves the block at a kernel that is not compiled, if another process can hand it over."""
    global may_compile
    may_compile = not _can_write()
    try:
        with suppress(NotCompiled):
            yield
    finally:
        may_compile = True


def read(kernel: str, key: str) -> bytes | None:
    for folder in (AHEAD, _own_folder()):
        with suppress(OSError):
            content = (folder / f"{kernel}-{key}.bin").read_bytes()
            check, code = content[:_CHECK_BYTES], content[_CHECK_BYTES:]
            # Damaged machine code would crash the process.
            if check == hashlib.sha256(code).digest():
                return code
    return None


def write(kernel: str, key: str, code: bytes) -> None:
    """A folder that cannot be written costs time at the next start, and nothing else."""
    folder = _own_folder()
    with suppress(OSError):
        draft = folder / f"{kernel}-{os.getpid()}.tmp"
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        draft.replace(folder / f"{kernel}-{key}.bin")
        for old in sorted(folder.glob(f"{kernel}-*"), key=os.path.getmtime)[:-KEPT]:
            old.unlink()


@contextmanager
def turn_to_compile(kernel: str, while_waiting: Callable[[], None]) -> Iterator[None]:
    """One process at a time. The system frees the lock of one that is killed."""
    with ExitStack() as stack:
        with suppress(OSError):  # With no lock to be had, each compiles for itself.
            _own_folder().mkdir(parents=True, exist_ok=True)
            file = stack.enter_context((_own_folder() / f"{kernel}.lock").open("ab"))
            while not _locks(file):
                while_waiting()
                time.sleep(_LOOK_SECONDS)
        yield


def _locks(file: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _own_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir(NAME, False))


def _can_write() -> bool:
    with suppress(OSError):
        _own_folder().mkdir(parents=True, exist_ok=True)
        (_own_folder() / "writable").write_bytes(b"yes")
        return True
    return False
