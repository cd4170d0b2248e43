"""The list headers of SAP, Business Central, Odoo and ERPNext, in English and German.

Each list is ranked, with the best first. An alias that an ERP system also uses for something else,
such as Item for a line's number, is listed again, late, so that it gives way.
"""

from __future__ import annotations

from solvers.core.schema import Beside, Ranking

Names = tuple[str, ...]


def names(*parts: str | Names) -> Names:
    """The parts as one list. A text holds names that are separated by semicolons."""
    lists = (part.split("; ") if isinstance(part, str) else part for part in parts)
    return tuple(name for each in lists for name in each)


def _of_german_order_lines(*fields: str) -> Names:
    """Odoo's headers for these fields, under each name that it has had for an order's lines."""
    lines = names("Auftragspositionen; Auftragszeilen; Bestellpositionen; Bestellzeilen")
    return tuple(f"{each}/{field}" for field in fields for each in lines)


_MATERIAL_CODE = names(
    "Materialnummer; Materialnr.; Artikelnr.; Artikelnummer; Artikel-Code; Internal Reference",
    "Interne Referenz; Item number; Item no; Item; Artikel; MATNR",
)
_MATERIAL = names(
    _MATERIAL_CODE,
    "Product/Internal Reference; Product code; Product variant; Produktvariante; Product; Produkt",
    "Product template; Produktvorlage",
)
_COMPONENT = names(
    "Component; Component number; BOM component; Komponente; Komponentennummer; Komponentennr.",
    "Stücklistenkomponente; BoM Lines/Component/Internal Reference; BoM Lines/Component",
    "Stücklistenzeilen/Komponente; Item Code (Items); Item Code (BOM Item); IDNRK",
)
_BASE_UNIT = names(
    "Base unit of measure; Base unit; Base UoM; BUn; Basismengeneinheit; Basis-ME; BME",
    "Basiseinheit; Basiseinheitencode; Default unit of measure; Standardmaßeinheit; Stock UOM",
    "Lagermaßeinheit",
)
_ROW_UNIT = names(
    "Unit of measure code; Einheitencode; Unit of measure; UoM; Product unit of measure",
    "Mengeneinheit; Maßeinheit; Einheit; ME; Un",
    "Unit of entry; EUn; Entry UoM; Erfassungsmengeneinheit; Erfassungs-ME; EME; Mengeneinh.",
    "Einh.; MEh; U/M; ERFME; MEINS",
    _BASE_UNIT,
)
_ORDER_UNIT = names(
    "Order unit; OUn; Order UoM; Bestellmengeneinheit; Bestell-ME; Bestelleinheit; Purchase unit",
    "Purchase UoM; Purchase unit of measure; Purch. unit of measure; Einkaufseinheitencode",
    "Order Lines/Unit of Measure; UOM (Items); BSTME",
    _of_german_order_lines("Maßeinheit", "Einheit"),
    _ROW_UNIT,
)
_WAREHOUSE = names(
    "SLoc; Stor. loc.; Stor. location; Storage loc.; Lagerort; LOrt; LGORT",
    "Location code; Lagerortcode; Warehouse (Items); Target Warehouse (Items); Target warehouse",
    "Accepted Warehouse (Items); Set target warehouse; Lager; Lagerhaus; Standort",
)
_SUPPLIER = names(
    "Vendor no.; Vendor number; Vendor ID; Supplier no.; Supplier number; Supplier ID",
    "Buy-from Vendor No.; Lieferant; Lieferantennummer; Lieferantennr.; Kreditor; Kreditorennr.",
    "Kreditorennummer; Eink. von Kred.-Nr.; Vendor/supplying plant; Supplier/supplying plant",
    "Lieferant/Lieferwerk; LIFNR",
)
_SUPPLIER_NAME = names(
    "Supplier name; Vendor name; Name of supplier; Name of vendor; Buy-from Vendor Name",
    "Lieferantenname; Name des Lieferanten; Kreditorenname",
)
_CURRENCY = names("Crcy; Währg; Währungscode; Currency key; Währungsschlüssel")
_EXPIRY = names(
    "SLED/BBD; SLED; BBD; Shelf life exp. date; Shelf life expiration date; Best before date",
    "Verfallsdatum/MHD; Verfallsdatum; Verfalldatum; MHD; Mindesthaltbarkeitsdatum; Ablaufdatum",
    "Haltbarkeitsdatum; Lot/Serial Number/Expiration Date; VFDAT",
)
_VALIDITY = {
    "Valid from": names(
        "Gültig ab; Gültig von; Starting date; Start date; Startdatum", "DATUV; DATAB"
    ),
    "Valid until": names("Valid upto; Gültig bis; Ending date; End date; Enddatum; DATBI"),
}
_NEED_DATE = names(
    "Requirements date; Reqmt date; Reqmts date; Required date; Required by; Bedarfstermin",
    "Bedarfsdatum; BedTermin; Fälligkeitsdatum; Forecast date; Planungsdatum; Planned dates",
    "Date scheduled; Scheduled date; Geplantes Datum; BDTER; Termin; Datum",
)
_START = names(
    "Scheduled start; Scheduled start date; Sched. start; Terminierter Start; Basic start date",
    "Bas. start date; Basic start; Eckstarttermin; Eckstart; Order start date; Starting date",
    "Starting date-time; Startdatum; Startdatum/-zeit; Planned start date; Geplantes Startdatum",
    "GSTRS; GSTRP; PSTTR",
)
_NEEDED = names(
    "Requirement quantity; Requirement qty; Reqmt qty; Reqmts qty; Required quantity; Required qty",
    "Bedarfsmenge; Expected quantity; Erwartete Menge; Forecast quantity; Planned quantity",
    "Planned qty; Planmenge; Planungsmenge; To consume; Zu verbrauchen; Demand; Bedarf",
    "BDMNG; PLNMG; Menge; Amount",
)
_NEEDS = {
    "Date": _NEED_DATE,
    "Material": _MATERIAL,
    "Quantity": _NEEDED,
    "Unit": _ROW_UNIT,
    "Done": names(
        "Final issue; FIs; Endausgefasst; Endausfassung; Endausfassungskennzeichen; EAu",
        "KZEAR; Erledigt",
    ),
}
_AVAILABLE = names("Available; Available stock; Available qty; Available quantity; Verfügbar")
INSPECTED = names(
    "In quality insp.; In quality inspection; Quality inspection; In qual. insp.; Qual. insp.",
    "Stock in quality inspection; Inspection; Inspection stock; Inspection qty; QI stock; QC stock",
    "Quarantine; In quarantine; Quarantine qty; In Qualitätsprüfung; Qualitätsprüfung",
    "In QualPrüfung; Qualitätsprüfbestand; Q-Bestand; INSME; CINSM",
    "Qual. inspection; Qualitätsprüf.; In Q-Prüfung; Stock in QI; In QI",
)
BLOCKED = names(
    "Blocked stock; Blocked qty; Blocked quantity; Gesperrt; Gesperrter Bestand; Sperrbestand",
    "SPEME; CSPEM",
)
_LEAD_TIME = names(
    "Planned delivery time; Planned deliv. time; Pl. deliv. time; Plnd delivery time; PDT",
    "Planlieferzeit; Lead time calculation; Beschaffungszeit; Delivery lead time",
    "Lead time in days; Lieferzeit in Tagen; Lieferzeit; Liefervorlaufzeit; Delivery time",
    "APLFZ; PLIFZ",
)
PRICE_PER = names("Price unit; Per; Preiseinheit; PE; Pro; PEinh; Price qty; Price quantity")

