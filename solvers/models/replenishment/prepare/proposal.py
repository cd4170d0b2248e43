"""The warehouses, suppliers, currencies and materials that a plant's exports name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from solvers.core.book import Book
from solvers.core.currency import currency_code
from solvers.core.plant_setup import Proposal, ProposedRow
from solvers.models.replenishment.schema.master_data import CURRENCY

ONLY_WAREHOUSE = "Main"
_RECEIVES = "Receives deliveries"
_NAMING_MATERIALS = ("Stock", "Requirements", "Offers", "Open orders")
"""The likeliest to be in a material's own unit come first."""


def propose(book: Book) -> Proposal:
    offers = book.table("Offers")
    offers["Currency"] = offers["Currency"].map(currency_code, na_action="ignore")
    sold_in = _by_frequency(offers["Currency"])
    rates = book.table("Exchange rates")
    converted = rates["Currency"][rates["Rate"].fillna(1) != 1].dropna().map(currency_code)
    # A blank means the home currency, so where most are blank, none that is named is that.
    likely = _commonest(offers["Currency"][~offers["Currency"].isin(converted)].fillna(""))
    likely = _currency_of_costs(book) or likely
    home = currency_code(book.setting("Currency") or likely or "")
    charged_in = map(currency_code, book.table("Supplier terms")["Currency"].dropna())
    foreign = sorted({*sold_in, *charged_in} - {home})
    rows: dict[str, Sequence[ProposedRow]] = {
        "Materials": _materials(book),
        "Warehouses": _warehouses(book),
        "Exchange rates": [{"Currency": code} for code in foreign],
        "Supplier terms": _suppliers(book, offers),
    }
    return Proposal({"Currency": likely} if likely else {}, rows, followed=(_RECEIVES,))


def _currency_of_costs(book: Book) -> str | None:
    """The commonest currency in the item master, which values stock in home money."""
    known = book.schema.table("Offers").erp.headers["Currency"]
    values = _own_column(book, "Materials", (CURRENCY.name, *CURRENCY.aliases, *known))
    return None if values is None else _commonest(values.map(currency_code))


def _by_frequency(values: pd.Series) -> list[str]:
    return [value for value, _ in Counter(values.dropna()).most_common()]


def _commonest(values: pd.Series) -> str | None:
    return next(iter(_by_frequency(values)), None)


def _warehouses(book: Book) -> list[ProposedRow]:
    """One for each storage location. The one that most rows name is proposed as the main one.

    Deliveries go where the open orders go, or else to the main one.
    """
    named = pd.concat([book.table(name)["Warehouse"] for name in ("Stock", "Open orders")])
    listed = book.table("Warehouses")
    codes = _by_frequency(named) or listed["Warehouse"].dropna().tolist() or [ONLY_WAREHOUSE]
    mains = listed["Warehouse"][listed["Role"] == "main"]
    main = next((code for code in mains if code in codes), codes[0])
    receiving = set(book.table("Open orders")["Warehouse"].dropna()) or {main}
    # A blank of the planner's stays, unless a second warehouse would turn its yes into a no.
    blank = set(listed["Warehouse"][listed[_RECEIVES].isna()])
    stays = set() if len(listed) == 1 and len({*blank, *codes}) > 1 else blank
    return [
        {
            "Warehouse": code,
            "Role": "main" if code == main else "support",
            _RECEIVES: None if code in stays else code in receiving,
        }
        for code in codes
    ]


def _suppliers(book: Book, offers: pd.DataFrame) -> list[ProposedRow]:
    """One for each supplier with an offer, with its name and its commonest currency."""
    offers["Name"] = _supplier_names(book)
    return [
        {
            "Supplier": code,
            "Name": _commonest(rows["Name"]),
            "Currency": _commonest(rows["Currency"]),
        }
        for code, rows in offers.groupby("Supplier")
    ]


def _supplier_names(book: Book) -> pd.Series | None:
    """The column of Offers that names each supplier beside its code, if the export has one."""
    return _own_column(book, "Offers", book.schema.table("Supplier terms").erp.headers["Name"])


def _own_column(book: Book, table: str, headers: Sequence[str]) -> pd.Series | None:
    """The filled cells of the table's first undeclared column with one of these headers."""
    known = {text.casefold() for text in headers}
    extras = book.extras.get(table, pd.DataFrame())
    return next(
        (extras[name].dropna().map(str) for name in extras if name.casefold() in known), None
    )


def _materials(book: Book) -> list[ProposedRow]:
    """One for each material that is stocked, needed or bought, for a plant with no item master."""
    recipes = book.table("Recipes")
    bought = recipes[~recipes["Material"].isin(recipes["Product"])]
    rows = pd.concat(
        [each[["Material", "Unit"]] for each in (*map(book.table, _NAMING_MATERIALS), bought)]
    )
    units = rows.groupby("Material")["Unit"].first()
    return [{"Material": code, "Unit": None if pd.isna(u) else u} for code, u in units.items()]
