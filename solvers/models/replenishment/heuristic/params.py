"""The heuristic's tuning constants. Changing one compiles the kernels again.

Where chances are listed together, they are cumulative: one uniform draw is held against them.
"""

# Choosing a move
TRUCK_MOVE_CHANCE = 0.45
SWAP_CHANCE = 0.3
REVERT_CHANCE = 0.4
"""For a material whose orders differ from the current plan's."""
DRUM_NUDGE_CHANCE = 0.25
"""For a material with a transfer multiple or lots that expire, which the flow only estimates."""
REBUY_BELOW, NUDGE_ORDER_BELOW, REPLACE_BELOW = 0.15, 0.55, 0.97
COMPANION_CHANCE = 0.2
"""Of taking one more material out with the chosen one, again and again."""
COMPANION_CHANGE_CHANCE, COMPANION_REPLACE_CHANCE = 0.6, 0.35
"""Of giving one of several materials a milder operator, and of that one placing its orders anew."""
FREE_SPACE_FIRST_CHANCE = 0.5
"""Where all leave their space at once they can swap places, but the last may find none."""

# The truck move
CANCEL_TRUCK_BELOW, BOOK_TRUCK_ABOVE = 0.8, 0.4
TRUCK_SAMPLES = 20
"""Random days to try in looking for a running truck."""
NEIGHBOUR_SAMPLES, MATERIALS_A_NEIGHBOUR = 8, 20
"""Draws for each further material wanted, and the plant's materials for each one more of those."""
NEAR_DAYS = 2
"""Orders that are due this near the move's day are placed anew, and a booked truck is this near."""
BARRED_MARKUP = 20
"""A truck or purchase order that the move has cancelled seems this many times dearer."""

# The purchase order move
PURCHASE_ORDER_MOVE_CHANCE = 0.1
CLOSE_ORDER_BELOW, OPEN_ORDER_ABOVE = 0.7, 0.3
OPEN_ORDER_DAYS = 5

# Rebuilding a material
WHOLE_HORIZON_CHANCE, FULL_REVERT_CHANCE = 0.6, 0.3
"""Of buying anew from the first day, and of going back to the current plan for all days."""
STRAND_LOTS_CHANCE = 0.3
"""Of planning to leave lots in support warehouses to expire."""
HOLDING_NOISE = 0.8
"""The standard deviation of the logarithm of the factor on holding cost, in buying again."""
ONE_ORDER_CHANCE = 0.7
"""Of placing one order anew, and not all."""
DAYS_EARLIER, DAYS_LATER = 3, 2
"""How far placing may move an order."""
DISCOUNT_SKEW, JITTER_SKEW, SHIFT_SKEW = 4, 3, 3
"""Powers of a uniform draw, which make small values the usual ones."""
MOST_TRUCK_SHARERS = 30
"""At the full discount, a material counts on so many others to share a new truck."""

# Blind changes to an order or a transfer
ADD_ORDER_BELOW, ADD_BATCH_BELOW, DROP_BATCH_BELOW, DROP_BELOW = 0.04, 0.07, 0.1, 0.14
OTHER_OFFER_BELOW, OTHER_WAREHOUSE_BELOW, OTHER_DAY_AND_WAREHOUSE_BELOW = 0.24, 0.6, 0.72
WHOLE_ROW_CHANCE = 0.5
LONGEST_ORDER_SHIFT, LONGEST_TRANSFER_SHIFT = 4, 3
TAKE_OFF_BELOW, PUT_ON_ABOVE, OTHER_SOURCE_CHANCE = 0.8, 0.2, 0.3
SWAP_NOISE_DAYS = 3

# Lot sizing and the flow
EVEN_BUCKETS = 256
"""Evenly spaced buckets of the quantity bought, beside one for each need."""
MOST_STEPS = 2_000_000
"""Kept for tracing the orders back. When they run out, those of dropped labels make room."""
SPARE_ORDER_ROWS = 24
"""A material begins with room for an order a day and this many more. The room grows on demand."""
FORBIDDEN_MARKUP, OVERDRAW_MARKUP = 4, 8
"""Stock that does not fit costs this many times all else for every day, and shipping what is not
there so many times that."""
OVERFILL_MARKUP, OVERFILL_SHORTAGE_SHARE = 2, 0.1
"""In placing, what does not fit costs twice its stay in the main warehouse, and some shortage."""
MOST_AUGMENTATIONS_A_NODE = 20

# Penalties on missed limits, which adapt as in a self-adjusting penalty method
PENALTY_INCREASE, PENALTY_DECREASE = 1.04, 0.98
"""For each move that ends outside the limit, and inside it."""
LEAST_PENALTY, MOST_PENALTY = 0.05, 1e5
LEAST_VIOLATION = 0.01
"""For breaking a rule at all, on top of the share by which it is broken."""

# Cooling
COOLING = 0.2
"""The last temperature of the main phase, as a share of its first."""
QUENCH_SHARE, QUENCH_START, QUENCH_END = 0.12, 2, 20
"""The quench's share of the rebuilds, and by what it divides that temperature at first and last."""
GENTLE, STEEP = 2.0, 30.0
"""The steepness of a truck's cost at the start and at the end of a long round."""
SMOOTHED_REBUILDS_A_ROW = 150
"""A round with fewer than this for each row of the plan charges every truck in full."""
LEAST_SLICES, SLICE_SECONDS, SHORTEST_SLICE = 12, 0.1, 100
"""Python takes over between slices, to report and to stop: so many a round, each so long."""
CELLS_A_SLICE = 50_000
"""Of materials × warehouses × days, in a slice of building."""
REBUILD_SECONDS, CELL_SECONDS, MATERIAL_SECONDS = 3e-6, 2.5e-7, 5e-9
"""A rebuild's nominal time: a fixed part, one for each warehouse and day, one for each material."""
