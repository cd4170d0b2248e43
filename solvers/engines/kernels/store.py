"""Where compiled kernels are kept. A file's name tells all that its content depends on."""

from __future__ import annotations

import hashlib
import os
import stat
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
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


copies_go_to: Path | None = None
"""While it is set, this folder gets a copy of each kernel that is read or written."""


def read(kernel: str, key: str) -> bytes | None:
    """A kernel's stored machine code, or None where it is missing or damaged."""
    for folder in chain([AHEAD], _cache_folders(create=False)):
        with suppress(OSError):
            content = (folder / f"{kernel}-{key}.bin").read_bytes()
            check, code = content[:_CHECK_BYTES], content[_CHECK_BYTES:]
            # Damaged machine code would crash the process.
            if check == hashlib.sha256(code).digest():
                if copies_go_to not in (None, folder):
                    _save(copies_go_to, kernel, key, code)
                return code
    return None


def write(kernel: str, key: str, code: bytes) -> None:
    """Store a kernel's machine code in the first cache folder that takes it."""
    any(_save(folder, kernel, key, code) for folder in _cache_folders(create=True))
    _save(copies_go_to, kernel, key, code)


def writable_folder() -> Path | None:
    """The first cache folder that can be written, tested by making it and a file in it."""
    for folder in _cache_folders(create=True):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "writable").write_bytes(b"yes")
            return folder
    return None


@contextmanager
def turn_to_compile(
    kernel: str, while_waiting: Callable[[float], None]
) -> Iterator[Callable[[float], None]]:
    """Hold a lock, so that one process compiles at a time. The system frees it after a crash.

    Yields what to call with the share done. Those who wait get that through `while_waiting`.
    """
    if (folder := writable_folder()) is None:
        yield lambda _: None
        return
    # The share has a file of its own, since Windows lets nobody read what is locked.
    board, share = folder / f"{kernel}.progress", 0.0

    def post(done: float) -> None:
        with suppress(OSError):
            board.write_text(f"{done:.4f}")

    with ExitStack() as stack:
        with suppress(OSError):  # With no lock to be had, each compiles for itself.
            file = stack.enter_context((folder / f"{kernel}.lock").open("ab"))
            while not _try_lock(file):
                with suppress(OSError, ValueError):
                    share = float(board.read_text())
                while_waiting(share)
                time.sleep(_POLL_SECONDS)
        yield post


def _save(folder: Path | None, kernel: str, key: str, code: bytes) -> bool:
    """Write the code whole or not at all, and drop the oldest files. Returns whether it did."""
    if folder is None:
        return False
    draft = folder / f"{kernel}-{os.getpid()}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        draft.replace(folder / f"{kernel}-{key}.bin")
    except OSError:
        with suppress(OSError):
            draft.unlink()
        return False
    with suppress(OSError):
        for old in sorted(folder.glob(f"{kernel}-*"), key=os.path.getmtime)[:-KEPT]:
            old.unlink()
    return True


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


def _cache_folders(create: bool) -> Iterator[Path]:
    """The user's cache folder, and then a spare among the temporary files, made only on request."""
    yield Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir(NAME, False))
    with suppress(OSError):
        if sys.platform == "win32":  # There, each user has a temporary folder.
            yield Path(tempfile.gettempdir(), f"{NAME}-cache")
            return
        spare = Path(tempfile.gettempdir(), f"{NAME}-cache-{os.getuid()}")
        if create:
            spare.mkdir(mode=0o700, exist_ok=True)
        # What is read from it is run, so nobody else may be able to write there.
        found = spare.lstat()
        if found.st_uid == os.getuid() and stat.S_ISDIR(found.st_mode) and not found.st_mode & 0o22:
            yield spare
