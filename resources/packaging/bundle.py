"""`python run.py bundle`: a folder for this system that needs no Python."""

from __future__ import annotations

import argparse
import shutil
from pathlib import Path

from resources.packaging.project import DIST, HERE, ROOT, python
from solvers.core.product import NAME
from solvers.engines.kernels.store import AHEAD

WORK = ROOT / "build" / "bundle"
# The folder goes to other computers, so its kernels are for any processor. Those of the checkout
# are for this one alone, and would be found first.
COMPILE = """
import pathlib, sys
from solvers.engines.kernels import ahead, store
from solvers.registry import warm_up
store.AHEAD = pathlib.Path(sys.argv[1])
ahead.compile_ahead(warm_up, portable=True)
"""


def make_bundle() -> Path:
    python(
        *("-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"),
        *("--distpath", DIST, "--workpath", WORK, HERE / "stockfront.spec"),
        remedy="Could not build the folder. The reason is above.",
    )
    folder = DIST / NAME.lower()
    kernels = WORK / "kernels"
    python("-c", COMPILE, kernels, remedy="Could not compile the search.")
    (inside := folder / "_internal" / AHEAD.relative_to(ROOT)).mkdir(parents=True)
    for file in kernels.glob("*.bin"):
        shutil.copy(file, inside)
    shutil.copy(WORK / "stockfront" / "THIRD-PARTY-NOTICES.txt", folder)
    return folder


if __name__ == "__main__":
    argparse.ArgumentParser("run.py bundle", description=__doc__).parse_args()
    print(make_bundle())
