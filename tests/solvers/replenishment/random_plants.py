"""Small random plants with random rules, alone and combined. The whole MILP solves them at once."""

from functools import cache
from unittest.mock import patch

import numpy as np

from solvers.core.book import Book
from tests.solvers.replenishment.plants import MODEL, START, day, prepared

PLANT_RULES = (
    "minimum batches",
    "maximum batches",
    "order cost",
    "validity",
    "approved",
    "safety stock",
    "safety days",
    "release days",
    "blocked stock",
    "quarantine",
    "expiry",
    "store in",
    "main receives",
    "transfer multiple",
    "truck capacity",
    "most trucks",
    "capacity",
    "working days",
    "closed days",
    "ship ahead",
    "locked",
    "frozen days",
)
TERMS = (
    "supplier order cost",
    "price breaks",
    "currency",
    "working lead time",
    "most per week",
    "minimum order value",
    "freight",
    "containers",
    "order days",
    "supplier capacity",
    "shutdown",
    "budget",
    "carrying",
    "shelf life",
    "maximum stock",
)
RULES = PLANT_RULES + TERMS


def rules_of(seed):
    """Even seeds take each rule alone in turn. Odd ones combine about a third of the plant's rules,
    and every second one also of the terms."""
    if seed % 2 == 0:
        return {RULES[seed // 2 % len(RULES)]}
    drawn = {rule for rule, draw in zip(RULES, _draws(seed), strict=True) if draw < 0.35}
    return drawn if seed % 4 == 3 else drawn - set(TERMS)


def random_book(seed, rules=None, unit=1.0):
    """With "locked" or "frozen days", no plan may exist. `unit` multiplies every quantity and
    leaves every cost as it is."""
    maker = _Maker(seed, rules_of(seed) if rules is None else set(rules), unit)
    return Book.from_rows(MODEL.schema, maker.settings(), maker.tables())


def random_plant(seed, rules=None, unit=1.0):
    return prepared(random_book(seed, rules, unit))


def random_rolling_plant(seed, rules=None):
    """The same plant with no deviations, and a horizon that ends before its requirements do. Every
    third has one more, so late that the days to cost end before it. Every fifth has a Service level
    in place of its penalties."""
    book, random = random_book(seed, rules), np.random.default_rng([seed, 2])
    if seed % 5 == 4:
        materials = book.frames["Materials"].drop(columns="Shortage penalty")
        book = book.changed({"Service level": 0.98}, {"Materials": materials})
    days = book.setting("Days")
    plant = prepared(book.changed({"Planning": "rolling", "Days": days - random.integers(1, 3)}))
    if seed % 3:
        return plant
    late = [
        {"Date": day(days + 1), "Material": code, "Quantity": random.integers(5, 60)}
        for code in plant.materials.code
    ]
    needs = [*book.frames["Requirements"].to_dict("records"), *late]
    book = book.changed({"Planning": "rolling", "Days": plant.horizon}, {"Requirements": needs})
    # A real tail is a month at least, which no MILP solves at once.
    with patch("solvers.models.replenishment.prepare.plant.days_to_cost", return_value=days):
        return prepared(book)


@cache
def plants_of_every_rule():
    return tuple(random_plant(seed) for seed in range(2 * len(RULES)))


def _draws(seed):
    return np.random.default_rng([seed, 1]).random(len(RULES))


class _Maker:
    def __init__(self, seed, rules, unit):
        assert rules <= set(RULES)
        self.random, self.rules, self.unit = np.random.default_rng(seed), rules, unit
        self.days = self.whole(4, 7) + 3 * bool(rules & {"most per week", "supplier capacity"})
        self.materials = ["Flour", "Sugar"][: self.whole(1, 2)]
        trucked = rules & {"transfer multiple", "truck capacity", "most trucks", "ship ahead"}
        self.supports = ["Barn", "Shed"][: self.whole(1 if trucked else 0, 2)]
        self.warehouses = ["Bakery", *self.supports]

    def whole(self, least, most):
        return int(self.random.integers(least, most + 1))

    def pick(self, *choices):
        return choices[self.whole(0, len(choices) - 1)]

    def quantity(self, least, most):
        return self.whole(least, most) * self.unit

    def date(self):
        return day(self.whole(0, self.days - 1))

    def under(self, rule, cells, chance=0.75):
        """The cells, if the plant has the rule and this row happens to use it."""
        return cells if self.random.random() < chance and rule in self.rules else {}

    def term(self, rule, cells, chance=0.75):
        """As `under`, but it draws nothing for a plant without the rule."""
        return self.under(rule, cells(), chance) if rule in self.rules else {}

    def settings(self):
        return {
            "Start date": START,
            "Days": self.days,
            "Safety stock factor": self.pick(0.02, 0.3),
            **self.under("truck capacity", {"Truck capacity": self.quantity(10, 40)}, 1),
            **self.under("safety days", {"Safety days": self.whole(1, 2)}, 1),
            **self.under(
                "working days", {"Working days": self.pick("Mon-Thu", "Mon, Wed, Fri")}, 1
            ),
            **self.under("ship ahead", {"Ship ahead of stock": True}, 1),
            **self.under("frozen days", {"Frozen days": self.whole(1, 2)}, 1),
            **self.term("carrying", lambda: {"Carrying rate": self.pick(0.2, 20)}),
        }

    def tables(self):
        offers = [
            self.offer(m, s) for m in self.materials for s in ["Mill", "Farm"][: self.pick(1, 2)]
        ]
        sites = [None, "Mill", *self.warehouses]
        closed = [{"Date": self.date(), "Site": self.pick(*sites)} for _ in range(2)]
        planned = bool(self.rules & {"locked", "frozen days"})
        return {
            "Materials": [self.material(code) for code in self.materials],
            "Warehouses": [self.warehouse(name) for name in self.warehouses],
            "Offers": [row for offer in offers for row in self.price_breaks(offer)],
            "Requirements": [
                {"Date": self.date(), "Material": code, "Quantity": self.quantity(5, 30)}
                for code in self.materials * self.whole(2, 3)
            ],
            "Stock": [self.stock() for _ in range(self.whole(1, 3))],
            "Open orders": [
                {**self.lot(), "Arrival date": self.date()} for _ in range(self.whole(0, 2))
            ],
            "Closed days": closed * ("closed days" in self.rules) + self.shutdown(),
            "Orders": [self.order(self.pick(*offers)) for _ in range(planned * self.whole(1, 2))],
            "Transfers": [self.transfer() for _ in self.supports[: planned * self.whole(0, 1)]],
            "Supplier terms": [
                self.supplier(name) for name in sorted({o["Supplier"] for o in offers})
            ],
            "Exchange rates": [{"Currency": "USD", "Rate": 0.8}],
            "Budget": [self.span() for _ in range(2 * ("budget" in self.rules))],
        }

    def supplier(self, name):
        def freight():
            return {
                "Freight": self.whole(10, 60),
                "Free freight from": self.pick(None, 50, 90, 150),
            }

        def containers():
            return {"Container size": self.quantity(15, 50), "Container cost": self.whole(10, 50)}

        return {
            "Supplier": name,
            **self.term("currency", lambda: {"Currency": "USD"}),
            **self.term("supplier order cost", lambda: {"Order cost": self.whole(5, 60)}),
            **self.term(
                "minimum order value", lambda: {"Minimum order value": self.whole(30, 140)}
            ),
            **self.term("freight", freight),
            **self.term("containers", containers),
            **self.term(
                "order days", lambda: {"Order days": self.pick("Mon, Thu", "Wed", "Mon-Tue")}
            ),
            **self.term(
                "supplier capacity", lambda: {"Most space per week": self.quantity(20, 70)}
            ),
        }

    def shutdown(self):
        if "shutdown" not in self.rules:
            return []
        first = self.whole(1, 3)
        return [{"Date": day(first + more), "Site": "Mill", "Ships": False} for more in (0, 1)]

    def span(self):
        first = self.whole(-1, 3)
        return {
            "From": day(first),
            "To": day(first + self.whole(1, 4)),
            "Amount": self.whole(30, 150),
        }

    def price_breaks(self, offer):
        rows, size = [offer], offer["Batch size"]
        for _ in range(self.whole(0, 2) if "price breaks" in self.rules else 0):
            begins = rows[-1].get("From quantity", size) + size * self.pick(0.5, 1, 2)
            price = rows[-1]["Batch price"] * self.pick(0.6, 0.8, 0.9, 0.95, 1.1)
            rows.append({**offer, "From quantity": begins, "Batch price": price})
        return rows

    def material(self, code):
        return {
            "Material": code,
            "Shortage penalty": self.whole(2, 20) / self.unit,
            "Space per unit": self.pick(1, 1, 0.5, 2),
            **self.under("safety stock", {"Safety stock": self.quantity(5, 25)}),
            **self.under("release days", {"Release days": self.whole(1, 2)}),
            **self.under("store in", {"Store in": self.pick(*(self.supports or ["Bakery"]))}),
            **self.under("transfer multiple", {"Transfer multiple": self.quantity(4, 12)}),
            **self.term("carrying", lambda: {"Holding cost": self.pick(0.1, 0.5) / self.unit}),
            **self.term("shelf life", lambda: {"Shelf life": self.whole(2, 3)}),
            **self.term("maximum stock", lambda: {"Maximum stock": self.quantity(10, 40)}),
        }

    def warehouse(self, name):
        row = {
            "Warehouse": name,
            "Holding cost": self.pick(0.1, 0.25, 0.5, 1) / self.unit,
            "Overflow cost": self.whole(0, 3) / self.unit,
            **self.under("capacity", {"Capacity": self.quantity(10, 50)}),
        }
        if name == "Bakery":
            direct = self.under("main receives", {"Receives deliveries": True}, 1)
            return {**row, "Role": "main", **direct}
        return {
            **row,
            "Role": "support",
            "Truck cost": self.whole(5, 40),
            "Shortage factor": self.pick(0.1, 0.5, 1),
            **self.under("most trucks", {"Most trucks a day": self.pick(0, 1, 1, 2)}),
        }

    def offer(self, material, supplier):
        size, first = self.pick(5, 8, 12, 17.3, 20), self.whole(0, 2)
        valid = {"Valid from": day(first), "Valid until": day(first + self.whole(0, 3))}
        lead_time = "Lead time (working days)" if "working lead time" in self.rules else "Lead time"
        return {
            "Material": material,
            "Supplier": supplier,
            "Batch size": size * self.unit,
            "Batch price": round(size * self.pick(1, 1.5, 2, 3)),
            lead_time: self.whole(0, 2),
            **self.under("minimum batches", {"Minimum batches": self.whole(2, 3)}),
            **self.under("maximum batches", {"Maximum batches": self.whole(3, 4)}),
            **self.under("order cost", {"Order cost": self.whole(5, 40)}),
            **self.under("validity", valid),
            **self.under("approved", {"Approved": False}, 0.4),
            **self.term("currency", lambda: {"Currency": "USD"}),
            **self.term("most per week", lambda: {"Most per week": size * self.quantity(3, 4)}),
        }

    def lot(self):
        return {
            "Material": self.pick(*self.materials),
            "Warehouse": self.pick(*self.warehouses),
            "Quantity": self.quantity(3, 25),
            **self.under("expiry", {"Expiry date": day(self.whole(0, self.days))}),
        }

    def stock(self):
        wait = self.pick({"Status": "quarantine"}, {"Available from": self.date()})
        blocked = self.under("blocked stock", {"Status": "blocked"}, 0.5)
        return {**self.lot(), **(blocked or self.under("quarantine", wait))}

    def order(self, offer):
        return {
            "Order date": day(self.whole(0, 2)),
            "Material": offer["Material"],
            "Supplier": offer["Supplier"],
            "Warehouse": self.pick(*(self.supports or ["Bakery"])),
            "Batches": self.whole(1, 3),
            **self.under("locked", {"Locked": True}),
        }

    def transfer(self):
        return {
            "Date": day(self.whole(1, self.days - 1)),
            "From": self.pick(*self.supports),
            "Material": self.pick(*self.materials),
            "Quantity": self.quantity(3, 20),
            **self.under("locked", {"Locked": True}),
        }
