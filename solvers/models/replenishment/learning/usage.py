"""The sheet Usage: each material's error in use, from its own days and the whole plant's."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import ASSUMED, Problems
from solvers.core.wording import counted
from solvers.models.common.frames import day_numbers, numbers, positions
from solvers.models.replenishment.learning.pooling import fit, ratio, recency
from solvers.models.replenishment.learning.row_checks import RowChecks
from solvers.models.replenishment.prepare.uncertainty import read_demand_deviation
from solvers.models.replenishment.problem.normal import use_factor
from solvers.models.replenishment.problem.plant import Plant, Use
from solvers.models.replenishment.problem.quantiles import CHANCES, Quantiles

COLUMN = "Demand deviation"
MOST_TIMES_PLANNED = 20
"""A plan or a use that is so many times the largest of the other is more likely in another unit."""
LARGE_DAY, MOST_TIMES_LARGE = 0.9, 2
"""No day weighs more than so many times that quantile of its material's days."""
MOST_FACTOR = 5
"""Far more than a small plan counts as so many times that plan, and with that much more weight."""
MOST_PERSISTENCE = 0.95
LENT_PAIRS = 50
"""The plant's correlation of successive errors counts as so many pairs of a material's own."""
NO_ERROR = 0.01
"""Where use is booked as planned, what is left of an error comes from the estimate alone."""


def read_use(book: Book, plant: Plant, is_bought: np.ndarray, problems: Problems) -> Use:
    """By its typed deviation where a material has one, and otherwise by the sheet. The others are
    intermediates: what their stock does not cover is made, so they are never short."""
    deviation = read_demand_deviation(book) * is_bought
    none = np.zeros(len(deviation))
    typed = Use(Quantiles.normal(1, deviation), deviation, *use_factor(deviation), none, none, none)
    if not len(book.frames.get("Usage", ())):
        return typed
    if book.setting(COLUMN):  # An export writes 0 for a blank, so that is not a typed value.
        problems.warn(
            book.setting_place(COLUMN),
            f"this {COLUMN} counts for all materials, so nothing is learned from Usage. Clear it "
            "to plan by what was really used.",
        )
        return typed
    if not len(days := _planned_days(book, plant, problems)):
        return typed
    learned = _learned_use(days, len(deviation))
    is_blank = book.table("Materials")[COLUMN].isna().to_numpy() & is_bought
    _list_assumptions(book, plant, learned, days, is_blank, problems)
    return Use(
        Quantiles(np.where(is_blank[:, None], learned.factor.table, typed.factor.table)),
        *(np.where(is_blank, *both) for both in zip(learned[1:], typed[1:], strict=True)),
    )


def _planned_days(book: Book, plant: Plant, problems: Problems) -> pd.DataFrame:
    """For each `material` and `day` with a plan, in that order: `planned`, `used` and `rows`.

    Use with nothing planned joins the nearest such day, so that mere slips of a day cancel out.
    """
    sheet = book.table("Usage")
    rows = pd.DataFrame(
        {
            "material": positions(sheet["Material"], plant.materials.code.tolist()),
            "day": day_numbers(sheet["Date"], plant.start),
            "planned": numbers(sheet["Planned"], 0),
            "used": numbers(sheet["Used"], 0),
            "rows": 1,
        }
    )
    checks = RowChecks(book, "Usage", problems, np.ones(len(sheet), bool))
    material, day, planned, used = (rows[name].to_numpy() for name in rows.columns[:4])
    checks.needless(material < 0, "Material", "whose Material is not in Materials")
    checks.needless(day >= 0, "Date", "dated on or after Start date")
    # Some systems list every issue with a minus sign. Among positive ones, a negative is a return.
    planned, used = (each * _usual_sign(each[checks.kept]) for each in (planned, used))
    rows = rows.assign(planned=planned, used=used)
    checks.impossible(planned < 0, "Planned", "Planned is below 0", "Negative plan")
    if sheet["Planned"].notna().all():  # Otherwise plans and use have rows of their own.
        checks.needless(sheet["Used"].isna().to_numpy(), "Used", "with no figure under Used")

    def of_material(amounts: np.ndarray, how: str) -> np.ndarray:
        counting = pd.Series(amounts).where(checks.kept & (amounts > 0))
        return counting.groupby(material).transform(how).fillna(0).to_numpy()

    usual = np.maximum(of_material(used, "max"), of_material(planned, "median"))
    fault = f"Planned is over {MOST_TIMES_PLANNED} times the most that was used of the material"
    checks.impossible(planned > MOST_TIMES_PLANNED * usual, "Planned", fault, "Unlikely plan")
    largest = of_material(planned, "max")
    checks.needless(largest == 0, "Planned", "of materials for which nothing was ever planned")
    fault = f"Used is over {MOST_TIMES_PLANNED} times the most that was planned for the material"
    checks.impossible(np.abs(used) > MOST_TIMES_PLANNED * largest, "Used", fault, "Unlikely use")

    rows = rows[checks.kept].sort_values("day")
    plans = rows.loc[rows["planned"] > 0, ["material", "day"]].assign(nearest=lambda f: f["day"])
    rows = pd.merge_asof(rows, plans, on="day", by="material", direction="nearest").dropna()
    days = rows.groupby(["material", "nearest"])[["planned", "used", "rows"]].sum()
    return days.rename_axis(["material", "day"]).reset_index()


