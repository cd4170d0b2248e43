"""The suppliers, and the rates at which their money is converted."""

from __future__ import annotations

from collections import Counter

import numpy as np

from solvers.core.book import Book
from solvers.core.currency import currency_code
from solvers.core.problems import Problems
from solvers.core.schema import Kind
from solvers.models.common.frames import positions, texts
from solvers.models.replenishment.problem.offers import Offers, Suppliers
from solvers.models.replenishment.schema.suppliers import EXCHANGE_RATES, SUPPLIER_TERMS

TERMS, RATES = SUPPLIER_TERMS.name, EXCHANGE_RATES.name


class ExchangeRates:
    def __init__(self, book: Book, problems: Problems) -> None:
        self._book, self._problems = book, problems
        self.home = currency_code(book.setting("Currency") or "")
        """Where neither the setting nor a rate is given, it is the commonest one in Offers."""
        sheet, self._rates = book.table(RATES), dict[str, float]()
        for row, (name, rate) in enumerate(zip(sheet["Currency"], sheet["Rate"], strict=True)):
            code = currency_code(name)
            if self._rates.setdefault(code, 1.0 if code == self.home else rate) != rate:
                problems.error(
                    book.place(RATES, row, "Rate"),
                    f"{code} is the home currency, so its rate is 1. Correct this row or the "
                    "setting Currency."
                    if code == self.home
                    else f"{code} has another rate above. Delete one of the rows.",
                    "Two rates",
                )
        named = Counter(map(currency_code, book.table("Offers")["Currency"].dropna()))
        if not self.home and not self._rates and named:
            self.home = named.most_common(1)[0][0]

    def of_rows(self, table: str) -> tuple[np.ndarray, np.ndarray]:
        """Each row's currency and its rate. Reports a rate that is missing, which counts as 1."""
        names = texts(self._book.table(table)["Currency"])
        codes = np.array([currency_code(name or self.home) for name in names], object)
        for row, code in enumerate(codes):
            if code != self.home and code not in self._rates:
                self._report_missing(table, row, code)
        return codes, np.array([self._rates.get(code, 1.0) for code in codes], float)

    def _report_missing(self, table: str, row: int, code: str) -> None:
        """An error where the workbook has a sheet of rates, and a warning where it has none."""
        place = self._book.place(table, row, "Currency")
        if RATES in self._book.frames:
            or_home = "" if self.home else ", or enter it as the setting Currency"
            message = f"{code} has no rate. Add it to {RATES}{or_home}."
            self._problems.error(place, message, "No exchange rate")
        else:
            self._problems.warn(
                place,
                f"this row is in {code} and others are in {self.home or 'the home currency'}, but "
                f"amounts are read as they stand. Give its rate in a sheet {RATES}.",
                "Another currency",
            )


def read_suppliers(
    book: Book, offers: Offers, rates: ExchangeRates, problems: Problems
) -> Suppliers:
    """Each supplier that has an offer, with its row of Supplier terms."""
    sheet, codes = book.table(TERMS), np.unique(offers.supplier)
    for row in np.flatnonzero(~sheet["Supplier"].isin(codes)).tolist():
        problems.warn(
            book.place(TERMS, row, "Supplier"),
            f"{sheet['Supplier'][row]} has no row in Offers, so its terms never apply. Check the "
            "spelling.",
            "Terms of a supplier with no offer",
        )
    firsts = sheet["Supplier"].drop_duplicates()
    rows = np.append(firsts.index, -1).astype(np.int64)[positions(codes, firsts.tolist())]
    currency, rate = rates.of_rows(TERMS)
    suppliers = Suppliers(
        code=codes,
        name=np.append(texts(sheet["Name"]), [None])[rows],
        row=rows,
        currency=np.append(currency, [rates.home]).astype(object)[rows],
        rate=np.append(rate, 1.0)[rows],
    )
    _warn_of_blank_currencies(book, offers, suppliers, problems)
    return suppliers


def _warn_of_blank_currencies(
    book: Book, offers: Offers, suppliers: Suppliers, problems: Problems
) -> None:
    """Warn where a blank makes a supplier's offers and its terms differ in currency."""
    sheet, seller = book.table(TERMS), offers.seller
    money = [each.name for each in book.schema.table(TERMS).columns if each.kind is Kind.MONEY]
    has_money, told = (sheet[money] > 0).any(axis=1), set()
    is_blank = book.table("Offers")["Currency"].isna().to_numpy()[offers.row]
    differ = (suppliers.row[seller] >= 0) & (offers.currency != suppliers.currency[seller])
    for offer in np.flatnonzero(differ).tolist():
        row, name = int(suppliers.row[seller[offer]]), offers.supplier[offer]
        if is_blank[offer]:
            place = book.place("Offers", int(offers.row[offer]), "Currency")
            other = f"its terms are in {suppliers.currency[seller[offer]]}"
        elif has_money[row] and sheet["Currency"].isna()[row]:
            place, other = (
                book.place(TERMS, row, "Currency"),
                f"it sells in {offers.currency[offer]}",
            )
        else:
            continue
        if place not in told:
            told.add(place)
            problems.warn(
                place,
                f"this row of {name} has no Currency, so it is read in home money, although "
                f"{other}. Enter its currency.",
                "Blank currency",
            )
