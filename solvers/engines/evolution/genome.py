"""What a model gives the evolutionary methods."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    import numpy as np


class Genome(Protocol):
    """Genes run from 0 to 1, and hold choices and preferences, never raw quantities.

    One is made in the driver and one in each worker, so heavy parts wait for the first `decode`.
    """

    starts: np.ndarray
    """[individual, gene]: one or more that are worth trying first. The others are random."""

    def decode(self, genes: np.ndarray) -> Any:
        """The plan's decisions. They depend on `genes` alone, not on what was decoded before.

        None where these genes yield no plan. Raises `NoPlan`, with the cause, where none can.
        """


GenomeOf = Callable[[Any], Genome]
"""Takes the model's data. It is sent to workers, so it is defined at the top of a module."""
