"""What tells ERP lists apart that have much the same columns: an item, a date and a quantity."""

from __future__ import annotations

from solvers.models.replenishment.schema.erp_headers import Names, names

TITLES: dict[str, Names] = {
    "Materials": names("Product template; Product variants; MM60; Materialverzeichnis"),
    "Offers": names(
        "Purchase prices; Price list lines; Supplier pricelist; Vendor pricelist; Item price",
        "Supplierinfo; Einkaufspreise",
    ),
    "Stock": names(
        "Item ledger entries; Artikelposten; Quants; Stock balance; Bin contents; Lagerbestand"
    ),
    "Open orders": names("Purchase lines; Einkaufszeilen; Bestellungen"),
    "Recipes": names("Production BOM; BOM components; Stückliste"),
    "Production": names(
        "Prod. order lines; Production orders; Manufacturing orders; Work orders; FA-Zeilen",
        "Fertigungsaufträge",
    ),
    "Requirements": names(
        "Prod. order comp. lines; Prod. order components; Prod. order component lines",
        "Production order components; Planning components; FA-Komponenten; FA-Komponentenzeilen",
        "Stock moves; Lagerbuchungen; Lagerbewegungen; Reservations; Reservierungen",
    ),
    "Receipts": names(
        "Purchase receipts; Purch. receipt lines; Posted purchase receipt lines; PO history",
        "Purchase order history; Wareneingänge; Bestellentwicklung; Einkaufslieferzeilen",
    ),
    "Usage": names("Consumption; Material usage; Verbrauch; Materialverbrauch"),
}
"""The names under which ERP systems save each table's list."""

SIGNS: dict[str, tuple[Names, ...]] = {
    "Stock": (names("Entry type; Remaining quantity"), names("Postenart; Restmenge")),
    "Production": (names("Finished quantity"), names("Fertig gestellte Menge")),
    "Requirements": (
        names("Expected quantity; Quantity per"),
        names("Expected quantity; Prod. order no."),
        names("Erwartete Menge; Komponentenmenge"),
        names("Erwartete Menge; FA-Nr."),
        names("Demand; Source location"),
        names("Bedarf; Quelllagerort"),
        *zip(names("To consume; Requirement date; Requirements date; Need date; Bedarfstermin")),
    ),
}
"""Headers that stand together in no other table's list."""
