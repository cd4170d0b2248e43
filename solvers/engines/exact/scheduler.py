"""Which solve comes next: the pay-off table, its ties, and then the largest gap in the front."""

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
QUICK_GAP = 1e-3
ANCHOR_GAP = 1e-4
"""An anchor that is proven to within this is not solved again."""
FIRST_ANCHOR = 3
"""Slices of effort. A solve in a gap gets one."""
LONG_ANCHOR = 20
"""A focus gets these as soon as a first solve has said roughly where it lies."""
ANCHOR_SHARE = 0.4
"""Of all effort, for as long as the best of some objective is not proven."""


class SolveKind(Enum):
    ANCHOR = auto()  # the best of one objective: a row of the pay-off table
    TIE = auto()  # the best of the others, at no loss to a plan
    GAP = auto()


@dataclass(eq=False)
class SolveRequest:
    purpose: SolveKind
    weights: np.ndarray
    caps: np.ndarray
    """[axis], signed as in `ParetoState`."""
    slices: float
    accepted_gap: float
    axis: int = 0
    """Of an anchor."""
    inherited_gap: float | None = None
    """Of a tie: that of the solve whose plan it improves."""
    found_new: bool = False


class SolveScheduler:
    """The first sweep of the gaps halves them, and accepts a small gap on each solve.

    It ends only where the front is a set of points. Later sweeps then prove it, with more effort
    each time: they minimise the first objective alone, which no augmentation can mislead.
    """

    def __init__(
        self, findings: ParetoState, accepted_gap: float, picked_by: str | None = None
    ) -> None:
        self.findings, self._accepted_gap, self._picked_by = findings, accepted_gap, picked_by
        self.proven = False
        self._under_way: list[SolveRequest] = []
        self._ties: deque[SolveRequest] = deque()
        anchors = dict.fromkeys([*findings.focus, *findings.deciding.tolist()])
        self._open_anchors = dict.fromkeys(anchors, 0.0)
        """The slices that each has had."""
        self._spent = dict.fromkeys(SolveKind, 0.0)
        self._gaps = UnexploredBoxes(len(findings.deciding) - 1)
        self._sweep = 0
        self._worth_another_sweep = not accepted_gap
        self._proofs: list[tuple[np.ndarray, np.ndarray]] = []
        """The low end of each box that is proven, and the caps of the solve that proved it."""

    def next(self) -> SolveRequest | None:
        """None for nothing until another solve ends."""
        question = self._anchor()
        if question is None and self._ties:
            question = self._ties.popleft()
        if question is None and self._tried(self._open_anchors):
            question = self._gap()
        if question is not None:
            self._under_way.append(question)
            self._spent[question.purpose] += question.slices
        return question

    def answered(
        self,
        question: SolveRequest,
        status: SolveStatus,
        values: np.ndarray | None,
        gap: float | None,
    ) -> None:
        """`values` [axis] are those of the solve's plan, where the evaluator passed one."""
        self._under_way.remove(question)
        if question.purpose is SolveKind.ANCHOR:
            if status is not SolveStatus.OUT_OF_TIME or (gap is not None and gap <= ANCHOR_GAP):
                del self._open_anchors[question.axis]
            if values is not None:
                self._break_ties(question, values, gap)
        elif question.purpose is SolveKind.GAP:
            self._close(question, status, values)
            if self._sweep and question.found_new and values is not None:
                self._break_ties(question, values, gap)
        if not len(self._gaps) and not self._asking(SolveKind.GAP):
            self._end_sweep()

    def _asking(self, purpose: SolveKind) -> list[SolveRequest]:
        return [question for question in self._under_way if question.purpose is purpose]

    def _tried(self, axes: Iterable[int]) -> bool:
        """There is a plan, and each of these anchors has had a first solve."""
        firsts = [q.axis for q in self._asking(SolveKind.ANCHOR) if q.slices == FIRST_ANCHOR]
        waiting = {*firsts, *(axis for axis, had in self._open_anchors.items() if not had)}
        return len(self.findings.points()) > 0 and waiting.isdisjoint(axes)

    def _anchor(self) -> SolveRequest | None:
        findings, had = self.findings, self._open_anchors
        busy = [question.axis for question in self._asking(SolveKind.ANCHOR)]
        focus = [axis for axis in findings.focus if axis in had]
        if focus and not self._tried(focus):
            any_plan = len(findings.points()) > 0
            due = [] if busy else [axis for axis in focus if not (any_plan and had[axis])][:1]
        elif not (due := [axis for axis in had if had[axis] <= FIRST_ANCHOR * (axis in focus)]):
            owed = self._spent[SolveKind.ANCHOR] < ANCHOR_SHARE * sum(self._spent.values())
            if owed or not len(findings.points()):
                due = [axis for axis in focus or had if axis not in busy]
        if not due:
            return None
        axis = min(due, key=lambda axis: (axis not in focus, had[axis]))
        # A solve cannot be resumed, so each is longer than all before it together.
        slices = had[axis] + (LONG_ANCHOR if had[axis] and axis in focus else FIRST_ANCHOR)
        had[axis] += slices
        weights = np.eye(len(findings.keys))[axis]
        return SolveRequest(
            SolveKind.ANCHOR, weights, findings.caps(axis), slices, self._accepted_gap, axis
        )

    def _break_ties(self, question: SolveRequest, values: np.ndarray, gap: float | None) -> None:
        findings, axis = self.findings, int(question.weights.argmax())
        if axis not in findings.deciding or not len(findings.points()):
            return
        caps, weights = np.minimum(question.caps, findings.caps()), findings.range_weights()
        caps[axis], weights[axis] = min(caps[axis], values[axis]), 0.0
        if weights.any():
            slices = max(1.0, question.slices / FIRST_ANCHOR)
            tie = SolveRequest(SolveKind.TIE, weights, caps, slices, self._accepted_gap, axis, gap)
            self._ties.append(tie)
            if question.purpose is SolveKind.ANCHOR and findings.keys[axis] == self._picked_by:
                self._ties.appendleft(replace(tie, weights=np.eye(len(caps))[findings.deciding[0]]))

    def _gap(self) -> SolveRequest | None:
        findings, (first, *others) = self.findings, self.findings.deciding
        under_way = [self._limits(question) for question in self._asking(SolveKind.GAP)]
        limits = self._gaps.next_limits(findings.points(), under_way, halve=not self._sweep)
        if limits is None:
            return None
        caps, evenly = findings.caps(), findings.range_weights()
        caps[others] = np.minimum(caps[others], limits)
        weights = evenly / evenly[first] * (0.0 if self._sweep else AUGMENTATION)
        weights[first] = 1.0
        gap = 0.0 if self._sweep else self._accepted_gap or QUICK_GAP
        return SolveRequest(SolveKind.GAP, weights, caps, 4.0**self._sweep, gap)

    def _limits(self, question: SolveRequest) -> np.ndarray:
        """A limit at or past the planner's own stands for all such limits."""
        others = self.findings.deciding[1:]
        caps = question.caps[others]
        return np.where(caps >= self.findings.caps()[others], np.inf, caps)

    def _close(
        self, question: SolveRequest, status: SolveStatus, values: np.ndarray | None
    ) -> None:
        findings, others = self.findings, self.findings.deciding[1:]
        low = np.full(len(others), -np.inf)
        if values is not None:
            reached = np.minimum(values, question.caps)[others]
            low = reached - np.maximum(findings.steps[others], 1e-9 * np.abs(reached))
        self._gaps.remove(low, self._limits(question), findings.points(), not question.found_new)
        exact = self._sweep and status is SolveStatus.OPTIMAL and values is not None
        if exact or status is SolveStatus.INFEASIBLE:
            self._proofs.append((low, question.caps))
        self._worth_another_sweep |= status is SolveStatus.OUT_OF_TIME

    def _end_sweep(self) -> None:
        findings, others = self.findings, self.findings.deciding[1:]
        unproven, points, now = UnexploredBoxes(len(others)), findings.points(), findings.caps()
        rest = np.setdiff1d(np.arange(len(now)), others)
        for low, caps in self._proofs:
            # A focus can move, and a proof under a narrower one no longer holds.
            if (caps[rest] >= now[rest]).all():
                high = np.where(caps[others] >= now[others], np.inf, caps[others])
                unproven.remove(low, high, points, missed=True)
        self.proven = not len(unproven)
        if self._worth_another_sweep and not self.proven:
            self._gaps, self._worth_another_sweep = unproven, False
            self._sweep += 1