HEADERS: dict[str, dict[str, Names]] = {
    "Materials": {
        "Material": _MATERIAL,
        "Description": names(
            "Materialkurztext; Materialbezeichnung; Short text; Kurztext; Beschreibung",
            "Bezeichnung; Artikelname; Artikelbezeichnung; Product name; MAKTX",
        ),
        "Unit": names(_BASE_UNIT, _ROW_UNIT),
        "Safety stock": names("Safety stock quantity; Sicherheitsbestand; Mindestbestand; EISBE"),
        "Release days": names(
            "Goods receipt processing time; GR proc. time; WE-Bearbeitungszeit",
            "Wareneingangsbearbeitungszeit; WEBAZ",
        ),
        "Units per pallet": names("Menge pro Palette; Palettenmenge"),
        "Shelf life": names(
            "Total shelf life; Gesamthaltbarkeit; Shelf life in days; Haltbarkeit in Tagen",
            "Haltbarkeit; Expiration time; MHDHB",
        ),
        "Unit cost": names(
            "Moving price; Moving average price; Gleitender Preis; Gleitender Durchschnittspreis",
            "Standard price; Standardpreis; Einstandspreis; Valuation rate; Wertansatz",
            "VERPR; STPRS",
        ),
        "Maximum stock": names("Maximum inventory; Höchstbestand; Maximalbestand; MABST"),
        "Lead time": _LEAD_TIME,
        "Minimum order quantity": names(
            "Minimum lot size; Min. lot size; Mindestbestellmenge; Mindestlosgröße; BSTMI"
        ),
    },
    "Warehouses": {"Warehouse": _WAREHOUSE},
    "Offers": {
        "Material": _MATERIAL,
        "Supplier": names(_SUPPLIER, _SUPPLIER_NAME),
        "Lead time": _LEAD_TIME,
        "Unit": _ORDER_UNIT,
        "Unit price": names(
            "Direct unit cost; EK-Preis; Price list rate; Preislistenpreis; Einzelpreis",
            "Stückpreis; Preis pro Einheit; NETPR",
        ),
        "Price per": PRICE_PER,
        "Price unit of measure": names(
            "Order price unit; OPUn; OPU; Bestellpreismengeneinheit; Bestellpreis-ME; BPM; BPME",
            "BPRME",
        ),
        "Rounding": names(
            "Rundungswert; Losgrößenrundungsfaktor; Packing unit", "Rounding val.; BSTRF"
        ),
        "Minimum quantity": names(
            "Minimum order qty; Minimum qty; Min. quantity; Minimal quantity; Min. order quantity",
            "Mindestbestellmenge; Mindestmenge; MINBM",
        ),
        "From quantity": names("Staffelmenge; Ab Menge; KSTBM"),
        "Currency": _CURRENCY,
        **_VALIDITY,
    },
    "Stock": {
        "Material": _MATERIAL,
        "Warehouse": _WAREHOUSE,
        "Quantity": names(
            "Quantity on hand; On hand quantity; Inventory; Lagerbestand; Bestand; Actual qty",
            "Actual quantity; Balance qty; Vorrätige Menge; Bestandsmenge; Tatsächliche Menge",
            "Inventoried quantity; Inventarisierte Menge; Bal. qty",
            "Menge; Total stock; Gesamtbestand",
            _AVAILABLE,
        ),
        "Unit": _ROW_UNIT,
        "Lot": names(
            "Batch; Charge; Chargennr.; Chargennummer; Lot/Serial Number; Los-/Seriennummer; CHARG"
        ),
        "Status": names("Bestandsart"),
        "Expiry date": _EXPIRY,
    },
    "Open orders": {
        "Material": names(
            "Item Code (Items); Order Lines/Product", _of_german_order_lines("Produkt"), _MATERIAL
        ),
        "Warehouse": _WAREHOUSE,
        "Arrival date": names(
            "Deliv. date; Item delivery date; Lieferdatum; Liefertermin; Expected receipt date",
            "Erwartetes Wareneingangsdatum; EINDT",
            "Planned receipt date; Geplantes Wareneingangsdatum; Order Lines/Expected Arrival",
            _of_german_order_lines("Erwartete Ankunft"),
            "Expected arrival; Erwartete Ankunft; Expected delivery date; Required By (Items)",
            "Required by; Required date; Reqd by date; Benötigt bis; Scheduled date",
            "Date scheduled; Geplantes Datum; Planned dates; Termin; Date; Datum",
        ),
        # A schedule line repeats the whole item's Order quantity beside its own.
        "Quantity": names(
            "Scheduled quantity; Scheduled qty; Einteilungsmenge; Order quantity; Order qty",
            "PO quantity; Ordered quantity; Ordered qty; Quantity ordered; Bestellmenge",
            _of_german_order_lines("Menge"),
            "Order Lines/Quantity; Menge; Qty to receive; Amount",
        ),
        "Received": names(
            "Qty delivered; Quantity delivered; Delivered quantity; Delivered qty; GR quantity",
            _of_german_order_lines("Erhaltene Menge", "Empfangene Menge"),
            "Quantity received; Order Lines/Received Qty; Gelieferte Menge; WE-Menge; Geliefert",
            "Wareneingangsmenge; Bereits gelief. Menge; Menge geliefert; Erhaltene Menge; Erhalten",
            "GR qty; Goods receipt qty; Deliv. qty; Recd qty; Empfangene Menge; Eingegangene Menge",
            "WEMNG",
        ),
        "Unit": _ORDER_UNIT,
        "Supplier": names(_SUPPLIER, "Partner", _SUPPLIER_NAME),
        "Reference": names(
            "Purchasing document; Purchasing doc.; Purch. doc.; Einkaufsbeleg; EinkBeleg",
            "Bestellung; Bestellnummer; Document no.; Belegnr.; Order reference; Bestellreferenz",
            "Auftragsreferenz; MRP element data; MRP elmnt data; Daten zum Dispoelement; EBELN",
        ),
        "Expiry date": _EXPIRY,
    },
    "Recipes": {
        "Product": names(
            "Header material; Parent material; Kopfmaterial; Parent item no.; Production BOM No.",
            "Fert.-Stücklistennr.; Produkt; Erzeugnis; Assembly; Baugruppe",
        ),
        "Material": names(_COMPONENT, _MATERIAL_CODE),
        "Quantity": names(
            "Comp. Qty (CUn); Comp. Qty (BUn); Comp. qty; Component quantity; Komponentenmenge",
            "Menge (KME); Quantity per; BoM Lines/Quantity; Stücklistenzeilen/Menge; Menge; Amount",
        ),
        "Unit": names(
            "Component unit; Component UoM; CUn; Komponentenmengeneinheit; Komponenten-ME; KME",
            "BoM Lines/Product Unit of Measure; BoM Lines/Unit of Measure; BoM Lines/Unit",
            "Stücklistenzeilen/Maßeinheit; UOM (Items)",
            _ROW_UNIT,
        ),
        "Base quantity": names("Basismenge; BMENG"),
        "Scrap": names("Komponentenausschuss; Ausschuss"),
        **_VALIDITY,
    },
    "Production": {
        "Date": names(_START, "Scheduled date; Geplantes Datum; Start; Datum"),
        "Product": names(
            "Product/Internal Reference; Produkt; Item to manufacture; Production item",
            "Source no.; Herkunftsnr.; PLNBEZ",
        ),
        "Batches": names(
            "Order quantity; Total order quantity; Target quantity; Target qty; Auftragsmenge",
            "Gesamtmenge; Sollmenge; Qty to manufacture; Quantity to produce; Herzustellende Menge",
            "Zu produzierende Menge; Planned quantity; Planned qty; Order qty; Auftr.Menge",
            "Item quantity; Positionsmenge; GAMNG; PSMNG; GSMNG; Menge",
        ),
    },
    "Requirements": _NEEDS,
    "Forecast": _NEEDS,
    "Units": {
        "Material": _MATERIAL,
        "Unit": names(
            "Alternative unit of measure; Alternative unit; AUn; Alternativmengeneinheit; AME",
            "Einheit; Maßeinheit",
        ),
        "Quantity": names(
            "Qty. per unit of measure; Menge pro Einheit; Conversion factor; Umrechnungsfaktor"
        ),
    },
    "Receipts": {
        "Material": names("Item Code (Items); Order Lines/Product", _MATERIAL),
        "Supplier": names(_SUPPLIER, "Partner; Contact; Source no.; Herkunftsnr.", _SUPPLIER_NAME),
        "Order date": names(
            "Bestelldatum; Auftragsdatum; Confirmation date; Bestätigungsdatum; PO creation date",
            "PO document date; Purchase Order/Confirmation Date; BEDAT",
        ),
        "Received date": names(
            "GR date; Actual delivery date; Actual receipt date; Delivered on; Wareneingangsdatum",
            "WE-Datum; Effective date; Effektives Datum; Date of transfer; Posting date",
            "Pstng date; Buchungsdatum; BUDAT",
        ),
        "Due date": names(
            "Stat.-rel. del. date; Statistics-relevant delivery date; Stat. Lieferdatum",
            "Promised receipt date; Zugesagtes Wareneingangsdatum; Promised delivery date",
            "Expected receipt date; Erwartetes Wareneingangsdatum; Planned receipt date",
            "Scheduled delivery date; Planned delivery date; Requested delivery date",
            "Item delivery date; Liefertermin; Expected arrival; Erwartete Ankunft; Required by",
            "Scheduled date; Geplantes Datum; Deadline; EINDT",
        ),
        "Reference": names("Purchasing document; Einkaufsbeleg; Bestellung; Bestellnummer"),
        "Quantity": names(
            "Received quantity; Received qty; Quantity received; GR quantity; WE-Menge; Menge"
        ),
    },
    "Usage": {
        "Date": names(
            "Requirements date; Requirement date; Bedarfstermin; Posting date; Pstng date",
            "Buchungsdatum; Due date; Fälligkeitsdatum; Datum",
        ),
        "Material": names(_MATERIAL_CODE, "Component; Komponente; Product; Produkt"),
        "Planned": names(
            "Planned quantity; Planned qty; Requirement quantity; Requirement qty; Bedarfsmenge",
            "Required quantity; Required qty; Expected quantity; Erwartete Menge; To consume",
            "Zu verbrauchen; Target quantity; Sollmenge; Planmenge; Soll; Geplant",
        ),
        "Used": names(
            "Used quantity; Used qty; Actual quantity; Actual qty; Consumed quantity; Consumed qty",
            "Quantity withdrawn; Qty withdrawn; Entnommene Menge; Act. Consumption (Qty)",
            "Issued quantity; Issued qty; Verbrauchte Menge; Verbrauch; Istmenge; Ist; Verbraucht",
        ),
    },
    "Closed days": {"Date": names("Datum; Holiday date")},
    "Supplier terms": {
        "Supplier": names(_SUPPLIER, _SUPPLIER_NAME),
        "Name": names(_SUPPLIER_NAME, "Name 1"),
        "Currency": names(_CURRENCY, "Order currency; Bestellwährung; Billing currency"),
        "Minimum order value": names("Mindestbestellwert"),
    },
    "Exchange rates": {
        "Currency": names(_CURRENCY, "From currency"),
        "Rate": names("Kurs; Wechselkurs; Umrechnungskurs"),
    },
}

