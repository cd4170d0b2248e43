"""Which solve comes next: the pay-off table, its tie-breaks, and then the largest open box."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from solvers.engines.exact.boxes import UnexploredBoxes
from solvers.engines.exact.state import ParetoState
from solvers.engines.solving import SolveStatus

AUGMENTATION = 1e-3
"""What the range of each other objective counts beside that of the first."""
FIRST_SWEEP_GAP = 1e-3
SWEEP_GROWTH = 4.0
"""Each sweep gives its solves this many times the slices of the sweep before."""
ANCHOR_GAP = 1e-4
"""An anchor that is proven to within this is not solved again."""
FIRST_ANCHOR_SLICES = 3
"""The slices of an anchor's first solve. A slice is what a box's solve gets in the first sweep."""
FOCUS_ANCHOR_SLICES = 20
"""The slices added to each later solve of a focus's anchor, once the first has roughly found it."""
ANCHOR_SHARE = 0.4
"""The share of all effort that goes to anchors, while the best of some objective is not proven."""


class SolveKind(Enum):
    ANCHOR = auto()  # the best of one objective: a row of the pay-off table
    TIE_BREAK = auto()  # the best of the others, at no loss to a plan
    LAST_TIE_BREAK = auto()  # the best of the tie-break axis, at no loss on any that decides
    BOX = auto()  # the best of the first objective, under ε-constraints on the others


@dataclass(eq=False)
class SolveRequest:
    """One solve to make: minimise `weights` · values subject to values ≤ `caps`."""

    kind: SolveKind
    weights: np.ndarray
    caps: np.ndarray
    """[axis], signed as in `ParetoState`."""
    slices: float
    accepted_gap: float
    axis: int = 0
    """The objective that an anchor or a box optimises."""
    gap: float | None = None
    """The optimality gap reached. A tie-break inherits that of the solve whose plan it improves."""
    values: np.ndarray | None = None
    """[axis], signed: those of the solve's latest plan, if that keeps the rules."""
    found_new: bool = False


