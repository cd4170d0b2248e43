"""Warnings about data that is valid but surely wrong."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Problems, SettingSuggestion
from solvers.core.wording import amount, counted, day_name
from solvers.models.common.objectives import OBJECTIVES
from solvers.models.replenishment.prepare.offers import offer_place
from solvers.models.replenishment.prepare.standstill import warn_of_standstill
from solvers.models.replenishment.prepare.uncertainty import read_demand_deviation
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import SERVICE, SHORTAGE, TOTAL
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.resources import BLOCK_EXCESS_IGNORED
from solvers.models.replenishment.schema.master_data import WORKING_LEAD_TIME
from solvers.models.replenishment.schema.planning import PLANNING, is_rolling
from solvers.models.replenishment.terms.carrying import CARRYING_RATE, SUGGESTED_RATE

ODD_PRICE_RATIO = 100
"""Real offers of one material stay well inside this. A slip of unit or decimal mark does not."""
ODD_NEED_RATIO, FEWEST_NEEDS = 500, 10
"""Against the mean of the material's other rows, where there are enough to judge by."""
FREE_LOAD_SHARE = 0.01
"""Of a usual day's load. Less than this riding for nothing changes no plan."""


def warn_of_implausible_data(book: Book, plant: Plant, problems: Problems) -> None:
    """Under rolling planning, `plant` is the one that runs on past the horizon."""
    is_fixed = not is_rolling(book)
    if is_fixed:
        _warn_of_needs_past_horizon(book, plant, problems)
    _warn_of_needs_with_no_offer(book, plant, problems)
    _warn_of_odd_prices(book, plant, problems)
    if is_fixed:  # Avoidable cost leaves the price out, so there a low penalty still buys.
        _warn_of_penalty_below_price(book, plant, problems)
    _warn_of_odd_requirements(book, plant, problems)
    _warn_of_orders_too_big_to_store(book, plant, problems)
    _warn_of_vast_trucks(book, plant, problems)
    _warn_of_repeated_open_orders(book, problems)
    _warn_of_idle_frozen_days(book, plant, problems)
    warn_of_standstill(book, plant, problems)
    # Reading has warned of any share above 1.
    for row in np.flatnonzero(book.table("Recipes")["Scrap"] == 1).tolist():
        problems.warn(
            book.place("Recipes", row, "Scrap"),
            "scrap is 1, which is 100%. Enter 1% if you mean that.",
            "Scrap of 100%",
        )
    _warn_of_objectives_without_shortage(book, plant, problems)
    if is_fixed:
        _suggest_rolling(book, plant, problems)
    else:
        _warn_of_free_stock(book, plant, problems)
        _note_safety_stock_beside_buffers(book, plant, problems)


def _warn_of_objectives_without_shortage(book: Book, plant: Plant, problems: Problems) -> None:
    """Warn where running short counts against no plan."""
    counting = (plant.axes.headline, SERVICE) if plant.rolling else (TOTAL, SHORTAGE)
    if plant.avoidable_shortage and not {*counting, TOTAL, SHORTAGE} & set(plant.axes.traded):
        names = " or ".join(plant.axes[axis].objective.name for axis in counting)
        problems.warn(
            book.setting_place(OBJECTIVES.name),
            "none of these Objectives counts shortage, so the best plan may be to buy nothing. "
            f"Add {names}, or put a limit on {plant.axes[counting[1]].objective.name}.",
        )


def _warn_of_free_stock(book: Book, plant: Plant, problems: Problems) -> None:
    """One warning for all the materials that are bought and cost nothing to hold anywhere."""
    tables = plant.tables
    holding = tables.holding_rate + plant.materials.space * tables.space.use_price.rate.max()
    is_bought = plant.requirement.any(axis=1) & (plant.lowest_price > 0) & (tables.unit_cost > 0)
    if len(free := np.flatnonzero(is_bought & (holding == 0))):
        rate = f"{SUGGESTED_RATE:.0%}"
        problems.warn(
            book.setting_place(CARRYING_RATE),
            f"holding {_named(plant, free)} costs nothing, so a plan may buy for "
            f"months ahead at once. Enter a {CARRYING_RATE}, such as {rate}, or a Holding cost.",
            suggestion=SettingSuggestion(f"Use {rate}", CARRYING_RATE, SUGGESTED_RATE),
        )


