"""What a verdict rests on: where the deviations come from, and what the workbook's MRP is."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.core.book import Book
from solvers.core.wording import counted
from solvers.models.replenishment.analysis.rehearsal.setup import Setup, on_offer
from solvers.models.replenishment.prepare.offers import offer_column
from solvers.models.replenishment.prepare.uncertainty import read_demand_deviation


def deviations_in_brief(book: Book, setup: Setup) -> str:
    """One sentence, for a plant that has deviations."""
    sources = dict.fromkeys(source for _, source, _, _ in _deviations(book, setup))
    return (
        "Delays and use are drawn from the deviations that Stockfront itself plans with "
        f"({', and '.join(sources)}), so this cannot show that those are wrong."
    )


def deviations_in_full(book: Book, setup: Setup) -> str:
    """One paragraph, for a plant that has deviations."""
    sources = " ".join(
        f"The {column} is {source} for {counted(count, noun)}."
        for column, source, count, noun in _deviations(book, setup)
    )
    return (
        f"{sources} All else goes exactly as stated. The draws come from the very distributions "
        "that Stockfront plans with and that MRP is tuned on. If the plant's real delays or use "
        "are different, no figure here reveals it, and no margin covers it."
    )


def _deviations(book: Book, setup: Setup) -> Iterator[tuple[str, str, int, str]]:
    """Each column and source that gives some, with how many of what have such a deviation."""
    plant, offers, late = setup.plant, setup.plant.offers, "Lead time deviation"
    assert plant.rolling is not None
    slips = offers.approved & plant.lateness.table.any(axis=1)
    strays = plant.requirement.any(axis=1) & (plant.rolling.use.factor.table != 1).any(axis=1)
    for column, varies, is_typed, sheet, noun in (
        (late, slips, offer_column(book, offers, late, 0) > 0, "Receipts", "offer"),
        ("Demand deviation", strays, read_demand_deviation(book) > 0, "Usage", "material"),
    ):
        for source, marked in (("typed in", is_typed), (f"learned from {sheet}", ~is_typed)):
            if count := int(np.count_nonzero(varies & marked)):
                yield column, source, count, noun


def workbook_mrp_in_brief(setup: Setup) -> str:
    """One sentence on how far that policy is the plant's own."""
    stated, blank = _stated_and_blank(setup)
    if not blank:
        return "The workbook's MRP has your safety stocks, but not your ERP system's lot sizes."
    which = f"{blank:,} of {stated + blank:,} materials" if stated else "any material"
    instead = "it keeps none" if setup.is_certain else "a textbook formula stands in"
    return (
        f"The workbook's MRP is not your ERP system: no safety stock is given for {which}, so "
        f"{instead}."
    )


def workbook_mrp_in_full(setup: Setup) -> str:
    """One paragraph on what that policy plans with."""
    stated, blank = _stated_and_blank(setup)
    told = ["The workbook's MRP is a model, and not a record of what your ERP system does."]
    if stated:
        told.append(
            f"For {counted(stated, 'material')}, it keeps the Safety stock and Safety days that "
            "are given."
        )
    if blank:
        told.append(
            f"For {counted(blank, 'material')}, neither Safety stock nor Safety days is given. "
            "There it keeps a textbook buffer, which is worked out from the deviations and moves "
            "each day with the coming needs, so it is no setting that an ERP system could take. "
            "Without deviations that buffer is 0. To put your own safety stocks on trial, enter "
            "them in Materials."
        )
    told.append("It buys economic order quantities, whatever lot sizes your ERP system has.")
    return " ".join(told)


def _stated_and_blank(setup: Setup) -> tuple[int, int]:
    """Of the materials that MRP buys, how many have a safety stock, and how many have none."""
    is_bought = on_offer(setup.plant) & setup.plant.requirement.any(axis=1)
    stated = int(np.count_nonzero(is_bought & setup.stated_safety.any(axis=1)))
    return stated, int(is_bought.sum()) - stated
