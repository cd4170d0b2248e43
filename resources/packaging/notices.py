"""The third-party notices, made from the files that the stand-alone folder really holds."""

from __future__ import annotations

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from resources.packaging.project import PACKAGING, ROOT

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def notices_text(sources: list[str]) -> str:
    """The licence texts of Python and of every package and library that owns one of these files."""
    files = {Path(source) for source in sources}
    parts = [(PACKAGING / "notices.txt").read_text(encoding="utf-8"), _python_section()]
    for package in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        own = {Path(str(file.locate())) for file in package.files or ()}
        if package.name != "stockfront" and own & files:
            parts.append(_package_section(package))
            files -= own
    homes = (ROOT, Path(sys.base_prefix, "DLLs"), Path(sysconfig.get_path("stdlib")))
    rest = [file for file in files if file.is_file() and not any(map(file.is_relative_to, homes))]
    parts += _system_library_sections(rest)
    parts += [
        _section(path.stem, _read_text(path)) for path in sorted((PACKAGING / "licences").iterdir())
    ]
    return "\n\n".join(parts)


def _python_section() -> str:
    """The notices' section on Python itself, with its licence text if that is found."""
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    texts = [_read_text(path) for folder in folders for path in folder.glob("LICENSE*")]
    return _section(f"Python {platform.python_version()}", "PSF-2.0", *texts[:1])


def _package_section(package: metadata.Distribution) -> str:
    """The notices' section on one package: its licence, its addresses and its licence files."""
    fields = ("License-Expression", "License", "Home-page", "Project-URL")
    lines = [f"{key}: {value}" for key in fields for value in package.metadata.get_all(key) or ()]
    texts = [
        _read_text(Path(str(file.locate())))
        for file in package.files or ()
        if file.suffix not in (".py", ".pyc") and _LICENCE_FILE.search(file.as_posix())
    ]
    return _section(f"{package.name} {package.version}", "\n".join(lines), *dict.fromkeys(texts))


def _system_library_sections(files: list[Path]) -> Iterator[str]:
    """Yield a list of the system's libraries, and each one's copyright file if dpkg knows it."""
    names = sorted(file.name for file in files)
    yield _section("Libraries of the system on which this folder was built", "\n".join(names))
    if names and shutil.which("dpkg-query"):
        search = ["dpkg-query", "--search", *(f"*/{name}" for name in names)]
        owners = subprocess.run(search, capture_output=True, text=True, check=False).stdout
        for owner in sorted({line.partition(":")[0] for line in owners.splitlines()}):
            if (path := Path("/usr/share/doc", owner, "copyright")).exists():
                yield _section(owner, _read_text(path))


def _section(title: str, *texts: str) -> str:
    """The texts as paragraphs, under a title between two rules."""
    return "\n\n".join((f"{'=' * 79}\n{title}\n{'=' * 79}", *texts))


def _read_text(path: Path) -> str:
    """A file's text as UTF-8, with undecodable bytes replaced."""
    return path.read_text(encoding="utf-8", errors="replace")
