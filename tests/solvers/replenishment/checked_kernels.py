"""Run this module to compile the kernels with bounds checks, ahead of the test that needs them."""

import gc
import os

from solvers.engines.kernels.ahead import ALLOCATIONS_A_COLLECTION
from solvers.models.replenishment.model import Replenishment

CHECKED = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0"}  # optimising would take minutes

if __name__ == "__main__":
    os.environ.update(CHECKED)
    gc.set_threshold(ALLOCATIONS_A_COLLECTION)
    Replenishment().warm_up()
