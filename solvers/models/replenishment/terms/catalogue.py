"""The terms of a plant, in the order in which their breaches are listed."""

from __future__ import annotations

from solvers.models.replenishment.terms.base import Term
from solvers.models.replenishment.terms.budget import Budget
from solvers.models.replenishment.terms.buffer import Buffer
from solvers.models.replenishment.terms.calendars import Calendars
from solvers.models.replenishment.terms.carrying import Carrying
from solvers.models.replenishment.terms.commitments import Commitments
from solvers.models.replenishment.terms.containers import Containers
from solvers.models.replenishment.terms.freight import Freight
from solvers.models.replenishment.terms.maximum_stock import MaximumStock
from solvers.models.replenishment.terms.minimum_order_value import MinimumOrderValue
from solvers.models.replenishment.terms.order_days import OrderDays
from solvers.models.replenishment.terms.order_size import OrderSize
from solvers.models.replenishment.terms.purchase import Purchase
from solvers.models.replenishment.terms.ship_ahead import ShipAhead
from solvers.models.replenishment.terms.shortage import Shortage
from solvers.models.replenishment.terms.storage import Storage
from solvers.models.replenishment.terms.store_in import StoreIn
from solvers.models.replenishment.terms.supplier_capacity import SupplierCapacity
from solvers.models.replenishment.terms.supplier_order_cost import SupplierOrderCost
from solvers.models.replenishment.terms.transfer_multiple import TransferMultiple
from solvers.models.replenishment.terms.transport import Transport
from solvers.models.replenishment.terms.validity import Validity
from solvers.models.replenishment.terms.weekly_limit import WeeklyLimit

TERMS: list[Term] = [
    Purchase(),
    SupplierOrderCost(),
    MinimumOrderValue(),
    Freight(),
    Containers(),
    OrderDays(),
    SupplierCapacity(),
    WeeklyLimit(),
    Budget(),
    Validity(),
    OrderSize(),
    StoreIn(),
    Calendars(),
    Shortage(),
    ShipAhead(),
    TransferMultiple(),
    Transport(),
    Storage(),
    Carrying(),
    MaximumStock(),
    Commitments(),
    Buffer(),
]
