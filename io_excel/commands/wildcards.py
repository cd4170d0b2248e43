"""Names such as `*.xlsx`, which the shells of Windows hand over as they were typed."""

from __future__ import annotations

import glob
import os
import re
from argparse import Namespace
from pathlib import Path

from solvers.core.problems import Refusal
from solvers.core.wording import counted


def expand_wildcards(arguments: Namespace) -> None:
    """Replace each pattern among the files that a command reads by the files that it matches."""
    if getattr(arguments, "takes_more_books", False):
        named = (arguments.book, *arguments.more_books)
        arguments.book, *arguments.more_books = (file for each in named for file in _matches(each))
    for name in ("book", "previous"):
        if (path := getattr(arguments, name, None)) is not None:
            only, *others = _matches(path)
            if others:
                raise Refusal(
                    f"{path} matches {counted(len(others) + 1, 'file')}, such as {only} and "
                    f"{others[0]}, and {arguments.command} takes one. Name that one."
                )
            setattr(arguments, name, only)


def _matches(path: Path) -> list[Path]:
    """The path itself, or where it is a pattern its files in order, without Excel's lock files."""
    if os.path.lexists(path) or not re.search(r"[*?]", str(path).removeprefix("\\\\?")):
        return [path]
    # On Windows a bracket is part of a name.
    found = map(Path, sorted(glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207
    if files := [file for file in found if not file.name.startswith("~$")]:
        return files
    raise Refusal(f"No file matches {path}. Check the folder and the name.")
