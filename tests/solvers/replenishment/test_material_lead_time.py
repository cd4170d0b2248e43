"""A lead time in Materials, for the offers that have none."""

from solvers.decision.what_if import what_if_templates
from tests.solvers.replenishment.plants import book_of, flour, offer, plant_of, problems_of


def test_only_an_offer_with_no_lead_time_takes_its_materials():
    offers = [
        offer(Supplier="A", Lead_time=None),
        offer(Supplier="B", Lead_time=1),
        offer(Supplier="C", Lead_time=None) | {"Lead time (working days)": 2},
    ]
    tables = {"Materials": [flour(Lead_time=4)], "Offers": offers}
    assert plant_of(**tables).offers.stated_lead_time.tolist() == [4, 1, 2]
    late = next(what_if_templates(book := book_of(**tables)))
    assert [cell.value for cell in late.edit(book, {"Supplier": "A", "Days late": 3}).cells] == [7]


def test_a_zero_against_it_and_no_lead_time_at_all_are_reported():
    zero = problems_of(Materials=[flour(Lead_time=4)], Offers=[offer(Lead_time=0)])
    assert "Lead time of 0" in [each.group for each in zero]
    assert problems_of(Materials=[flour(Lead_time=None)], Offers=[offer(Lead_time=None)]).has_errors
