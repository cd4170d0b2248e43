"""What the lists of ERP systems hold beyond Replenishment's own columns, and what that means."""

from __future__ import annotations

from solvers.core.schema import Column, ErpList, Fold, Kind, LineKind, LineStates, RowRules, Side
from solvers.models.replenishment.schema.daily_data import STOCK
from solvers.models.replenishment.schema.erp_headers import (
    BESIDE,
    BLOCKED,
    HEADERS,
    INSPECTED,
    PRICE_PER,
    RANKINGS,
    Names,
    names,
)
from solvers.models.replenishment.schema.erp_rows import ROW_RULES
from solvers.models.replenishment.schema.erp_signs import SIGNS, TITLES


def _side(name: str, fold: Fold, into: str, help: str, known: Names, status: str = "") -> Side:
    positive = fold in (Fold.DIVIDES, Fold.CONVERTS)
    kind = Kind.DATE if fold is Fold.DELAYS else Kind.NUMBER
    column = Column(name, kind, help, aliases=known, may_be_own=True, positive=positive)
    return Side(column, fold, into, status)


def _open(into: str, *more: str) -> Side:
    known = names(
        "Still to be delivered (qty); Still to be delivered; Still to be del.; To be delivered",
        "Noch zu liefern (Menge); Noch zu liefern; Open qty; Open PO quantity; Offene Menge",
        "Outstanding quantity; Outstanding qty; Restbestellungsmenge; Remaining quantity",
        "Remaining qty; Restmenge; Pending qty; Pending quantity; Ausstehende Menge",
        "To be del.; Zu liefern; OBMNG",
        *more,
    )
    return _side("Open quantity", Fold.REPLACES, into, "The part that is still open.", known)


def _held(name: str, status: str, known: Names) -> Side:
    return _side(name, Fold.PART, "Quantity", f"Stock with the Status {status}.", known, status)


def _signed(fold: Fold) -> Side:
    known = names(
        "Rec./reqd quantity; Rec./reqd qty; Receipt/Reqmt; Receipt/Requirement; Zugang/Bedarf",
        "Zugangs-/Bedarfsmenge",
    )
    return _side("Receipt or need", fold, "Quantity", "A need has a minus sign.", known)


