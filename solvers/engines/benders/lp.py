"""A bare LP in HiGHS that grows and shrinks, and is solved again from its last basis."""

from __future__ import annotations

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from solvers.engines.solving import SolveStatus

_Status = highspy.HighsModelStatus
_STATUSES = {
    _Status.kOptimal: SolveStatus.OPTIMAL,
    _Status.kModelEmpty: SolveStatus.OPTIMAL,
    _Status.kInfeasible: SolveStatus.INFEASIBLE,
    _Status.kTimeLimit: SolveStatus.OUT_OF_TIME,
}
_DEVEX = 1  # steepest-edge weights would be worked out anew after each change


class GrowingLp:
    def __init__(self) -> None:
        self._highs = highspy.Highs()
        options: dict[str, Any] = {
            "output_flag": False,
            "threads": 1,
            "presolve": "off",
            "simplex_dual_edge_weight_strategy": _DEVEX,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def add_rows(self, rows: sparse.csr_array, low: np.ndarray, high: np.ndarray) -> None:
        self._highs.addRows(len(low), low, high, *_entries(rows))

    def add_columns(
        self, columns: sparse.csc_array, costs: np.ndarray, lower: np.ndarray, upper: np.ndarray
    ) -> None:
        self._highs.addCols(len(costs), costs, lower, upper, *_entries(columns))

    def delete_rows(self, rows: np.ndarray) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def delete_columns(self, columns: np.ndarray) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_costs(self, columns: np.ndarray, costs: np.ndarray) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), costs)

    def solve(self, seconds: float = np.inf) -> SolveStatus:
        """Solve from the last basis, and once more from none if the numbers defeat that."""
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + max(seconds, 0.0))
        for _ in ("warm", "cold"):
            self._highs.run()
            if (status := _STATUSES.get(self._highs.getModelStatus())) is not None:
                return status
            self._highs.clearSolver()
        return SolveStatus.FAILED

    def solution(self) -> tuple[np.ndarray, np.ndarray]:
        """The values [column] and the duals [row] of the last solve."""
        found = self._highs.getSolution()
        return np.array(found.col_value), np.array(found.row_dual)


def _entries(matrix: Any) -> tuple[Any, ...]:
    """A compressed matrix as HiGHS takes it."""
    starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    return matrix.nnz, starts, indices, matrix.data.astype(float)