class SolveScheduler:
    """Orders the solves of the augmented ε-constraint method, in sweeps over the open boxes.

    The first sweep halves boxes, and accepts a small gap on each solve. It ends only where the
    front is a set of points. Later sweeps then prove it, with more effort each time: they minimise
    the first objective alone, which no augmentation can mislead.
    """

    def __init__(self, state: ParetoState, accepted_gap: float, picked_by: str | None) -> None:
        self._state, self._accepted_gap, self._picked_by = state, accepted_gap, picked_by
        self._is_covered = False
        self._in_flight: list[SolveRequest] = []
        self._tie_breaks: deque[SolveRequest] = deque()
        anchors = dict.fromkeys([*state.focus, *state.deciding.tolist()])
        self._open_anchors = dict.fromkeys(anchors, 0.0)
        """The slices spent on each objective whose best is not proven yet."""
        self._spent = dict.fromkeys(SolveKind, 0.0)
        self._boxes = UnexploredBoxes(len(state.deciding) - 1)
        self._sweep = 0
        self._worth_another_sweep = not accepted_gap
        self._proofs: list[tuple[np.ndarray, np.ndarray]] = []
        """The low end of each box that is proven, and the caps of the solve that proved it."""

    @property
    def proven(self) -> bool:
        """Whether the whole front is known, and none of its plans waits for its last tie-break."""
        waiting = {request.kind for request in (*self._tie_breaks, *self._in_flight)}
        return self._is_covered and SolveKind.LAST_TIE_BREAK not in waiting

    def next_request(self) -> SolveRequest | None:
        """The next solve, which now counts as in flight. None for nothing until another ends."""
        request = self._next_anchor()
        if request is None and self._tie_breaks:
            request = self._tie_breaks.popleft()
        if request is None and self._have_first_solves(self._open_anchors):
            request = self._next_box()
        if request is not None:
            self._in_flight.append(request)
            self._spent[request.kind] += request.slices
        return request

    def record(self, request: SolveRequest, status: SolveStatus) -> None:
        """Take in a finished solve: close its anchor or box, and queue a tie-break for its plan."""
        self._in_flight.remove(request)
        if request.kind is SolveKind.ANCHOR:
            is_close = request.gap is not None and request.gap <= ANCHOR_GAP
            if status is not SolveStatus.OUT_OF_TIME or is_close:
                del self._open_anchors[request.axis]
            self._queue_tie_break(request)
        elif request.kind is SolveKind.BOX:
            self._remove_box(request, status)
            if self._sweep and request.found_new:
                self._queue_tie_break(request)
        is_new = request.found_new and request.kind is not SolveKind.LAST_TIE_BREAK
        if is_new or request.kind is SolveKind.ANCHOR:
            self._queue_last_tie_break(request)
        if not len(self._boxes) and not self._in_flight_of(SolveKind.BOX):
            self._end_sweep()

    def _in_flight_of(self, kind: SolveKind) -> list[SolveRequest]:
        """The solves of that kind that were handed out and have not ended."""
        return [request for request in self._in_flight if request.kind is kind]

    def _have_first_solves(self, axes: Iterable[int]) -> bool:
        """Whether there is a plan, and the anchor of each of these axes has been solved once."""
        anchors = self._in_flight_of(SolveKind.ANCHOR)
        firsts = [request.axis for request in anchors if request.slices == FIRST_ANCHOR_SLICES]
        waiting = {*firsts, *(axis for axis, spent in self._open_anchors.items() if not spent)}
        return len(self._state.points()) > 0 and waiting.isdisjoint(axes)

    def _next_anchor(self) -> SolveRequest | None:
        """The single-objective solve that is due, if any. Those of the focus come first."""
        state, spent = self._state, self._open_anchors
        busy = [request.axis for request in self._in_flight_of(SolveKind.ANCHOR)]
        focus = [axis for axis in state.focus if axis in spent]
        if focus and not self._have_first_solves(focus):
            any_plan = len(state.points()) > 0
            due = [] if busy else [axis for axis in focus if not (any_plan and spent[axis])][:1]
        else:
            due = [axis for axis in spent if spent[axis] <= FIRST_ANCHOR_SLICES * (axis in focus)]
            owed = self._spent[SolveKind.ANCHOR] < ANCHOR_SHARE * sum(self._spent.values())
            if not due and (owed or not len(state.points())):
                due = [axis for axis in focus or spent if axis not in busy]
        if not due:
            return None
        axis = min(due, key=lambda axis: (axis not in focus, spent[axis]))
        # A solve cannot be resumed, so each is longer than all before it together.
        more = FOCUS_ANCHOR_SLICES if spent[axis] and axis in focus else FIRST_ANCHOR_SLICES
        slices = spent[axis] + more
        spent[axis] += slices
        weights, caps = np.eye(len(state.keys))[axis], state.caps(axis)
        return SolveRequest(SolveKind.ANCHOR, weights, caps, slices, self._accepted_gap, axis)

    def _queue_tie_break(self, request: SolveRequest) -> None:
        """Queue a solve that improves the other objectives, at no loss on the main one."""
        state, axis = self._state, int(request.weights.argmax())
        if request.values is None or axis not in state.deciding or not len(state.points()):
            return
        caps, weights = np.minimum(request.caps, state.caps()), state.range_weights()
        caps[axis], weights[axis] = min(caps[axis], request.values[axis]), 0.0
        if weights.any():
            slices = max(1.0, request.slices / FIRST_ANCHOR_SLICES)
            tie = SolveRequest(SolveKind.TIE_BREAK, weights, caps, slices, self._accepted_gap)
            tie.gap = request.gap
            self._tie_breaks.append(tie)
            if request.kind is SolveKind.ANCHOR and state.keys[axis] == self._picked_by:
                first_only = np.eye(len(caps))[state.deciding[0]]
                self._tie_breaks.appendleft(replace(tie, weights=first_only))

    def _queue_last_tie_break(self, request: SolveRequest) -> None:
        """Queue a solve for the tie-break axis, on which a solver would otherwise waste freely."""
        state = self._state
        if state.tie_break is None or request.values is None:
            return
        caps, weights = state.caps(), np.eye(len(state.keys))[state.tie_break]
        caps[state.deciding] = np.minimum(caps, request.values)[state.deciding]
        gap = self._accepted_gap or FIRST_SWEEP_GAP
        tie = SolveRequest(SolveKind.LAST_TIE_BREAK, weights, caps, request.slices, gap)
        tie.gap = request.gap
        self._tie_breaks.append(tie)

    def _next_box(self) -> SolveRequest | None:
        """The ε-constraint solve for the largest open box, if one has no solve in flight."""
        state, (first, *others) = self._state, self._state.deciding
        in_flight = [self._epsilons(request) for request in self._in_flight_of(SolveKind.BOX)]
        limits = self._boxes.next_limits(state.points(), in_flight, halve=not self._sweep)
        if limits is None:
            return None
        caps, even = state.caps(), state.range_weights()
        caps[others] = np.minimum(caps[others], limits)
        weights = even / even[first] * (0.0 if self._sweep else AUGMENTATION)
        weights[first] = 1.0
        gap = 0.0 if self._sweep else self._accepted_gap or FIRST_SWEEP_GAP
        return SolveRequest(SolveKind.BOX, weights, caps, SWEEP_GROWTH**self._sweep, gap, first)

    def _epsilons(self, request: SolveRequest) -> np.ndarray:
        """The request's caps on the limited objectives, with inf where they add no limit."""
        others = self._state.deciding[1:]
        caps = request.caps[others]
        return np.where(caps >= self._state.caps()[others], np.inf, caps)

    def _remove_box(self, request: SolveRequest, status: SolveStatus) -> None:
        """Cut out the box that a finished solve has covered, and note it if that is a proof."""
        state, others = self._state, self._state.deciding[1:]
        low = np.full(len(others), -np.inf)
        if request.values is not None:
            reached = np.minimum(request.values, request.caps)[others]
            low = reached - np.maximum(state.resolution[others], 1e-9 * np.abs(reached))
        self._boxes.remove(low, self._epsilons(request), state.points(), not request.found_new)
        exact = self._sweep and status is SolveStatus.OPTIMAL and request.values is not None
        if exact or status is SolveStatus.INFEASIBLE:
            self._proofs.append((low, request.caps))
        self._worth_another_sweep |= status is SolveStatus.OUT_OF_TIME

    def _end_sweep(self) -> None:
        """Mark the front proven if the proofs cover every box, or else start a deeper sweep."""
        state, others = self._state, self._state.deciding[1:]
        unproven, points, now = UnexploredBoxes(len(others)), state.points(), state.caps()
        rest = np.setdiff1d(np.arange(len(now)), others)
        for low, caps in self._proofs:
            # A focus can move, and a proof under a narrower one no longer holds.
            if (caps[rest] >= now[rest]).all():
                high = np.where(caps[others] >= now[others], np.inf, caps[others])
                unproven.remove(low, high, points, missed=True)
        self._is_covered = not len(unproven)
        if self._worth_another_sweep and not self._is_covered:
            self._boxes, self._worth_another_sweep = unproven, False
            self._sweep += 1