# Business Central calls a list's own code No., which elsewhere only counts the rows.
_NUMBER = names("No.; Nr.")
_OF_AN_ITEM = names(
    "Base unit of measure; Basiseinheit; Basiseinheitencode; Unit of measure code; Einheitencode",
    "Inventory; Lagerbestand; Location code; Lagerortcode; Quantity per; Komponentenmenge",
    "Expected receipt date; Erwartetes Wareneingangsdatum",
)
_ITEM_NUMBER = Beside("Material", _NUMBER, _OF_AN_ITEM)
_PRICE = names("Net price; Nettopreis; Price; Preis; Rate")
_OF_A_PRICE_LIST = names(
    "Purchasing info rec.; Purchasing info record; Info record; Einkaufsinfosatz; Infosatz",
    "Planned deliv. time; Planlieferzeit; Delivery lead time; Liefervorlaufzeit; Price list",
    "Preisliste; Order unit; Bestellmengeneinheit",
)
_LINE_QUANTITY = names("BoM Lines/Quantity; Stücklistenzeilen/Menge; Qty (Items); Qty (BOM Item)")
# In Odoo's stock moves, Quantity is only the part that is reserved or done.
_TO_CONSUME = names("To consume; Zu verbrauchen")
_OF_A_MOVE = names(
    "Date scheduled; Source location; Destination location; Quellstandort; Zielstandort",
    "Quelllagerort; Ziellagerort; Picked; Operation type; Vorgangsart",
)
_DEMAND = Beside("Quantity", names("Demand; Initial demand; Bedarf"), _OF_A_MOVE, overrules=True)
_DELIVERY_DATE = names("Delivery date; Deliv. date; Lieferdatum")
_OF_A_PURCHASE = names(_DELIVERY_DATE, "Purchasing document; Einkaufsbeleg")
_OF_A_RECEIPT = names(
    "Received date; Receipt date; Goods receipt date; GR date; Posting date; Buchungsdatum",
    "Wareneingangsdatum; WE-Datum",
)

