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
"""The folder of kernels compiled when the product is installed or bundled. A run only reads it."""
KEPT = 8
"""The most files kept for each kernel: a home folder may serve several computers and versions."""
_CHECK_BYTES = 32
_POLL_SECONDS = 0.1


class NotCompiled(Exception):
    """A kernel was called that nobody has compiled yet, inside `without_compiling`."""


may_compile = True


@contextmanager
def without_compiling() -> Iterator[None]:
    """Leaves the block at a kernel that is not compiled, if another process can hand it over."""
    global may_compile
    may_compile = not _cache_is_writable()
    try:
        with suppress(NotCompiled):
            yield
    finally:
        may_compile = True


def read(kernel: str, key: str) -> bytes | None:
    """A kernel's stored machine code, or None where it is missing or damaged."""
    for folder in (AHEAD, _user_cache_folder()):
        with suppress(OSError):
            content = (folder / f"{kernel}-{key}.bin").read_bytes()
            check, code = content[:_CHECK_BYTES], content[_CHECK_BYTES:]
            # Damaged machine code would crash the process.
            if check == hashlib.sha256(code).digest():
                return code
    return None


def write(kernel: str, key: str, code: bytes) -> None:
    """Store a kernel's machine code, if the folder can be written, and drop the oldest files."""
    folder = _user_cache_folder()
    with suppress(OSError):
        draft = folder / f"{kernel}-{os.getpid()}.tmp"
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        draft.replace(folder / f"{kernel}-{key}.bin")
        for old in sorted(folder.glob(f"{kernel}-*"), key=os.path.getmtime)[:-KEPT]:
            old.unlink()


@contextmanager
def turn_to_compile(kernel: str, while_waiting: Callable[[], None]) -> Iterator[None]:
    """Hold a lock, so that one process compiles at a time. The system frees it after a crash."""
    with ExitStack() as stack:
        with suppress(OSError):  # With no lock to be had, each compiles for itself.
            _user_cache_folder().mkdir(parents=True, exist_ok=True)
            file = stack.enter_context((_user_cache_folder() / f"{kernel}.lock").open("ab"))
            while not _try_lock(file):
                while_waiting()
                time.sleep(_POLL_SECONDS)
        yield


def _try_lock(file: IO[bytes]) -> bool:
    """Lock the open file exclusively, without waiting. False if another process holds it."""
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


def _user_cache_folder() -> Path:
    """The folder that `FOLDER_VARIABLE` names, or else the user's cache folder for the product."""
    return Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir(NAME, False))


def _cache_is_writable() -> bool:
    """Whether the user's cache folder can be written, tested by making it and a file in it."""
    with suppress(OSError):
        _user_cache_folder().mkdir(parents=True, exist_ok=True)
        (_user_cache_folder() / "writable").write_bytes(b"yes")
        return True
    return False