def _usual_sign(amounts: np.ndarray) -> int:
    """By the count of rows, so that one huge figure cannot turn the others round."""
    return -1 if np.sign(amounts).sum() < 0 else 1


def _learned_use(days: pd.DataFrame, materials: int) -> Use:
    """For every material. Days count by their size, so the mean is about all use over all plans."""
    material, day = days["material"].to_numpy(), days["day"].to_numpy()
    used = days["used"].clip(lower=0)
    size = np.maximum(days["planned"], used / MOST_FACTOR)
    large = size.groupby(material).transform("quantile", LARGE_DAY, "lower")
    weight = size.clip(upper=MOST_TIMES_LARGE * large)
    weights = (weight / weight.groupby(material).transform("mean")).to_numpy() * recency(day)
    found = fit((used / size).to_numpy() - 1, weights, material, [np.zeros(materials, np.int64)])
    is_off = np.sqrt(found.quantiles**2 @ CHANCES) > NO_ERROR
    factor = Quantiles(np.maximum(1 + found.quantiles * is_off[:, None], 0))
    mean, deviation = np.where(is_off, factor.mean, 1.0), factor.deviation * is_off
    skewness = ratio((factor.table - mean[:, None]) ** 3 @ CHANCES, deviation**3)
    persistence = _persistence(found.residuals, material, day, materials)
    return Use(factor, deviation, mean, deviation**2, skewness, persistence, found.doubt * is_off)


def _persistence(
    residuals: np.ndarray, material: np.ndarray, day: np.ndarray, materials: int
) -> np.ndarray:
    """[material]: the correlation of one day's error with the next calendar day's."""
    follows, errors = material[1:] == material[:-1], np.clip(residuals, -3, 3)

    def total(amounts: np.ndarray) -> np.ndarray:
        return np.bincount(material[1:], amounts * follows, materials)

    pairs, products = total(np.ones(len(follows))), total(errors[1:] * errors[:-1])
    squares, gaps = total(errors[1:] ** 2 + errors[:-1] ** 2) / 2, total(np.diff(day))
    usual = products.sum() / (squares.sum() + LENT_PAIRS)
    correlation = (products + LENT_PAIRS * usual) / (squares + LENT_PAIRS)
    # A correlation that chance could give would grow large once it is spread over the gap's days.
    correlation *= correlation > 2 / np.sqrt(pairs + LENT_PAIRS) * (usual**2 * pairs.sum() < 4)
    gap = (gaps + max(ratio(gaps.sum(), pairs.sum()), 1)) / (pairs + 1)
    return np.asarray(np.minimum(np.maximum(correlation, 0) ** (1 / gap), MOST_PERSISTENCE))


def _list_assumptions(
    book: Book, plant: Plant, use: Use, days: pd.DataFrame, is_blank: np.ndarray, problems: Problems
) -> None:
    """Note what was learned of each material that is needed, and where a typed value wins."""
    own = np.bincount(days["material"], days["rows"], len(is_blank)).astype(int)
    everywhere = f"the plant's {counted(own.sum(), 'row')}"
    for row in np.flatnonzero(is_blank & plant.requirement.any(axis=1)).tolist():
        source = f"its {counted(own[row], 'row')}" if own[row] else everywhere
        lasts = " Its errors tend to last for several days." * bool(use.persistence[row] > 0.5)
        problems.note(
            book.place("Materials", row, COLUMN),
            f"going by {source} in Usage, a day's use of {plant.materials.code[row]} is "
            f"{use.mean[row]:.0%} of its requirement on average, with a deviation of "
            f"{use.deviation[row]:.0%}.{lasts}",
            ASSUMED,
        )
    if len(typed := np.flatnonzero(book.table("Materials")[COLUMN].notna() & (own > 0))):
        problems.note(
            book.place("Materials", int(typed[0]), COLUMN),
            f"a typed {COLUMN} counts in place of Usage for {counted(len(typed), 'material')}. "
            "Clear it to plan by what was really used.",
        )
