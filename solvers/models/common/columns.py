"""Columns and tables that several models declare alike: materials, recipes, dated requirements."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Grid, Kind, Table

MOST_DAYS = 1100
LONGEST_WAIT = 3650
"""The most days allowed for a lead time and its like."""

MATERIALS = (("Materials", "Material"),)
PRODUCTS = (("Recipes", "Product"),)

START_DATE = Column(
    "Start date",
    Kind.DATE,
    "The first day of the plan: a date, or the word today.",
    required=True,
    aliases=("Start", "First day", "Planning date"),
)
UNKNOWN_MATERIALS = Column(
    "Unknown materials",
    Kind.CHOICE,
    "With skip, rows about materials that are not in Materials are left out and counted.",
    default="error",
    choices=("error", "skip"),
)
MATERIAL = Column(
    "Material",
    Kind.CODE,
    "The material's code, as in Materials.",
    required=True,
    refers_to=MATERIALS,
    aliases=(
        *("Item", "Item code", "Item number", "Item no", "Item ID", "Material code"),
        *("Material number", "Material no", "Material ID", "Raw material", "SKU", "Part"),
        *("Part number", "Part no", "Article", "Component"),
    ),
)
MATERIAL_CODE = replace(
    MATERIAL,
    help="A code or name that is the material's alone.",
    refers_to=(),
    aliases=(*MATERIAL.aliases, "Code"),
)
DESCRIPTION = Column(
    "Description",
    Kind.TEXT,
    "Shown beside the code.",
    aliases=("Material description", "Item description", "Material name", "Item name", "Name"),
)
QUANTITY = Column(
    "Quantity", Kind.NUMBER, "How much.", required=True, minimum=0, aliases=("Qty", "Amount")
)
ROW_UNIT = Column(
    "Unit",
    Kind.TEXT,
    "The unit of this row's quantities, which are converted to the material's own.",
    blank_means="the material's unit",
    aliases=("UoM", "Unit of measure", "Units"),
)
OWN_UNIT = replace(
    ROW_UNIT,
    help="The unit in which the material is counted, such as kg.",
    blank_means=None,
    aliases=(*ROW_UNIT.aliases, "Base unit"),
)
LEAD_TIME = Column(
    "Lead time",
    Kind.NUMBER,
    "Calendar days from order to delivery.",
    required=True,
    unit="days",
    minimum=0,
    maximum=LONGEST_WAIT,
    aliases=("Lead days", "Lead time days", "Delivery time", "Planned delivery time", "LT"),
)
LEAD_TIME_DEVIATION = Column(
    "Lead time deviation",
    Kind.NUMBER,
    "The standard deviation of the lead time.",
    default=0,
    unit="days",
    minimum=0,
    aliases=("Lead time SD", "Lead time std dev", "Lead time standard deviation"),
)
_PRODUCT = Column(
    "Product",
    Kind.CODE,
    "What is made.",
    required=True,
    aliases=("Product code", "Finished product", "Finished good", "Parent", "Parent item"),
)
_DONE = Column(
    "Done",
    Kind.YES_NO,
    "A row that is done is left out. With this column, an overdue row that is not done falls "
    "on the first day.",
    default=False,
    aliases=("Completed", "Finished"),
)

RECIPES = Table(
    "Recipes",
    "What each product is made from. Rows that share a product and a material add up.",
    (
        _PRODUCT,
        replace(
            MATERIAL,
            help="A material, or an intermediate, which is a product with a recipe of its own.",
            refers_to=MATERIALS + PRODUCTS,
            aliases=(*MATERIAL.aliases, "Ingredient", "Child"),
        ),
        replace(
            QUANTITY,
            help="How much goes into Base quantity batches of the product.",
            aliases=(*QUANTITY.aliases, "Quantity per batch", "Qty per batch", "Qty per", "Usage"),
        ),
        ROW_UNIT,
        Column(
            "Base quantity",
            Kind.NUMBER,
            "The amount of product that Quantity is for.",
            default=1,
            positive=True,
            aliases=("Base qty",),
        ),
        Column(
            "Scrap",
            Kind.SHARE,
            "The share that is needed on top, for losses.",
            default=0,
            minimum=0,
            aliases=("Scrap rate", "Component scrap"),
        ),
    ),
    aliases=("BOM", "BOMs", "Bill of materials", "Bills of materials", "Formulas"),
    parent_columns=("Product", "Base quantity"),
)
PRODUCTION = Table(
    "Production",
    "What is made when. Recipes turn it into requirements.",
    (
        Column(
            "Date",
            Kind.DATE,
            "The day on which its materials are drawn.",
            required=True,
            aliases=("Production date", "Start date", "Day"),
        ),
        replace(_PRODUCT, help="What is made, as in Recipes.", refers_to=PRODUCTS),
        Column(
            "Batches",
            Kind.NUMBER,
            "How many batches, or units of the product.",
            default=1,
            minimum=0,
            aliases=("Number of batches", "Quantity", "Qty"),
        ),
        _DONE,
    ),
    aliases=("Production plan", "Production schedule", "Production orders", "Schedule", "MPS"),
    grid=Grid(across="Date", values="Batches"),
)
REQUIREMENTS = Table(
    "Requirements",
    "Material that is needed on top of what Production calls for.",
    (
        Column(
            "Date",
            Kind.DATE,
            "The day on which it is needed.",
            required=True,
            aliases=("Requirement date", "Need date", "Due date", "Day"),
        ),
        MATERIAL,
        QUANTITY,
        ROW_UNIT,
        _DONE,
    ),
    aliases=("Demand", "Needs", "Material requirements", "Forecast"),
    grid=Grid(across="Date", values="Quantity"),
)
UNITS = Table(
    "Units",
    "Units such as drums or pallets. Metric mass and volume, lb, oz and pieces are known already.",
    (
        replace(MATERIAL, required=False, blank_means="every material"),
        replace(ROW_UNIT, help="The other unit.", required=True, blank_means=None),
        replace(
            QUANTITY,
            help="What one of these holds, in the material's own unit.",
            minimum=None,
            positive=True,
            aliases=(*QUANTITY.aliases, "Factor"),
        ),
    ),
    key=("Material", "Unit"),
    aliases=("Unit conversions", "Conversions", "Units of measure"),
)
