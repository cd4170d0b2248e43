"""The checkout that is being shipped, and what it needs in order to run."""

from __future__ import annotations

import subprocess
import sys
import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
DIST = ROOT / "dist"


def needed(
    requirements_of: Callable[[list[str]], Iterable[str]], system: Mapping[str, str] | None = None
) -> set[str]:
    """Every package that the product needs on `system`, which is given as pip's markers."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    names: set[str] = set()
    lines = project["dependencies"]
    while new := applying(lines, system).keys() - names:
        names |= new
        lines = requirements_of(sorted(new))
    return names


def applying(lines: Iterable[str], system: Mapping[str, str] | None) -> dict[str, str]:
    """The versions that these requirements ask for on `system`, by package."""
    markers = {**(system or {}), "extra": ""}
    return {
        canonicalize_name(each.name): str(each.specifier)
        for each in map(Requirement, lines)
        if each.marker is None or each.marker.evaluate(markers)
    }


def python(*arguments: str | Path, remedy: str) -> None:
    if subprocess.call([sys.executable, *map(str, arguments)], cwd=ROOT, stdout=sys.stderr):
        sys.exit(remedy)