BESIDE: dict[str, tuple[Beside, ...]] = {
    "Materials": (
        _ITEM_NUMBER,
        Beside("Material", ("ID",), names("Default unit of measure; Item group")),
        Beside("Unit cost", names("Price; Preis"), PRICE_PER),
        Beside("Unit cost", names("Cost; Kosten"), names("Internal reference; Interne Referenz")),
    ),
    "Offers": (
        Beside("Unit price", _PRICE, PRICE_PER, unless=("Batch price",)),
        Beside("Unit price", _PRICE, _OF_A_PRICE_LIST, unless=("Batch price", "Batch size")),
        Beside(
            "Line discount",
            names("Discount (%); Rabatt (%)"),
            names("Delivery lead time; Liefervorlaufzeit"),
        ),
        Beside(
            "Minimum quantity",
            names("Quantity; Menge"),
            names("Delivery lead time; Liefervorlaufzeit"),
        ),
    ),
    "Stock": (
        _ITEM_NUMBER,
        Beside("Free", _AVAILABLE, names("In inspection; Blocked; Gesperrt", INSPECTED, BLOCKED)),
    ),
    "Open orders": (
        _ITEM_NUMBER,
        _DEMAND,
        Beside(
            "Warehouse",
            names("Destination location; Ziellagerort; Zielstandort; To; Nach"),
            names("Source location; Quelllagerort; Quellstandort", _DEMAND.headers),
        ),
    ),
    # Beside the day of a goods receipt, SAP's other two dates are those of the purchase order.
    "Receipts": (
        _ITEM_NUMBER,
        Beside("Order date", names("Document date; Doc. date; Belegdatum"), _OF_A_PURCHASE),
        Beside("Due date", _DELIVERY_DATE, _OF_A_RECEIPT),
        Beside("Received date", _DELIVERY_DATE, names("Due date; Promised date")),
    ),
    "Requirements": (_DEMAND, Beside("Quantity", _TO_CONSUME, _TO_CONSUME, overrules=True)),
    "Recipes": (
        Beside("Product", names("Material; Materialnummer; Item; Artikel; MATNR"), _COMPONENT),
        Beside("Recipe version", names("ID; Reference; Referenz"), _LINE_QUANTITY),
        Beside("Base quantity", names("Quantity; Menge"), _LINE_QUANTITY),
        _ITEM_NUMBER,
    ),
    "Production": (
        Beside(
            "Product",
            names("Material; Material number; Item code", _MATERIAL),
            names(
                "Order; Auftrag; Production order; Prod. order no.; Planned order; Planauftrag",
                _START,
            ),
        ),
    ),
    "Supplier terms": (
        Beside("Supplier", _NUMBER, names("Currency code; Währungscode; Balance (LCY)")),
    ),
}