def _note_safety_stock_beside_buffers(book: Book, plant: Plant, problems: Problems) -> None:
    """One note for the uncertain materials with a Safety stock, which an item master brings along
    unasked."""
    assert plant.rolling is not None
    offers, is_uncertain = plant.offers, np.asarray(plant.rolling.use_variance.any(axis=1))
    is_uncertain[offers.material[offers.lead_time_deviation > 0]] = True
    if len(kept := np.flatnonzero(is_uncertain & (book.table("Materials")["Safety stock"] > 0))):
        problems.note(
            book.place("Materials", int(kept[0]), "Safety stock"),
            f"plans keep the Safety stock of {_named(plant, kept)}, even where a smaller buffer "
            "would do. To leave the buffers to Stockfront, clear this column or do not read it.",
        )


def _named(plant: Plant, materials: np.ndarray) -> str:
    """The first of these materials, and how many more there are."""
    more = f" and {counted(len(materials) - 1, 'other material')}" if len(materials) > 1 else ""
    return f"{plant.materials.code[materials[0]]}{more}"


def _suggest_rolling(book: Book, plant: Plant, problems: Problems) -> None:
    """One note for all the data that only rolling planning would plan for."""
    offers, needs = plant.offers, plant.needs
    held = {
        "lead time deviations": offers.lead_time_deviation[offers.approved].any(),
        "demand deviations": read_demand_deviation(book).any(),
        "history": any(len(book.frames.get(name, ())) for name in ("Receipts", "Usage")),
        "requirements after the last day": needs.quantity[needs.day >= plant.days].any(),
    }
    if unused := [name for name, is_held in held.items() if is_held]:
        listed = " and ".join(filter(None, (", ".join(unused[:-1]), unused[-1])))
        problems.note(
            book.setting_place(PLANNING.name),
            f"Planning is fixed, so plans do not allow for the workbook's {listed}. To plan for "
            "them, set Planning to rolling.",
            suggestion=SettingSuggestion("Switch to rolling", PLANNING.name, "rolling"),
        )


def _warn_of_needs_past_horizon(book: Book, plant: Plant, problems: Problems) -> None:
    """One warning for all sheets, since a schedule that runs on past the plan is usual."""
    needs, beyond = plant.needs, plant.needs.day >= plant.days
    later = {
        table: left_out
        for table, rows in needs.rows.items()
        if len(left_out := np.setdiff1d(rows[beyond & (rows >= 0)], rows[~beyond]))
    }
    if later:
        first = next(iter(later))
        counts = (f"{counted(len(rows), 'row')} of {table}" for table, rows in later.items())
        problems.warn(
            book.place(first, int(later[first][0]), "Date"),
            f"the plan ends on {day_name(plant.start + plant.days - 1)}, and leaves out "
            f"{' and '.join(counts)} dated after that. Its report lists what must be ordered "
            "sooner for them, under Order beyond the horizon.",
            LEFT_OUT,
        )


