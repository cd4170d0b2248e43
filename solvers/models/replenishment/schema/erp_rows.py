"""The rows of ERP lists that are not plain rows of Replenishment's tables."""

from __future__ import annotations

from solvers.core.schema import Moves, RowRules

_BY_PRODUCT = "a by-product or a return"

ROW_RULES = {
    "Materials": RowRules(has_text_lines=True),
    "Offers": RowRules(has_text_lines=True),
    "Stock": RowRules(has_text_lines=True, amount="Quantity"),
    "Open orders": RowRules(
        Moves.RECEIPTS,
        has_text_lines=True,
        negative="a return",
        amount="Quantity",
        # SAP lets the storage location wait until the goods come.
        usual={"Warehouse": (("Receives deliveries", True), ("Role", "main"))},
    ),
    "Recipes": RowRules(has_text_lines=True, negative="a by-product"),
    "Production": RowRules(amount="Batches"),
    "Requirements": RowRules(
        Moves.NEEDS, has_text_lines=True, negative=_BY_PRODUCT, amount="Quantity"
    ),
    "Forecast": RowRules(negative=_BY_PRODUCT, amount="Quantity"),
}