_FREE = names(
    "Unrestricted; Unrestricted stock; Unrestricted use; Unrestricted-use stock; Unrestr.",
    "Unrestricted qty; Frei verwendbar; Frei verwendb.; Frei verwendbarer Bestand; Free stock",
    "Free qty; Free quantity; Frei; LABST; CLABS",
)
_RESTRICTED = names("Restricted-use stock; Restricted-use; Nicht freier Bestand; Nicht frei; EINME")
_WITHDRAWN = names(
    "Quantity withdrawn; Qty withdrawn; Withdrawal quantity; Entnommene Menge; Entnahmemenge",
    "Consumed qty; Consumed quantity; Verbrauchte Menge; Issued qty; Issued quantity",
    "Quantity issued; Qty issued; Withdrawn qty; Qty withdr.; Entn. Menge; Consumed; Verbraucht",
    "ENMNG",
)
_MADE = names(
    "Delivered quantity; Quantity delivered; Delivered qty; Gelieferte Menge; Finished quantity",
    "Fertig gestellte Menge; Manufactured qty; Produced qty; Quantity produced; Produzierte Menge",
    "WEMNG; GWEMG",
)
_CONFIRMED = names(
    "Confirmed delivery date; Confirmed deliv. date; Confirmed receipt date; Confirmed arrival",
    "Confirmed arrival date; Confirmed delivery; Confirmed ETA; Promised receipt date",
    "Promised delivery date; Promised date; Promise date; Revised delivery date; Revised date",
    "Revised ETA; New delivery date; New ETA; Bestätigtes Lieferdatum; Bestätigter Liefertermin",
    "Bestätigter Termin; Zugesagtes Wareneingangsdatum; Zugesagtes Lieferdatum; Zugesagter Termin",
)
_CATEGORY = Column(
    "Stock category",
    Kind.CHOICE,
    "The Status as SAP's letter: Q for inspection, and S or R for blocked stock.",
    choices=STOCK.column("Status").choices,
    choice_aliases={
        **STOCK.column("Status").choice_aliases,
        **{"Q": "quarantine", "S": "blocked", "R": "blocked"},
    },
    aliases=names("Stock cat.; Bestandsqualifikation; BestQual; BESTQ"),
    may_be_own=True,
)
_VERSION = Column(
    "Recipe version",
    Kind.TEXT,
    "Which of a product's alternative recipes the line belongs to.",
    aliases=names(
        "Alternative BOM; AltBOM; BOM alternative; BOM version; Version code; Production version",
        "Stücklistenalternative; Alternative Stückliste; Versionscode; Fertigungsversion; STLAL",
    ),
)
_DEFAULT_VERSION = Column(
    "Default recipe",
    Kind.YES_NO,
    "Marks the recipe that counts.",
    aliases=names("Is default; Ist Standard"),
    may_be_own=True,
)
_FACTOR = _side(
    "Unit factor",
    Fold.CONVERTS,
    "Quantity",
    "What one of the row's unit holds, in the base unit.",
    names(
        "Qty. per unit of measure; Menge pro Einheit; UOM conversion factor; Conversion factor",
        "UOM Conversion Factor (Items); Conversion Factor (Items); Umrechnungsfaktor",
    ),
)
_DISCOUNT = Column(
    "Line discount",
    Kind.SHARE,
    "The share that the supplier takes off Unit price.",
    aliases=("Zeilenrabatt",),
    may_be_own=True,
)
_SIDES = {
    "Offers": (Side(_DISCOUNT, Fold.DISCOUNTS, "Unit price"),),
    "Recipes": (
        Side(_VERSION, Fold.VERSIONS, "Product"),
        Side(_DEFAULT_VERSION, Fold.PREFERS, "Product"),
    ),
    "Materials": (
        _side("Price per", Fold.DIVIDES, "Unit cost", "What the price is for.", PRICE_PER),
    ),
    "Stock": (
        _held("Free", "available", _FREE),
        _held("In inspection", "quarantine", INSPECTED),
        _held("Blocked", "blocked", BLOCKED),
        _held("Restricted", "blocked", _RESTRICTED),
        _held("Returns", "blocked", names("Retouren; Blocked stock returns; RETME")),
        _side(
            "Remaining quantity",
            Fold.REPLACES,
            "Quantity",
            "What is left of a receipt in a ledger.",
            names("Restmenge"),
        ),
        _side(
            "Running balance",
            Fold.LATEST,
            "Quantity",
            "The stock after each line of a ledger.",
            names("Qty after transaction; Menge nach Transaktion; Laufender Saldo"),
        ),
        Side(_CATEGORY, Fold.GIVES, "Status"),
    ),
    "Open orders": (
        _open("Quantity", "Qty to be delivered; Quantity due; Qty due; Qty open; Balance qty"),
        _signed(Fold.POSITIVE),
        _FACTOR,
        _side("Confirmed date", Fold.DELAYS, "Arrival date", "The supplier's date.", _CONFIRMED),
    ),
    "Requirements": (
        _open("Quantity", "Difference quantity; Difference qty; Diff. qty; Differenzmenge"),
        _side("Withdrawn", Fold.SUBTRACTS, "Quantity", "The part that is drawn.", _WITHDRAWN),
        _signed(Fold.NEGATIVE),
        _FACTOR,
    ),
    "Production": (
        _open("Batches"),
        _side("Made", Fold.SUBTRACTS, "Batches", "The part that is made.", _MADE),
    ),
}

