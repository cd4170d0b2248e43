"""The heuristic's tuning constants. Changing one compiles the kernels again.

A chance is that of one independent draw. The values named BELOW and ABOVE in one group are cut-off
points for a single uniform draw.
"""

import math

# Choosing a move
TRUCK_MOVE_CHANCE, SWAP_CHANCE = 0.45, 0.3
"""Trucks are what ties materials together most, so most moves change one or swap two deliveries."""
REVERT_CHANCE = 0.4
"""The chance that a material whose orders differ from the current plan's goes back to those."""
TRANSFER_NUDGE_CHANCE = 0.25
"""The extra chance of a blind change where the flow only estimates: multiples and dated lots."""
REBUY_BELOW, NUDGE_ORDER_BELOW, RELOCATE_BELOW = 0.15, 0.55, 0.97
"""The operator of a plain move. Buying again is rare because it takes the longest."""
COMPANION_CHANCE = 0.2
"""The chance of taking one more material out with the chosen one, drawn again and again."""
COMPANION_CHANGE_CHANCE, COMPANION_RELOCATE_CHANCE = 0.6, 0.35
"""The chances that one of several materials gets a milder operator, and that this is RELOCATE."""
FREE_SPACE_FIRST_CHANCE = 0.5
"""Where all leave their space at once they can swap places, but the last may find none."""

# The truck move
CANCEL_TRUCK_BELOW, BOOK_TRUCK_ABOVE, SAME_SOURCE_CHANCE = 0.8, 0.4, 0.5
"""Between the two cut-off points it does both, which shifts a truck."""
TRUCK_SAMPLES, MOST_TRUCKS_COMPARED = 20, 2
"""Random days are tried to find running trucks, of which the emptiest of a few is cancelled."""
FEWEST_NEIGHBOURS, MATERIALS_A_NEIGHBOUR = 2, 20
"""A new truck takes out at least two materials to fill it, and up to one more for each twenty."""
NEIGHBOUR_SAMPLES, NEIGHBOUR_DAYS = 8, 4
"""Each is sought by so many draws, among those needed or shipped on four days from the eve."""
NEAR_DAYS = 2
"""Orders that are due this near the move's day are placed anew, and a booked truck is this near."""
BARRED_MARKUP = 20
"""A truck that the move has cancelled seems this many times dearer."""

# Purchase order moves
PURCHASE_ORDER_MOVE_CHANCE, ANY_OFFER_CHANCE = 0.3, 0.1
"""The second is the chance of starting from any offer and day, and not from a line of the plan."""
SHIFT_BELOW, CLOSE_BELOW, MERGE_BELOW, OPEN_BELOW = 0.35, 0.5, 0.65, 0.85
"""Merging closes one and draws its neighbour nearer. Past the last, the order is only refilled."""
SPLIT_CHANCE, LONGEST_PURCHASE_SHIFT = 0.5, 6
"""The chance that a purchase order moves back from a new one, and the most days of a shift."""
MOST_JOINERS, MOST_BYSTANDERS = 16, 8
"""Materials of the supplier that are not on the order: for a new one, and for any other move."""
EXCHANGE_CHANCE, SOFT_EXCHANGE_CHANCE = 0.5, 0.7
"""The chance of taking a few of its materials out together, and that only the last is hard."""
MOST_SHARERS, SHARER_SAMPLES, OUTSIDER_CHANCE = 3, 30, 0.2
"""They are sought by so many draws. One that does not use the period joins by this chance."""
LEAST_PRESSURE, PRESSURE_SPREAD, EXPLORING_PRESSURE_SPREAD = 0.02, 25.0, 250.0
"""In a soft pass, money that a minimum lacks costs 2% to 50% of itself. In an exploring round it
may cost more than itself, so that even goods with no use fill the order."""
FILLING_REWARD = 10
"""In a hard pass, mending a purchase order below its minimum is worth so many such minimums."""
DRAFTS = (
    (1.0, 0.05, 0.2, 2.0),
    (0.8, 0.05, 1.0, 1.0),
    (0.4, 0.3, 1.0, 1.0),
    (0.0, math.inf, 1.0, 1.0),
)
"""The softness, pressure, opening share and factor on new days of each sweep for a first plan."""
MOST_CELLS_FOR_ALL_DRAFTS = 20_000
"""With more materials × warehouses × days, the middle sweeps are made only if a limit is passed."""
FEWEST_SHARERS, DRAFT_PRICE_SHARE, ROUND_PRICE_SHARE = 4, 1.0, 0.3
"""A limit that so many materials share has a shadow price, up to this share of what goods cost."""
DRAFT_MARGIN, WIDE_MARGIN, NARROW_MARGIN = 0.3, 0.015, 0.003
"""The share of the limit over which that price rises: in drafts, and as a round begins and ends."""
REBUY_SPAN_CHANCE, LEAST_SPAN, SPAN_SPREAD, SPAN_HOLDING_NOISE = 0.3, 14, 28, 0.1
"""A span reaches 14 to 41 days each way. With trucks, it takes this share of RELOCATE's turns."""
POSTPONING_DAYS = 3
"""A line is tried on so many of its latest days."""

