from gui import formats
from solvers.core.front import Bound
from solvers.core.objective import Limit, Objective
from solvers.core.schema import Kind


def test_a_figure_has_no_more_digits_than_a_reader_can_use():
    assert formats.amount(93.6304, Kind.NUMBER, "km") == f"{formats.fixed(93.6, 1)} km"
    assert formats.cell_text(formats.NumberWithKind(257.366, Kind.NUMBER)) == formats.fixed(
        257.4, 1
    )


def test_a_bounds_condition_on_a_share_hides_the_solvers_slack():
    service = Objective("service", "Service", "", kind=Kind.SHARE)
    bound = Bound("cost", 1.0, (Limit("service", low=0.999999997),))
    assert bound.scope([service]) == " with service at least 100%"
