"""How much steadiness may cost."""

from __future__ import annotations

from solvers.core.model import IndifferenceThreshold

AS_GOOD = IndifferenceThreshold("total_cost", 0.001)
"""Between plans whose total costs are this close, the steadier one is recommended."""