# Rebuilding a material
WHOLE_HORIZON_CHANCE, FULL_REVERT_CHANCE = 0.6, 0.3
"""The chances of buying again from the first day, and of reverting all days to the current plan."""
STRAND_LOTS_BELOW, CLEAR_LOTS_ABOVE, NEW_PROJECTION_CHANCE = 0.3, 0.9, 0.2
"""Planning to leave lots in support warehouses to expire, or to truck out even what will expire.
Buying for a span chooses again only by the last chance."""
BLIND_TRANSFER_CHANCE, ROUND_DOWN_CHANCE, RANDOM_BARS_CHANCE = 0.45, 0.2, 0.4
WHOLE_STOCK_CHANCE = 0.2
"""In an exploring round. The last is that a blind transfer is of all stock, or of safety stock."""
HOLDING_NOISE = 0.8
"""The standard deviation of the logarithm of the factor on holding cost, in buying again."""
ONE_ORDER_CHANCE = 0.7
"""The chance that RELOCATE moves one order, and not all."""
DAYS_EARLIER, DAYS_LATER = 3, 2
"""How far placing may move an order."""
DISCOUNT_SKEW, JITTER_SKEW, SHIFT_SKEW = 4, 3, 3
"""Powers of a uniform draw, which make small values the usual ones."""
MOST_TRUCK_SHARERS = 30
"""At the full discount, a material counts on so many others to share a new truck."""

# Blind changes to an order or a transfer
ADD_ORDER_BELOW, ADD_BATCH_BELOW, DROP_BATCH_BELOW, DROP_BELOW = 0.04, 0.07, 0.1, 0.14
OTHER_OFFER_BELOW, OTHER_WAREHOUSE_BELOW, OTHER_DAY_AND_WAREHOUSE_BELOW = 0.24, 0.6, 0.72
"""Most keep the quantity, which lot sizing gets right, and change where or when it comes."""
WHOLE_ROW_CHANCE = 0.5
"""The chance that a change takes a whole row, and not a part of it."""
LONGEST_ORDER_SHIFT, LONGEST_TRANSFER_SHIFT, SWAP_NOISE_DAYS = 4, 3, 3
"""In days. The last is the noise in finding the nearest delivery to swap with."""
TAKE_OFF_BELOW, PUT_ON_ABOVE, OTHER_SOURCE_CHANCE = 0.8, 0.2, 0.3
"""Between the two cut-off points a quantity comes off one truck and goes onto another."""

