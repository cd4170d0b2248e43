"""`python run.py wheel`: the source archive, and the wheel that is built from it."""

from __future__ import annotations

import argparse
from pathlib import Path

from resources.packaging.project import DIST, python
from solvers.core.product import NAME, VERSION


def build_wheel() -> Path:
    python("-m", "build", "--no-isolation", "--outdir", DIST, remedy="Could not build the wheel.")
    return DIST / f"{NAME.lower()}-{VERSION}-py3-none-any.whl"


if __name__ == "__main__":
    argparse.ArgumentParser("run.py wheel", description=__doc__).parse_args()
    print(build_wheel())
