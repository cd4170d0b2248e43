"""Columns and tables that the network models declare alike: sites, items, periods and demand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from solvers.core.schema import Column, Grid, Kind, Table
from solvers.core.wording import join_words

MOST_PERIODS = 520
USUAL_DETOUR = 1.2
"""How much longer a road is than the great circle, where the workbook does not say."""
SUPPLIER, PLANT, WAREHOUSE, DEPOT, CUSTOMER = "supplier", "plant", "warehouse", "depot", "customer"
MATERIAL_KIND, PRODUCT_KIND = "material", "product"

_OTHER_WORDS = {"vendor": SUPPLIER, "factory": PLANT, "client": CUSTOMER, "market": CUSTOMER}
_STORE_WORDS = (WAREHOUSE, DEPOT, "dc", "distribution centre", "distribution center")
"""They all mean the same in a model that has only one of the two kinds."""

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
    Column(
        "X",
        Kind.NUMBER,
        "Its place on the diagram, rightwards.",
        blank_means="its longitude",
        filled_by="Longitude",
    ),
    Column(
        "Y",
        Kind.NUMBER,
        "Its place on the diagram, upwards.",
        blank_means="its latitude",
        filled_by="Latitude",
    ),
    Column(
        "Latitude",
        Kind.NUMBER,
        "In degrees north, so south is below 0.",
        blank_means="that of its City",
        aliases=("Lat",),
        only_if_given=True,
    ),
    Column(
        "Longitude",
        Kind.NUMBER,
        "In degrees east, so west is below 0.",
        blank_means="that of its City",
        aliases=("Lon", "Long", "Lng"),
        only_if_given=True,
    ),
    Column(
        "City",
        Kind.TEXT,
        "A city of over 15,000 people, by its local or its English name. For a smaller place, "
        "enter Latitude and Longitude.",
        aliases=("Town",),
        only_if_given=True,
    ),
    Column(
        "Country",
        Kind.TEXT,
        "That of the City, as a name or a two-letter code.",
        blank_means="any country",
        aliases=("Country code",),
        only_if_given=True,
    ),
    Column(
        "State",
        Kind.TEXT,
        "The state or province of the City, as a name or a code. It tells namesakes apart.",
        blank_means="any state",
        aliases=("Province", "State code", "State/Province", "UF"),
        only_if_given=True,
    ),
)
DETOUR = Column(
    "Detour",
    Kind.NUMBER,
    "The length of the road, as a multiple of the great circle.",
    default=USUAL_DETOUR,
    minimum=1,
    aliases=("Detour factor", "Circuity", "Circuity factor"),
)

ITEM = Column(
    "Item",
    Kind.CODE,
    "As in Items.",
    required=True,
    refers_to=(("Items", "Item"),),
    needs_no_master=True,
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
    words = {word: kind for word, kind in _OTHER_WORDS.items() if kind in kinds}
    if len(stores := {WAREHOUSE, DEPOT}.intersection(kinds)) == 1:
        words |= {word: kind for kind in stores for word in _STORE_WORDS if word != kind}
    return Column(
        "Kind",
        Kind.CHOICE,
        "Its part in the network.",
        required=True,
        choices=kinds,
        choice_aliases=words,
        aliases=("Type", "Site type", "Role"),
    )


def kind_words(kinds: Sequence[str]) -> dict[str, str]:
    """Each word for one of these kinds of site, in the singular and the plural, with its kind."""
    words = {kind: kind for kind in kinds} | dict(site_kind(*kinds).choice_aliases)
    return words | {f"{word}s".replace("ys", "ies"): kind for word, kind in words.items()}


def legs_text(legs: Sequence[tuple[str, str]]) -> str:
    """A clause that says between which kinds of site goods may move."""
    ends = {start: [end for each, end in legs if each == start] for start, _ in legs}
    ways = (f"from {start} to {join_words(to, 'or')}" for start, to in ends.items())
    return f"goods move only {'; '.join(ways)}"
