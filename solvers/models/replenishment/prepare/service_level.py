"""The shortage penalty that a Service level stands for."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.replenishment.problem.plant import Plant


def read_service_levels(
    book: Book, plant: Plant, variance: np.ndarray, problems: Problems
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return np.full(plant.shape[0], np.nan), plant.tables.shortage_penalty, np.zeros(plant.shape[0])
