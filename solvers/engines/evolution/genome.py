"""The two encodings of a plan that a model can give the evolutionary methods."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np


class Genome(Protocol):
    """An indirect encoding: genes from 0 to 1 hold preferences, and a decoder builds the plan.

    One is made in the driver and one in each worker, so heavy parts wait for the first `decode`.
    """

    starts: np.ndarray
    """[individual, gene]: one or more to seed the first generation. The others are random."""

    def decode(self, genes: np.ndarray) -> Any:
        """The decisions of the plan that `genes` stand for, whatever was decoded before.

        None where these genes yield no plan. Raises `NoPlan`, with the cause, where none can.
        """


class DirectGenome(Protocol):
    """A direct encoding: genes [individual, gene] are quantities, scored a generation at once."""

    upper: np.ndarray
    """[gene]: each runs from 0 to this."""

    def initial_population(self, count: int, random: np.random.Generator) -> np.ndarray:
        """The genes of the first generation's `count` individuals."""

    def score(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The objectives' values [individual, axis], and the constraint violation [individual]."""

    def decisions(self, genes: np.ndarray) -> list[Any]:
        """The plans of these individuals, for the evaluator."""
