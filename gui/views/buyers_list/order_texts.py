"""A purchase order's value and its standing against the supplier's terms, in words."""

from __future__ import annotations

from gui import formats
from gui.state.order_list import OrderList
from solvers.core.purchase_orders import PurchaseOrder, to_the_cent


def money(value: float, currency: str) -> str:
    return f"{formats.fixed(to_the_cent(value), 2)} {currency}".strip()


def goods_value(order: PurchaseOrder) -> str:
    """Its value as the supplier's document gives it, with one sum for each currency."""
    totals = order.totals or {order.currency: 0.0}
    return " + ".join(money(value, currency) for currency, value in totals.items())


def total(order: PurchaseOrder) -> str:
    if not order.lines:
        return "Nothing is ordered from this supplier"
    return f"Goods value of {_all(len(order.lines), 'line')}: {goods_value(order)}"


def grand_total(listed: OrderList) -> str:
    """The value of all the listed orders in home money."""
    orders = [each.now for each in listed.orders if each.now.lines]
    value = money(sum(each.home_value for each in orders), listed.purchasing.home_currency)
    return f"Goods value of {_all(len(orders), 'order')}: {value}"


def is_below_minimum(order: PurchaseOrder) -> bool:
    return to_the_cent(order.above_minimum or 0.0) < 0


def terms(order: PurchaseOrder) -> list[str]:
    """One phrase for each of the minimum, the freight and the containers that applies."""
    found, currency = [], order.currency
    if order.minimum is not None and order.above_minimum is not None:
        gap, side = abs(order.above_minimum), "below" if is_below_minimum(order) else "above"
        found.append(f"{money(gap, currency)} {side} the minimum of {money(order.minimum, '')}")
    if order.freight:
        found.append(f"Freight {money(order.freight, currency)}")
        if order.short_of_free_freight:
            found[-1] += f", free with {money(order.short_of_free_freight, '')} more"
    elif order.free_freight_from is not None:
        found.append(f"Free freight, earned from {money(order.free_freight_from, currency)}")
    if order.containers:
        found.append(formats.counted(order.containers, "container"))
        if order.container_fill is not None:
            found[-1] += f", {formats.percent(order.container_fill)} full"
        if order.container_cost:
            found[-1] += f", for {money(order.container_cost, currency)}"
    return found


def _all(count: int, thing: str) -> str:
    return f"{'all ' * (count > 1)}{formats.counted(count, thing)}"
