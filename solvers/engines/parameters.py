"""The parameters of the engines, apart from them so that a model can list its methods lightly."""

from __future__ import annotations

from solvers.core.schema import Column, Kind

GAP = Column(
    "gap",
    Kind.SHARE,
    "Each solve may end this far from its optimum. The front is then not proven.",
    default=0.0,
    minimum=0,
    maximum=1,
)


def population(default: int) -> Column:
    help = "The plans in one generation. Fewer are taken where so many would not fit in memory."
    return Column("population", Kind.WHOLE, help, default=default, minimum=4, maximum=10_000)


def crossover(default: float) -> Column:
    help = "The share of parents whose genes are mixed."
    return Column("crossover", Kind.SHARE, help, default=default, minimum=0, maximum=1)
