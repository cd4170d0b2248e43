"""The list headers of ERP systems, each known with no mapping."""

import re

import pytest

from io_excel.reading.column_match import ColumnMatcher
from io_excel.reading.names import name_key
from solvers.models.replenishment.schema.workbook import SCHEMA

# After = stands the column that a header is. The other headers must stay unused.
LISTS = """
Materials: Material=Material|Plant|Material Description=Description|Base Unit of Measure=Unit|\
MRP Type|Price=Unit cost|Currency|Price unit=Price per
Materials: Material=Material|Werk|Materialkurztext=Description|BME=Unit|Preis=Unit cost|\
Preiseinheit=Price per|Sicherheitsbestand=Safety stock|WE-Bearbeitungszeit=Release days
Materials: No.=Material|Description=Description|Inventory|Base Unit of Measure=Unit|\
Unit Cost=Unit cost|Unit Price|Vendor No.|Safety Stock Quantity=Safety stock
Materials: Name=Description|Internal Reference=Material|Sales Price|Cost=Unit cost|\
Unit of Measure=Unit|Purchase UoM
Materials: ID|Item Code=Material|Item Name=Description|Default Unit of Measure=Unit|\
Valuation Rate=Unit cost|Shelf Life In Days=Shelf life
Materials: No.|Material=Material|Price|Product
Offers: Material=Material|Vendor Name|Vendor=Supplier|Net Price=Unit price|Price Unit=Price per|\
Base Unit of Measure|Order Unit=Unit|Planned Deliv. Time=Lead time
Offers: Infosatz|Material=Material|Lieferant=Supplier|Nettopreis=Unit price|Währung=Currency|\
Bestellmengeneinheit=Unit|Planlieferzeit=Lead time|Mindestmenge=Minimum quantity
Offers: Vendor No.=Supplier|Item No.=Material|Unit of Measure Code=Unit|\
Direct Unit Cost=Unit price|Starting Date=Valid from|Lead Time Calculation=Lead time
Offers: Vendor=Supplier|Product Template=Material|Quantity=Minimum quantity|Price=Unit price|\
Delivery Lead Time=Lead time|End Date=Valid until
Offers: Item Code=Material|Price List|Supplier=Supplier|Rate=Unit price|UOM=Unit|\
Lead Time in days=Lead time|Valid Upto=Valid until
Offers: Material=Material|Vendor Name=Supplier|Pack size=Batch size|Net price|Order unit=Unit
Stock: Material=Material|SLoc=Warehouse|Batch=Lot|Unrestricted=Quantity|Value Unrestricted|\
In Quality Insp.=In inspection|Blocked=Blocked|Total stock|SLED/BBD=Expiry date
Stock: Materialnummer=Material|Lagerort=Warehouse|Frei verwendbar=Quantity|\
In Qualitätsprüfung=In inspection|Gesperrt=Blocked|Charge=Lot|MHD=Expiry date
Stock: Product=Material|Location=Warehouse|Lot/Serial Number=Lot|Available Quantity|\
Quantity On Hand=Quantity|Unit of Measure=Unit
Stock: Item=Material|Item Name|Warehouse=Warehouse|Stock UOM=Unit|Balance Qty=Quantity
Stock: Material=Material|On hand=Quantity|Blocked
Open orders: Purchasing Document=Reference|Item|Material Number=Material|Order Quantity|\
Scheduled Quantity=Quantity|Still to be delivered (value)|Vendor/supplying plant=Supplier|\
Document Date|Delivery Date=Arrival date|Still to be delivered (qty)=Open quantity
Open orders: Einkaufsbeleg=Reference|Position|Material=Material|Bestellmenge=Quantity|\
Noch zu liefern (Menge)=Open quantity|Bestell-ME=Unit|Lieferdatum=Arrival date
Open orders: Document No.=Reference|Buy-from Vendor No.=Supplier|No.=Material|Quantity=Quantity|\
Location Code=Warehouse|Expected Receipt Date=Arrival date|Outstanding Quantity=Open quantity
Open orders: Date|Required By=Arrival date|Purchase Order=Reference|Item Code=Material|Amount|\
Qty=Quantity|Received Qty=Received|Pending Qty=Open quantity|Supplier=Supplier
Recipes: Explosion level|Item Number|Component number=Material|Comp. Qty (BUn)|\
Comp. Qty (CUn)=Quantity|Base Unit of Measure|Component unit=Unit
Recipes: Material=Product|Komponente=Material|Menge=Quantity|Basismenge=Base quantity
Recipes: Production BOM No.=Product|No.=Material|Quantity per=Quantity|Scrap %=Scrap
Recipes: Product=Product|Quantity=Base quantity|Unit of Measure|BoM Lines/Component=Material|\
BoM Lines/Quantity=Quantity|BoM Lines/Product Unit of Measure=Unit
Recipes: Item=Product|Quantity=Base quantity|Item Code (Items)=Material|Qty (Items)=Quantity
Production: Order|Material Number=Product|Order quantity (GMEIN)=Batches|\
Delivered quantity (GMEIN)=Made|Basic start date=Date|Basic finish date
Production: No.|Source No.=Product|Quantity=Batches|Starting Date=Date|Due Date
Requirements: Order|Material=Material|Requirement date=Date|Requirement quantity=Quantity|\
Quantity withdrawn=Withdrawn|Base Unit of Measure=Unit
Requirements: Item=Material|Product code|Bedarfstermin=Date|Bedarfsmenge (kg)=Quantity
Requirements: Material=Material|Requirement date=Date|Requirement quantity (EINHEIT)=Quantity|\
Quantity withdrawn (EINHEIT)=Withdrawn|Base Unit of Measure (=EINHEIT)=Unit
Requirements: RESB-MATNR=Material|RESB-BDTER=Date|BDMNG=Quantity|ENMNG=Withdrawn|MEINS=Unit
Stock: MATNR=Material|WERKS|LGORT=Warehouse|CHARG=Lot|LABST=Quantity|INSME=In inspection
Stock: Product=Material|Available Quantity|Inventoried Quantity=Quantity|Amount
Open orders: EBELN=Reference|EBELP|LIFNR=Supplier|MATNR=Material|EINDT=Arrival date|\
MENGE=Quantity|WEMNG=Received|MEINS=Unit
Offers: MATNR=Material|LIFNR=Supplier|NETPR=Unit price|PEINH=Price per|APLFZ=Lead time|\
BPRME=Price unit of measure|MINBM=Minimum quantity|WAERS=Currency
Recipes: MATNR=Product|STLAL=Recipe version|IDNRK=Material|MENGE=Quantity|BMENG=Base quantity
Production: AUFNR|MATNR=Product|GSTRP=Date|GAMNG=Batches
Supplier terms: Vendor Name=Name|Vendor=Supplier|Order currency=Currency
Supplier terms: Name des Lieferanten=Name|Kreditor=Supplier
"""


@pytest.mark.parametrize("line", LISTS.strip().splitlines(), ids=lambda line: line[:40])
def test_a_standard_list_needs_no_mapping(line):
    table, _, row = line.partition(": ")
    texts, meanings = zip(
        *((*re.split(r"(?<!\()=", cell), "")[:2] for cell in row.split("|")), strict=True
    )
    claims = ColumnMatcher(SCHEMA.table(table)).claims(texts, {}, ())
    assert {name: best.at for name, (best, *_) in claims.items()} == {
        name: at for at, name in enumerate(meanings) if name
    }
    assert all(len(each) == 1 or each[0][:2] < each[1][:2] for each in claims.values())


def test_a_listed_header_belongs_to_one_declared_column():
    for table in SCHEMA.tables:
        owners = {}
        for name, headers in table.erp.headers.items():
            assert table.column(name)
            for key in map(name_key, headers):
                assert owners.setdefault(key, name) == name or name == "Name", (table.name, key)
