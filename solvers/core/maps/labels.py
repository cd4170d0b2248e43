"""Keeps symbols and labels from covering each other. Everything is in pixels.

A box is its left, top, right and bottom.
"""

from __future__ import annotations

import numpy as np

GAP = 1.5
"""The least room between a label and anything else."""
_ANGLES = np.radians([0, 180, 270, 90, 315, 225, 45, 135, 340, 200, 20, 160, 295, 245, 65, 115])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
"""In the order of preference: right, left, above, below, and then between those."""
REACHES = np.array([0, 12, 24, 38, 56, 80, 110])
"""How far from its symbol a label may stand. Any but the first needs a leader line."""
SEARCH_STEP = 8
DOT_REACH = 2.0
"""A dot of clutter counts as covered from so near."""
MOST_COVERED = 1.5
"""The cost of the clutter that a label may cover if the map can do without it."""
CROSSING_COST, LEADER_COST = 40.0, 10.0
"""Both count as so many pixels of distance from the symbol."""


def spread_apart(points: np.ndarray, distance: float) -> np.ndarray:
    """The points, each moved as little as keeps it `distance` from all that come before it."""
    steps = distance * 1.01 * np.arange(1, 9)[:, None, None] * _DIRECTIONS
    moves, spread = np.vstack([[0, 0], *steps]), points.copy()
    for index in range(1, len(points)):
        offsets = spread[:index] - points[index]
        lengths = np.hypot(*offsets.T)
        if lengths.min() < distance:
            x, y = offsets[lengths < 10 * distance].T
            squares = (moves[:, :1] - x) ** 2 + (moves[:, 1:] - y) ** 2
            spread[index] += moves[(squares.min(axis=1) >= distance**2).argmax()]
    return spread


def boxes_around(points: np.ndarray, half_sizes: np.ndarray) -> np.ndarray:
    """The boxes [box, 4] that reach so far from the points."""
    return np.hstack([points - half_sizes, points + half_sizes])


def nearest_point(box: np.ndarray, point: np.ndarray) -> np.ndarray:
    """The point of each box that is nearest to `point`, where a leader line ends."""
    return np.clip(point, box[..., :2], box[..., 2:])


class LabelPlacer:
    """Places labels one by one, each in the best place that is still free."""

    def __init__(self, room: np.ndarray, taken: np.ndarray, clutter: np.ndarray) -> None:
        """Labels stay inside the box `room`, and never touch the boxes `taken`.

        They cover as little as they can of `clutter` [dot, 3]: x, y, and the cost of covering it.
        """
        self._room, self._taken, self._clutter = room, taken, clutter

    def place(self, point: np.ndarray, radius: float, size: np.ndarray) -> np.ndarray | None:
        """The box for a label that must be shown, however far off. None if the room is full."""
        reach = np.repeat(REACHES, len(_DIRECTIONS))
        boxes = self._boxes_beside(point, radius + reach, size)
        boxes = boxes[self._are_free(boxes)]
        if not len(boxes):
            boxes = self._nearest_free_boxes(point, size)
        if not len(boxes):
            return None
        ends = nearest_point(boxes, point)
        lengths = np.maximum(np.hypot(*(ends - point).T) - radius, 0)
        has_leader = lengths > REACHES[1] / 2
        leaders = point + (ends - point)[:, None] * np.linspace(0.2, 0.95, 6)[:, None]
        others = self._taken[~_holds(self._taken, point[None])[:, 0]]
        crosses = _holds(others, leaders.reshape(-1, 2)).any(axis=0).reshape(len(boxes), -1)
        costs = lengths + has_leader * (LEADER_COST + CROSSING_COST * crosses.any(axis=1))
        best = (costs + self._covered(boxes) + 0.1 * np.arange(len(boxes))).argmin()
        if has_leader[best]:
            dots = np.column_stack([leaders[best], np.full(6, CROSSING_COST / 2)])
            self._clutter = np.vstack([self._clutter, dots])
        return self._take(boxes[best])

    def place_if_clear(
        self, point: np.ndarray, radius: float, size: np.ndarray
    ) -> np.ndarray | None:
        """The box for a label right beside its symbol, or None where it would be in the way."""
        boxes = self._boxes_beside(point, np.full(8, radius), size)
        costs = np.where(self._are_free(boxes), self._covered(boxes), np.inf)
        return self._take(boxes[costs.argmin()]) if costs.min() <= MOST_COVERED else None

    def _take(self, box: np.ndarray) -> np.ndarray:
        self._taken = np.vstack([self._taken, box])
        return box

    @staticmethod
    def _boxes_beside(point: np.ndarray, distances: np.ndarray, size: np.ndarray) -> np.ndarray:
        """A box for each of the `distances` from the point, in each direction by turns."""
        directions = np.resize(_DIRECTIONS, (len(distances), 2))
        square = directions / np.abs(directions).max(axis=1, keepdims=True)
        middles = point + square * (distances[:, None] + 1.1 * GAP + size / 2)
        return boxes_around(middles, size / 2)

    def _nearest_free_boxes(self, point: np.ndarray, size: np.ndarray) -> np.ndarray:
        """The few free boxes that are nearest to the point, on a grid over the whole room."""
        xs, ys = (
            np.arange(self._room[axis], self._room[axis + 2] - size[axis], SEARCH_STEP)
            for axis in (0, 1)
        )
        across = (xs < self._taken[:, 2:3] + GAP) & (xs + size[0] > self._taken[:, 0:1] - GAP)
        down = (ys < self._taken[:, 3:4] + GAP) & (ys + size[1] > self._taken[:, 1:2] - GAP)
        column, row = np.nonzero(across.T.astype(np.float32) @ down.astype(np.float32) == 0)
        corners = np.column_stack([xs[column], ys[row]])
        boxes = np.hstack([corners, corners + size])
        return boxes[np.argsort(np.hypot(*(nearest_point(boxes, point) - point).T))[:32]]

    def _are_free(self, boxes: np.ndarray) -> np.ndarray:
        """Marks the boxes that are inside the room, and clear of everything that is taken."""
        left, top, right, bottom = (boxes + GAP * np.array([-1, -1, 1, 1])).T[:, :, None]
        other = self._taken.T
        touch = (left < other[2]) & (right > other[0]) & (top < other[3]) & (bottom > other[1])
        inside = (boxes[:, :2] >= self._room[:2]) & (boxes[:, 2:] <= self._room[2:])
        return inside.all(axis=1) & ~touch.any(axis=1)

    def _covered(self, boxes: np.ndarray) -> np.ndarray:
        """The cost of the clutter under each box."""
        boxes = boxes + DOT_REACH * np.array([-1, -1, 1, 1])
        hull = np.hstack([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])
        near = self._clutter[_holds(hull[None], self._clutter)[0]]
        return _holds(boxes, near) @ near[:, 2]


def _holds(boxes: np.ndarray, points: np.ndarray) -> np.ndarray:
    """[box, point] Whether the box holds the point, or all but touches it."""
    left, top, right, bottom = boxes.T[:, :, None]
    x, y = points[:, 0], points[:, 1]
    return (left - GAP <= x) & (x <= right + GAP) & (top - GAP <= y) & (y <= bottom + GAP)