# Polishing one uncertain material
POLISH_SHARE, LONE_POLISH_SHARE = 0.3, 0.9
"""Its share of a round: usually, and where nothing ties the materials together."""
POLISH_HEAT, POLISH_COOLING = 0.05, 0.05
"""The first temperature, as a share of one order's cost, and the last as a share of that."""
REBUY_SOME_BELOW, POLISH_SPAN_BELOW, NUDGE_ORDER_ABOVE = 0.005, 0.02, 0.9
"""The other steps are nudges of the buffer, which take a fiftieth of the time of buying again."""
REBUY_SOME_SHARE, HALVING_CHANCE = 0.5, 0.5
"""The share of the orders that are bought again, and the chance that one that stands is halved."""
SHIFT_ONE_BELOW, PASS_ON_BELOW, SPLIT_ORDER_BELOW, SHIFT_TWO_BELOW = 0.3, 0.55, 0.75, 0.9
"""A nudge of the buffer. Past the last, one order is resized."""

# Lot sizing and the flow
EVEN_BUCKETS = 256
"""Evenly spaced buckets of the quantity bought, beside one for each need."""
EVEN_LINE_BUCKETS, SOURCES_IN_FULL, THINNING = 24, 8, 40
"""Sizing by line: its evenly spaced buckets, and the labels after which it extends half as many.
After n sizes of a line, it passes over n² ÷ THINNING buckets."""
TIGHT_BELOW = 2
"""A limit is followed line by line once it has room for less than twice all that is needed."""
NEW_DAYS, BOUND_DAY_FACTOR = 7.0, 6
"""An offer is tried on about so many days that have no purchase order, and on six times as many
where a shelf life or a maximum stock keeps orders small."""
CONTAINERS_TRIED, CACHED_LINES, LINE_SIZING_REBUILDS = 4, 64, 6
"""Lines that fill a container, sizes whose cost is kept, and the nominal time of one sizing."""
NEW_DAYS_SPAN = 60
"""Under rolling planning that many are tried in each so many days, however far it looks ahead."""
GRID_POINTS, RISKY_SIZING_REBUILDS = 320, 25
"""The quantities at which lateness is priced, and the nominal time of one sizing with risks."""
LEAST_SAFETY_SHARE, USUAL_SAFETY_SHARE, SPARE_Z = 0.3, 0.75, 1.0
"""Sizing by line tries buffers of such shares of the newsvendor's. Evenly spaced buckets reach so
many standard deviations past that."""
FLOOR_SHARES, FLOOR_SKEW = (0.02, 0.1, 0.4, 1.0), 8
"""A material below its Service level is bought again at such shares of its cost for a missed day,
in turn. In annealing the share is a uniform draw to that power."""
TIE_BREAK = 1e-8
"""With no holding cost, lot sizing charges this share of the price a night."""
MOST_STEPS = 2_000_000
"""Kept for tracing the orders back. When they run out, those of dropped labels make room."""
SPARE_ORDER_ROWS = 24
"""A material begins with room for an order a day and this many more. The room grows on demand."""
FORBIDDEN_MARKUP, OVERDRAW_MARKUP = 4, 8
"""Stock that does not fit costs 4 times all other costs of the whole horizon. Shipping what is not
there costs 8 times more again."""
OVERFILL_MARKUP, OVERFILL_SHORTAGE_SHARE = 2, 0.1
"""In placing, what does not fit costs twice its stay in the main warehouse, and some shortage."""
MOST_AUGMENTATIONS_A_NODE = 20
"""The flow stops here, in case rounding keeps it from ending by itself."""

# Penalties on missed limits, which adapt as in a self-adjusting penalty method
PENALTY_INCREASE, PENALTY_DECREASE = 1.04, 0.98
"""For each move that ends outside the limit, and inside it."""
LEAST_PENALTY, MOST_PENALTY = 0.05, 1e5
"""The range of the penalty for one unit outside a limit."""
RULE_PENALTY_INCREASE, RULE_PENALTY_DECREASE, MOST_RULE_PENALTY = 1.02, 0.98, 1e9
"""The same for broken rules in an oscillating round, as a multiple of the temperature."""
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
"""A slice of building covers about so many materials × warehouses × days."""
REBUILD_SECONDS, CELL_SECONDS, MATERIAL_SECONDS = 3e-6, 2.5e-7, 5e-9
"""A rebuild's nominal time: a fixed part, one for each warehouse and day, one for each material."""
