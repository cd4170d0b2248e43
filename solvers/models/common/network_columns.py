"""Columns and tables that the network models declare alike: sites, items, periods and demand."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Grid, Kind, Table

MOST_PERIODS = 520
SUPPLIER, PLANT, WAREHOUSE, DEPOT, CUSTOMER = "supplier", "plant", "warehouse", "depot", "customer"
MATERIAL_KIND, PRODUCT_KIND = "material", "product"

_OTHER_WORDS = {"vendor": SUPPLIER, "factory": PLANT, "client": CUSTOMER, "market": CUSTOMER}

PERIODS = Column(
    "Periods",
    Kind.WHOLE,
    "The length of the plan, in weeks or any other period.",
    required=True,
    minimum=1,
    maximum=MOST_PERIODS,
    aliases=("Number of periods", "Horizon", "Weeks"),
)
PERIOD = Column(
    "Period", Kind.WHOLE, "Counted from 1.", required=True, minimum=1, aliases=("Week", "Month")
)
ANY_PERIOD = replace(PERIOD, required=False, blank_means="every period")

SITE = Column(
    "Site",
    Kind.CODE,
    "As in Sites.",
    required=True,
    refers_to=(("Sites", "Site"),),
    aliases=("Location", "Facility", "Node", "Site code", "Site name"),
)
SITE_CODE = replace(
    SITE,
    help="A code or name that is the site's alone.",
    refers_to=(),
    aliases=(*SITE.aliases, "Name", "Code"),
)
FROM = replace(SITE, name="From", help="The site that ships.", aliases=("Origin", "From site"))
TO = replace(SITE, name="To", help="The site that receives.", aliases=("Destination", "To site"))
PLANT_SITE = replace(SITE, name="Plant", help="A plant in Sites.", aliases=("Factory", "Site"))
CUSTOMER_SITE = replace(
    SITE, name="Customer", help="A customer in Sites.", aliases=("Client", "Market", "Site")
)
POSITION = (
    Column("X", Kind.NUMBER, "Its place on the diagram, rightwards.", aliases=("Longitude",)),
    Column("Y", Kind.NUMBER, "Its place on the diagram, upwards.", aliases=("Latitude",)),
)

ITEM = Column(
    "Item",
    Kind.CODE,
    "As in Items.",
    required=True,
    refers_to=(("Items", "Item"),),
    aliases=("Item code", "Item number", "Item name", "SKU", "Article"),
)
ITEM_CODE = replace(
    ITEM,
    help="A code or name that is the item's alone.",
    refers_to=(),
    aliases=(*ITEM.aliases, "Name", "Code"),
)
ITEM_KIND = Column(
    "Kind",
    Kind.CHOICE,
    "Materials are bought, and products are made from them.",
    required=True,
    choices=(MATERIAL_KIND, PRODUCT_KIND),
    choice_aliases={"raw material": MATERIAL_KIND, "finished good": PRODUCT_KIND},
    aliases=("Type", "Item type"),
)
PRODUCT = replace(
    ITEM, name="Product", help="A product in Items.", aliases=("Product code", "Item", "SKU")
)
QUANTITY = Column(
    "Quantity", Kind.NUMBER, "How much.", required=True, minimum=0, aliases=("Qty", "Volume")
)

RECIPES = Table(
    "Recipes",
    "What each product is made from. Rows that share a product and a material add up.",
    (
        replace(PRODUCT, aliases=("Product code", "Parent", "Parent item")),
        replace(
            ITEM,
            name="Material",
            help="A material in Items.",
            aliases=("Material code", "Raw material", "Component", "Ingredient"),
        ),
        replace(QUANTITY, help="How much goes into one unit of the product."),
    ),
    aliases=("BOM", "BOMs", "Bill of materials", "Bills of materials"),
)
DEMAND = Table(
    "Demand",
    "What each customer wants.",
    (CUSTOMER_SITE, PRODUCT, ANY_PERIOD, replace(QUANTITY, aliases=(*QUANTITY.aliases, "Demand"))),
    required=True,
    key=("Customer", "Product", "Period"),
    aliases=("Demands", "Forecast"),
    grid=Grid(across="Period", values="Quantity"),
)


def site_kind(*kinds: str) -> Column:
    """The column Kind of Sites, with these choices and their usual synonyms."""
    return Column(
        "Kind",
        Kind.CHOICE,
        "Its part in the network.",
        required=True,
        choices=kinds,
        choice_aliases={word: kind for word, kind in _OTHER_WORDS.items() if kind in kinds},
        aliases=("Type", "Site type", "Role"),
    )