def _warn_of_needs_with_no_offer(book: Book, plant: Plant, problems: Problems) -> None:
    """Warn of each material that runs short, and has no offer or none that comes in time."""
    offers = plant.offers
    in_force = offers.approved & (offers.valid_until >= 0) & (offers.valid_from < plant.days)
    offered = np.isin(np.arange(plant.shape[0]), offers.material[in_force])
    needed, supplied = plant.requirement.sum(axis=1), plant.lots_released.sum(axis=(1, 2))
    lacking = needed > supplied + plant.tolerance
    every, lead_times = np.arange(len(offers.material)), ("Lead time", WORKING_LEAD_TIME)
    wait = timing.release_day(plant, every, timing.due_day(plant, every, 0))
    in_time = np.isin(np.arange(plant.shape[0]), offers.material[in_force & (wait < plant.days)])
    remedy = "add its later requirements" if is_rolling(book) else "raise Days"
    for material in np.flatnonzero(lacking & offered & ~in_time).tolist():
        own = np.flatnonzero(in_force & (offers.material == material))
        fastest = int(own[wait[own].argmin()])
        problems.warn(
            offer_place(book, offers, fastest, lead_times[int(offers.in_working_days[fastest])]),
            f"{plant.materials.code[material]} runs short, and its fastest offer takes "
            f"{wait[fastest]:,} days, which is past the last day. No plan orders it. Check the "
            f"lead time, or {remedy}.",
            "Lead time past the last day",
        )
    for material in np.flatnonzero(lacking & ~offered).tolist():
        problems.warn(
            book.place("Materials", material, "Material"),
            f"{amount(needed[material])} of {plant.materials.code[material]} is needed, stock and "
            f"open orders give {amount(supplied[material])}, and nobody offers it. Add an "
            "approved, valid row to Offers.",
            "Needed material that nobody offers",
        )


def _warn_of_odd_prices(book: Book, plant: Plant, problems: Problems) -> None:
    """Warn of a price of nothing, and of one far from the material's other prices."""
    offers, price = plant.offers, np.full(len(plant.offers.sheet_offer), np.nan)
    price[offers.break_row] = offers.break_price / offers.batch_size[:, None]
    material, approved = offers.material[offers.sheet_offer], offers.approved[offers.sheet_offer]
    by_unit = book.table("Offers")["Batch price"].isna().to_numpy()

    def warn(row: int, finding: str) -> None:
        problems.warn(
            book.place("Offers", row, "Unit price" if by_unit[row] else "Batch price"),
            f"{plant.materials.code[material[row]]} costs {amount(price[row])} a unit "
            f"here{finding}. Check the price, the batch size and the unit.",
            "Odd price",
        )

    for row in np.flatnonzero(approved & (price == 0)).tolist():
        no_penalty = plant.tables.shortage_penalty[material[row]] == 0
        warn(
            row, ", and with a Shortage penalty of 0 no plan needs to buy it" if no_penalty else ""
        )
    priced = pd.Series(price)[approved & (price > 0)]
    for _, prices in priced.groupby(material[priced.index]):
        if prices.max() < ODD_PRICE_RATIO * prices.min():
            continue
        # Of two offers either may be the wrong one, so both are named.
        for row, own in prices.items():
            others = prices.drop(row)
            ratio = np.maximum(own / others, others / own)
            if (ratio >= ODD_PRICE_RATIO).mean() > 0.5:
                warn(row, f", and about {others.median():,.4g} in its other offers")


def _warn_of_penalty_below_price(book: Book, plant: Plant, problems: Problems) -> None:
    offers, penalty = plant.offers, plant.tables.shortage_penalty
    cheapest = plant.least_by_material(offers.unit_price, offers.approved)
    never_pays = np.isfinite(cheapest) & (penalty * plant.days < cheapest)
    for material in np.flatnonzero(never_pays & plant.requirement.any(axis=1)).tolist():
        problems.warn(
            book.place("Materials", material, "Shortage penalty"),
            f"being short of {plant.materials.code[material]} for the whole plan costs less than "
            f"buying it at {amount(cheapest[material])} a unit, so the cheapest plan never buys "
            "it. Raise the penalty.",
            "Shortage cheaper than buying",
        )


