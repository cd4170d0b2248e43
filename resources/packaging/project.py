"""The checkout that is being shipped, and what it needs in order to run."""

from __future__ import annotations

import subprocess
import sys
import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from solvers.core.product import NAME, VERSION

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parents[1]
DIST = ROOT / "dist"


def required_packages(
    requirements_of: Callable[[list[str]], Iterable[str]], system: Mapping[str, str] | None = None
) -> set[str]:
    """The product's dependencies and all of theirs, on the `system` that PEP 508 markers give."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    names: set[str] = set()
    lines = project["dependencies"]
    while new := applicable_versions(lines, system).keys() - names:
        names |= new
        lines = requirements_of(sorted(new))
    return names


def applicable_versions(lines: Iterable[str], system: Mapping[str, str] | None) -> dict[str, str]:
    """The version specifier, by package, of each requirement whose marker holds on `system`."""
    markers = {**(system or {}), "extra": ""}
    return {
        canonicalize_name(each.name): str(each.specifier)
        for each in map(Requirement, lines)
        if each.marker is None or each.marker.evaluate(markers)
    }


def data_files() -> list[Path]:
    """The product's files other than code. The wheel's recipe names them for every form."""
    files = (Path(file.path) for file in WheelBuilder(str(ROOT)).recurse_included_files())
    return [file for file in files if file.suffix != ".py"]


def run_python(*arguments: str | Path, remedy: str) -> None:
    """Run this interpreter in the checkout, and exit with `remedy` if it fails."""
    if subprocess.call([sys.executable, *map(str, arguments)], cwd=ROOT, stdout=sys.stderr):
        sys.exit(remedy)


def build_wheel() -> Path:
    """Build the source archive, and from it the wheel."""
    run_python("-m", "build", "--no-isolation", "-o", DIST, remedy="Could not build the wheel.")
    return DIST / f"{NAME.lower()}-{VERSION}-py3-none-any.whl"
