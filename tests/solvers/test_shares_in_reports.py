"""A plan that keeps the rules uses no more than all of anything in its report."""

import pytest

from solvers.core.schema import Kind
from tests.solvers.ideal_stock.sites import random_site, searched
from tests.solvers.supply_plan.chains import random_chain

ALL = 1 + 1e-6


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("draw", [random_chain, random_site])
def test_no_share_is_above_100_per_cent(draw, seed):
    opened = draw(seed)
    report = opened.model.report(opened.data, searched(opened).plans[-1].decisions)
    shares = [each.value for each in report.figures if each.kind is Kind.SHARE]
    for table in report.tables:
        frame = table.frame
        shares += [frame[name].max() for name, kind in table.kinds.items() if kind is Kind.SHARE]
        if "In use" in frame:
            shares += [(frame["In use"] / (frame["Own capacity"] + frame["Expansion"])).max()]
    assert shares and not any(share > ALL for share in shares)
