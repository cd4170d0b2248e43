"""Each material's convex hull of risk against stock, as steps in order of what they gain."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.ideal_stock.search.levels import TargetLevels


@dataclass(frozen=True, eq=False)
class HullSteps:
    """A step raises one material to a higher level. A material's own steps stay in order."""

    material: np.ndarray
    start: np.ndarray
    level: np.ndarray
    size: np.ndarray
    gain: np.ndarray
    """The fall in weighted risk for each unit of stock."""

    def __len__(self) -> int:
        return len(self.level)

    def only(self, rows: np.ndarray) -> HullSteps:
        """The steps that `rows` select, in that order."""
        columns = (self.material, self.start, self.level, self.size, self.gain)
        return HullSteps(*(column[rows] for column in columns))

    def greedy_fit(self, room: float) -> np.ndarray:
        """The rows that fit into `room` in order. A material stops at its first step too large."""
        used = np.cumsum(self.size)
        count = int(used.searchsorted(room, side="right"))
        rows, stuck = list(range(count)), set()
        room -= used[count - 1] if count else 0.0
        rest = zip(self.material[count:].tolist(), self.size[count:].tolist(), strict=True)
        for row, (material, size) in enumerate(rest, count):
            if size > room or material in stuck:
                stuck.add(material)
            else:
                rows.append(row)
                room -= size
        return np.array(rows, dtype=np.int64)


def hull_steps(levels: TargetLevels, score: np.ndarray) -> HullSteps:
    """The steps along each material's lower hull of `score` [level], the steepest first."""
    kept = np.arange(len(score))
    while True:
        start, level = kept[:-1], kept[1:]
        same = levels.material[start] == levels.material[level]
        size = levels.quantity[level] - levels.quantity[start]
        gain = (score[start] - score[level]) / np.where(same & (size > 0), size, 1.0)
        # A level is off the hull where it gains nothing, or the next step gains more.
        off = same & (gain <= 0)
        off[:-1] |= same[:-1] & same[1:] & (gain[1:] > gain[:-1])
        if not off.any():
            steps = HullSteps(levels.material[level], start, level, size, gain).only(same)
            return steps.only(np.argsort(-steps.gain, kind="stable"))
        kept = kept[np.append(True, ~off)]


def targets_after(
    levels: TargetLevels, steps: HullSteps, materials: np.ndarray, counts: np.ndarray
) -> np.ndarray:
    """The targets [plan, material] after each of the ascending `counts` of steps."""
    targets = np.tile(levels.site.materials.minimum[materials], (len(counts), 1))
    taken = slice(0, counts[-1])
    plans = counts.searchsorted(np.arange(counts[-1]), side="right")
    cells = (plans, materials.searchsorted(steps.material[taken]))
    np.maximum.at(targets, cells, levels.quantity[steps.level[taken]])
    return np.maximum.accumulate(targets, axis=0)