_DELETED = names(
    "Deletion indicator; Deletion ind.; Del. indicator; Del. ind.; Deletion flag; Deleted",
    "Item deleted; Löschkennzeichen; Löschkz.; Löschvormerkung; Gelöscht; LOEKZ; Cancelled",
    "Canceled; Storniert",
)
_STATUS = names(
    "Status; State; Order status; Line status; Item status; PO status; Document status",
    "Receipt status; Delivery status; System status; Systemstatus; Belegstatus; Lieferstatus",
)
_ELEMENT = names("MRP element; MRP elemnt; Dispoelement; Dispositionselement")
_CANCELLED = names(
    "cancelled; canceled; cancel; deleted; void; voided; rejected; closed; stopped; storniert",
    "abgebrochen; gelöscht; abgelehnt; geschlossen; DLFL; DLT; CLSD; LÖVM; LÖKZ; ABGS",
    "zrušeno; stornováno; anulowano; anulowane; annulé; annulée; anulado; cancelado; annullato",
    "geannuleerd",
)
_FINISHED = names(
    "complete; completed; done; finished; erledigt; abgeschlossen; beendet; fertig; TECO; TABG"
)
_LIVE = names(
    "open; released; approved; confirmed; active; firm; planned; firm planned; submitted; late",
    "overdue; in progress; in process; not started; partial; offen; freigegeben; bestätigt",
    "geplant; fest geplant; in Bearbeitung; REL; CRTD; FREI; EROF",
)
_UNDER_WAY = names(
    _LIVE,
    "new; waiting; waiting availability; waiting another move; waiting another operation; ready",
    "available; partially available; assigned; neu; wartend; Warten auf Verfügbarkeit; bereit",
    "verfügbar; teilweise verfügbar",
)
_OVER = names(_CANCELLED, _FINISHED)
_SIMULATED = names("simulated; simuliert")
_SELLING_PRICES = (
    LineKind(names("Buying; Einkauf"), names("0; no; false; nein"), is_harmless=True),
    LineKind(names("Price type; Preisart"), names("Sale; Verkauf"), is_harmless=True),
    LineKind(
        names("Price list; Preisliste"),
        names("Standard Selling; Standard-Vertrieb"),
        is_harmless=True,
    ),
)
_LINE_TYPE = LineKind(
    names("Type; Line type; Art"),
    foreign=names(
        "G/L Account; Comment; Resource; Fixed Asset; Charge (Item); Allocation Account; Sachkonto",
        "Bemerkung; Kommentar; Ressource; Anlage; WG/Anlage; Zu-/Abschlag (Artikel)",
    ),
    own=names("Item; Artikel"),
    is_harmless=True,
)
# SAP lists by-products among an order's reservations, although they are receipts.
_RECEIPTS = (
    LineKind(
        names(
            "Debit/Credit Ind.; Debit/credit indicator; Debit/Credit; D/C; D/C indicator; SHKZG",
            "Soll/Haben-Kennz.; Soll/Haben-Kennzeichen; Soll/Haben; S/H; S/H-Kennz.",
        ),
        foreign=names("S; Debit; Soll"),
    ),
    LineKind(
        names("Movement type; MvT; Bewegungsart; BwA; BWART"),
        foreign=names("101; 501; 521; 531; 545; 581"),
    ),
)
_NO_PURCHASE = (
    # ERPNext numbers a draft 0, and a cancelled document 2.
    LineKind(("Docstatus",), foreign=names("0; 2")),
    # SAP's letters for a request for quotation and for a contract.
    LineKind(
        names("Purch. doc. category; Purchasing document category; Einkaufsbelegtyp; BSTYP"),
        foreign=names("A; K"),
    ),
)
_NO_ORDER = names(
    "Stock; SafeSt; PldOrd; PlOrd.; PurRqs; PrdOrd; QM-lot; W-BEST; BStand; ShBest; Pl-Auf; BS-Anf",
    "Fe-Auf; QM-Los",
)
_PURCHASE = names("POitem; SchLne; ShpgNt; BS-Ein; LP-Ein; Bestel; LAvis")
_NEED = names("DepReq; OrdRes; MtlRes; IndReq; CusOrd; Deliv.; SK-Bed; AR-Res; MR-Res; VP-Bed")
_STATES = {
    "Offers": LineStates(
        flags=names(_DELETED, "Blocked; Gesperrt; Disabled; Deaktiviert"),
        headers=("Status",),
        ended=names(_CANCELLED, "blocked; inactive; expired; gesperrt; inaktiv"),
        live=names(_LIVE, "valid; aktiv; gültig"),
        telling=names(_CANCELLED, "blocked; inactive; expired; gesperrt; inaktiv"),
        kinds=_SELLING_PRICES,
    ),
    "Open orders": LineStates(
        flags=names(
            _DELETED,
            "Closed; Completed; Delivery completed; Deliv. compl.; Completely received; ELIKZ",
            "Endlieferung; Endlieferungskennzeichen; Endgeliefert; Erledigt; Returns item",
            "Retourenposition; RETPO; Delivery completed indicator; DCI; Endlieferkennz.; ELK",
            "Is closed; Short closed; Drop shipment; Direktlieferung",
        ),
        headers=names(_STATUS, _ELEMENT, "Document type; Belegart"),
        ended=names(
            "quote; blanket order; return order; credit memo; Anfrage; Rahmenbestellung",
            "invoice; Reklamation; Rechnung; Gutschrift; Angebotsanfrage gesendet",
            _OVER,
            "received; fully received; delivered; fully delivered; to bill; geliefert",
            "vollständig erhalten; draft; RFQ; RFQ sent; Entwurf; Angebotsanfrage",
            _NO_ORDER,
            _NEED,
        ),
        live=names(
            _UNDER_WAY,
            "ordered; placed; shipped; in transit; purchase order; purchase; locked; to receive",
            "to receive and bill; not received; partially received; partly delivered",
            "partially delivered; bestellt; Bestellung; teilgeliefert; unterwegs; order; NB",
            _PURCHASE,
        ),
        telling=names(_OVER, "received; fully received; delivered; fully delivered; geliefert"),
        kinds=(_LINE_TYPE, *_NO_PURCHASE),
    ),
    "Requirements": LineStates(
        flags=_DELETED,
        headers=names(_STATUS, _ELEMENT),
        ended=names(_OVER, _SIMULATED, _NO_ORDER, _PURCHASE),
        live=names(_UNDER_WAY, _NEED),
        telling=_OVER,
        kinds=_RECEIPTS,
    ),
    "Production": LineStates(
        flags=_DELETED,
        headers=_STATUS,
        ended=names(_OVER, _SIMULATED, "DLV; GLFT"),
        live=_UNDER_WAY,
        telling=_OVER,
    ),
}
_RESERVED_IN_ODOO = names("Quantity; Menge")  # Where it has given way to Demand.
_IDLE = {
    # What the ERP system works out from the stock, the orders and the needs.
    "Materials": names(
        "Forecasted quantity; Forecasted; Prognostizierte Menge; Prognostiziert",
        "Reserved qty. on inventory; Reservierte Menge im Lager",
    ),
    # A reserved order arrives all the same.
    "Open orders": names(
        "Reserved qty. (Base); Reserved quantity; Reservierte Menge (Basis); Reservierte Menge",
        _RESERVED_IN_ODOO,
    ),
    "Requirements": _RESERVED_IN_ODOO,
    # A recipe is for the base unit already.
    "Production": names("Unit of measure (=GMEIN); Mengeneinheit (=GMEIN); GMEIN"),
}


def erp_list(table: str) -> ErpList:
    """How ERP systems list this table."""
    return ErpList(
        HEADERS.get(table, {}),
        BESIDE.get(table, ()),
        _SIDES.get(table, ()),
        _STATES.get(table),
        ROW_RULES.get(table, RowRules()),
        rankings=RANKINGS,
        idle=_IDLE.get(table, ()),
        titles=TITLES.get(table, ()),
        signs=SIGNS.get(table, ()),
    )