def _warn_of_odd_requirements(book: Book, plant: Plant, problems: Problems) -> None:
    """Warn of a row that needs far more of a material than its other rows do."""
    needs, is_forecast = plant.needs, plant.needs.forecast_row >= 0
    # A forecast is judged by its whole periods, and apart from firm needs.
    periods = replace(needs, day=np.zeros_like(needs.day))[is_forecast].merged()
    needs = needs[~is_forecast].joined(periods)
    kind, count = 2 * needs.material + (needs.forecast_row >= 0), 2 * plant.shape[0]
    others = np.bincount(kind, needs.quantity, count)[kind] - needs.quantity
    rows = np.bincount(kind[needs.quantity > 0], minlength=count)[kind]
    odd = (rows >= FEWEST_NEEDS) & (needs.quantity * (rows - 1) > ODD_NEED_RATIO * others)
    told = set()
    for entry in np.flatnonzero(odd).tolist():
        table, row = needs.origin(entry)
        place = book.place(table, row, "Batches" if table == "Production" else "Quantity")
        if place not in told:
            told.add(place)
            problems.warn(
                place,
                f"this row takes {amount(needs.quantity[entry])} of "
                f"{plant.materials.code[needs.material[entry]]}, and its other rows about "
                f"{others[entry] / (rows[entry] - 1):,.4g} each. Check the quantity and the unit.",
                "Odd requirement",
            )


def _warn_of_orders_too_big_to_store(book: Book, plant: Plant, problems: Problems) -> None:
    """Warn where the smallest order, less all that is needed, exceeds all the space."""
    offers, materials = plant.offers, plant.materials
    smallest = plant.least_by_material(
        plant.tables.min_batches * offers.batch_size, offers.approved
    )
    needed, room = plant.requirement.sum(axis=1), plant.tables.space.limit.max(axis=1).sum()
    for material in np.flatnonzero(np.isfinite(smallest) & (needed > 0)).tolist():
        if (smallest[material] - needed[material]) * materials.space[material] > room:
            problems.warn(
                book.place("Materials", material, "Space per unit"),
                f"the smallest order of {materials.code[material]} takes "
                f"{amount(smallest[material] * materials.space[material])} of space, and all "
                f"warehouses together hold {amount(room)}. No plan orders it. Check that Space "
                "per unit and Capacity are in one unit.",
                "Too big to store",
            )


def _warn_of_vast_trucks(book: Book, plant: Plant, problems: Problems) -> None:
    """Warn where Truck capacity is so large that a real load counts as rounding, and is free."""
    loads = plant.materials.space @ plant.requirement
    free = BLOCK_EXCESS_IGNORED * plant.tables.truck_capacity
    counts = (
        plant.tables.trucks.block_price.rate[MAIN + 1 :].any() and loads.any() and np.isfinite(free)
    )
    if counts and free >= FREE_LOAD_SHARE * loads[loads > 0].mean():
        problems.warn(
            book.setting_place("Truck capacity"),
            f"a truck this large makes any load up to {amount(float(f'{free:.3g}'))} count as "
            "empty, so it travels for nothing. For no limit, leave Truck capacity blank.",
        )


def _warn_of_repeated_open_orders(book: Book, problems: Problems) -> None:
    """Warn of identical open orders, as when today's list is pasted under yesterday's."""
    coming = book.table("Open orders")
    for row in np.flatnonzero(coming.duplicated() & coming["Reference"].notna()).tolist():
        problems.warn(
            book.place("Open orders", row, "Reference"),
            f"{coming['Reference'][row]} is there already with the same material, date and "
            "quantity, and both rows count. If it is one delivery, delete this row.",
            "Repeated open order",
        )


def _warn_of_idle_frozen_days(book: Book, plant: Plant, problems: Problems) -> None:
    """Warn where Frozen days leaves nothing to plan, and note where it freezes no plan."""
    place, frozen = book.setting_place("Frozen days"), counted(plant.frozen_days, "day")
    if plant.frozen_days >= plant.horizon:
        problems.warn(place, f"with {frozen} frozen, no day is left to plan. Enter fewer.")
    elif plant.frozen_days and plant.current is None:
        problems.note(
            place,
            f"the workbook holds no plan, so nothing is ordered or trucked in the {frozen} that "
            "this freezes. For a first plan, enter 0.",
        )
