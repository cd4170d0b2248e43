"""The four evolutionary methods and their parameters. A model lists them without loading pymoo."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from solvers.core.model import Method
from solvers.core.schema import Column, Kind
from solvers.engines.evolution.genome import GenomeOf
from solvers.engines.parameters import crossover, population

if TYPE_CHECKING:
    from solvers.core.run import Run

_MUTATION = Column(
    "mutation",
    Kind.SHARE,
    "The share of genes that are changed.",
    default=0.1,
    minimum=0,
    maximum=1,
)
_BREEDING = (population(50), crossover(0.85), _MUTATION)
_VIBRATING = (
    population(15),
    Column(
        "neighbours",
        Kind.WHOLE,
        "How many changed copies each plan tries in one generation.",
        default=8,
        minimum=1,
        maximum=100,
    ),
    _MUTATION,
    Column(
        "amplitude",
        Kind.NUMBER,
        "At the start. While it is large, a neighbour that is no better is often taken.",
        default=125.0,
        minimum=0,
        maximum=1e6,
    ),
    Column(
        "damping",
        Kind.NUMBER,
        "How fast the amplitude dies away, for each generation.",
        default=0.05,
        minimum=0,
        maximum=100,
    ),
    Column(
        "deviation",
        Kind.NUMBER,
        "The amplitude at which two in five such neighbours are taken.",
        default=35.0,
        minimum=1e-6,
        maximum=1e6,
    ),
    Column("archive", Kind.WHOLE, "The most plans to keep.", default=200, minimum=20, maximum=2000),
)
_DECLARED = {
    "nsga2": ("NSGA-II: breeds plans, and keeps the best ranked and least crowded.", _BREEDING),
    "nsga3": ("NSGA-III: breeds plans, and keeps them spread in all directions.", _BREEDING),
    "nrga": ("NRGA: as NSGA-II, with parents drawn by a roulette over ranks.", _BREEDING),
    "movdo": ("MOVDO: each plan tries neighbours, and takes ever fewer worse ones.", _VIBRATING),
}
NAMES = tuple(_DECLARED)


def evolutionary(genome_of: GenomeOf) -> tuple[Method, ...]:
    return tuple(
        Method(name, help, partial(_search, genome_of), parameters)
        for name, (help, parameters) in _DECLARED.items()
    )


def _search(genome_of: GenomeOf, run: Run) -> None:
    from solvers.engines.evolution.search import evolve

    evolve(run, genome_of)
