"""How much steadiness may cost."""

from __future__ import annotations

from solvers.core.model import Margin

AS_GOOD = Margin("total_cost", 0.001)
"""Between plans whose total costs are this close, the steadier one is recommended."""