RANKINGS = (
    Ranking(names("Item; Item number; Item no; Product; Produkt; Product code; Product template")),
    Ranking(names(_SUPPLIER_NAME, "Partner; Warehouse name; Name")),
    Ranking(names("Amount; Qty to receive; Date; Datum; Day")),
    Ranking(_AVAILABLE, names("On hand; On hand qty; Qty on hand", HEADERS["Stock"]["Quantity"])),
    Ranking(
        names("Order quantity; Order qty; PO quantity; Bestellmenge"),
        names("Scheduled quantity; Scheduled qty; Einteilungsmenge"),
    ),
    Ranking(
        names("Planned receipt date; Geplantes Wareneingangsdatum"),
        names("Expected receipt date; Erwartetes Wareneingangsdatum"),
    ),
    Ranking(("Comp. Qty (BUn)",), ("Comp. Qty (CUn)",)),
    Ranking(_START, _START),
    Ranking(names("Required by"), names("Required By (Items)")),
    Ranking(
        names("Expected arrival; Erwartete Ankunft"),
        names("Order Lines/Expected Arrival", _of_german_order_lines("Erwartete Ankunft")),
    ),
    Ranking(
        names("Standard price; Standardpreis; STPRS"),
        names("Moving price; Moving average price; Gleitender Preis; VERPR"),
    ),
)
"""Of two headers for one number or date, the unused one is warned of unless it is listed here."""
