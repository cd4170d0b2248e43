"""Declares the engines' methods and parameters, so that a model lists them without loading any."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from solvers.core.lazy import Lazy
from solvers.core.model import Method
from solvers.core.schema import Column, Kind

if TYPE_CHECKING:
    from solvers.engines.evolution.genome import Genome


def population(default: int) -> Column:
    """The parameter for an evolutionary method's population size."""
    help = "The plans in one generation. Fewer are taken where so many would not fit in memory."
    return Column("population", Kind.WHOLE, help, default=default, minimum=4, maximum=10_000)


def crossover(default: float) -> Column:
    """The parameter for an evolutionary method's crossover probability."""
    return _share("crossover", "The share of parents whose genes are mixed.", default)


def _share(name: str, help: str, default: float) -> Column:
    """A parameter whose value runs from 0 to 1."""
    return Column(name, Kind.SHARE, help, default=default, minimum=0, maximum=1)


GAP = _share(
    "gap", "Each solve may end this far from its optimum. The front is then not proven.", 0.0
)
_MUTATION = _share("mutation", "The share of genes that are changed.", 0.1)
_GENETIC = (population(50), crossover(0.85), _MUTATION)
_MOVDO = (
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
    "nsga2": ("NSGA-II: breeds plans, and keeps the best ranked and least crowded.", _GENETIC),
    "nsga3": ("NSGA-III: breeds plans, and keeps them spread in all directions.", _GENETIC),
    "nrga": ("NRGA: as NSGA-II, with parents drawn by a roulette over ranks.", _GENETIC),
    "movdo": ("MOVDO: each plan tries neighbours, and takes ever fewer worse ones.", _MOVDO),
}
EVOLUTIONARY_METHODS = tuple(_DECLARED)


def evolutionary(genome_of: Callable[[Any], Genome]) -> tuple[Method, ...]:
    """The four evolutionary methods, for a model whose data `genome_of` turns into a genome.

    `genome_of` is sent to workers, so it is a `Lazy` or is defined at the top of a module.
    """
    search = partial(Lazy("solvers.engines.evolution.search:evolve"), genome_of=genome_of)
    return tuple(Method(name, help, search, own) for name, (help, own) in _DECLARED.items())
