"""Where a file may be written, and how to write it so that a failure leaves the old one whole."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from solvers.core.problems import Refusal

WORKBOOK_SUFFIX = ".xlsx"


def check_destination(
    destination: Path | str, inputs: Iterable[Path] = (), suffix: str | None = WORKBOOK_SUFFIX
) -> Path:
    """Refuse a path that cannot be written or is an input, before a long search. Returns it."""
    path = Path(destination)
    try:
        if path.is_dir() or (path.exists() and not path.is_file()):
            raise Refusal(f"{path} is a folder or a device. Give the name of a file.")
        if any(same_file(path, source) for source in inputs):
            raise Refusal(
                f"{path} is part of the input, which is never replaced. Choose a new name."
            )
        if suffix is not None and path.suffix.lower() != suffix:
            better = path.with_suffix(suffix).name
            raise Refusal(f"{path.name} must end in {suffix}. Name it {better}, for example.")
        if not path.parent.is_dir():
            raise Refusal(f"The folder {path.parent} does not exist. Make it, or choose another.")
        if path.exists():
            _refuse_if_in_use(path)
        # Only trying tells: access rights say little on network drives.
        probe = _temporary_beside(_real_path(path))
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise write_refusal(path, error) from error
    return path


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Yield a temporary file that replaces `path` only once it is complete and on disk."""
    target = _real_path(path)
    temporary = _temporary_beside(target)
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            _refuse_if_in_use(path)
            with suppress(OSError):  # Some drives have no permissions to copy.
                shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise write_refusal(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def same_file(one: Path, other: Path) -> bool:
    """Whether both are one file, through links, relative paths and case-blind drives."""
    try:
        return one.samefile(other)
    except OSError:
        return _real_path(one) == _real_path(other)


def _real_path(path: Path) -> Path:
    """The path with links resolved, so that a link is written through and not replaced."""
    return Path(os.path.realpath(path))


def _temporary_beside(path: Path) -> Path:
    """A hidden, random name in the same folder as `path`. No file is made."""
    return path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.tmp")


def _refuse_if_in_use(path: Path) -> None:
    """Refuse a file with an office program's lock beside it. `OSError` if it is not writable."""
    # Only Windows stops the renaming. Elsewhere the open copy would be saved over ours later.
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(lock)):
            raise Refusal(
                f"{path.name} is open in Excel or another program. Close it and try again, or "
                f"choose another name. If it is not open, delete the hidden file {lock} beside it."
            )
    path.open("r+b").close()


def is_disk_full(error: OSError) -> bool:
    """Whether the error means that there is no room, for a file or for any temporary one."""
    no_room = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return no_room or "No usable temporary directory" in str(error)


def write_refusal(path: Path, error: OSError) -> Refusal:
    """The refusal for a failed write, with the remedy for a full disk, a lock or another cause."""
    if is_disk_full(error):
        cause = (
            "the disk is full. Free some space, also where temporary files go, or choose another "
            "drive."
        )
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause = (
            "it is open in Excel or another program, or it or its folder is read-only. "
            "Close it and try again, or choose another place."
        )
    else:
        cause = f"{(error.strerror or str(error)).lower()}. Try again, or choose another place."
    return Refusal(f"{path} was not written: {cause}")
