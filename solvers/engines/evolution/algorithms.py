"""NSGA-II, NSGA-III, NRGA and MOVDO behind one ask-and-tell interface. Only this uses pymoo."""

from __future__ import annotations

import math
import warnings
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.selection import Selection
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.pm import PM
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.util.reference_direction import das_dennis
from scipy.stats import rankdata

from solvers.engines.evolution.genome import DirectGenome

MAX_GENES = 8_000_000
"""The most genes in a whole population. pymoo holds about fifteen copies of them."""
MIN_POPULATION = 4
MUTATION_INDEX, STEADY_STATE_MUTATION_INDEX = 10, 8
"""η of the polynomial mutation. At 10, half its steps are under 6% of a gene's range."""
NSGA3_CROSSOVER_INDEX = 30
"""η of the simulated binary crossover, as pymoo sets it for NSGA-III."""
_KEEP_DUPLICATES = {"eliminate_duplicates": False}
"""pymoo's option to keep duplicates: comparing all pairs of long genomes would take too long."""


class Optimiser:
    """Drives a pymoo algorithm by ask and tell. Genes run from 0 to `upper` [gene]."""

    def __init__(self, algorithm: Any, upper: np.ndarray, objectives: int, seed: int) -> None:
        """Set the algorithm up, seeded and never ending, for these genes and one constraint."""
        problem = Problem(n_var=len(upper), n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=upper)
        self._algorithm = algorithm.setup(problem, termination=NoTermination(), seed=seed)

    def ask(self) -> np.ndarray:
        """The next generation's genes [individual, gene]."""
        return self._algorithm.ask().get("X")

    def tell(self, genes: np.ndarray, costs: np.ndarray, violation: np.ndarray) -> np.ndarray:
        """Run survival on scored individuals, and mark those that are feasible and non-dominated.

        `costs` [individual, objective] are minimised. `violation` [individual] is 0 if feasible.
        """
        children = Population.new(X=genes, F=costs, G=violation[:, None])
        # NSGA-III would switch warnings off for the whole process.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            self._algorithm.tell(infills=children)
        return np.array([child.get("rank") == 0 for child in children]) & (violation == 0)


def indirect_optimiser(
    method: str, parameter: Callable[[str], Any], starts: np.ndarray, objectives: int, seed: int
) -> Optimiser:
    """Set up the named method for a `Genome`. `parameter` looks up the method's parameters."""
    genes, rate = starts.shape[1], parameter("mutation")
    neighbours = int(parameter("neighbours")) if method == "movdo" else 1
    size = min(int(parameter("population")), MAX_GENES // (genes * neighbours))
    # NSGA-III needs a member for each direction, and has a direction for each objective.
    size = max(size, MIN_POPULATION, objectives)
    first = np.random.default_rng([seed, 1]).random((size, genes))
    first[: len(starts)] = starts[:size]
    mutation = PM(prob=1.0, prob_var=rate, eta=MUTATION_INDEX, at_least_once=rate > 0)
    options = {"pop_size": size, "sampling": first, "mutation": mutation, **_KEEP_DUPLICATES}
    if method == "movdo":
        vibration = (parameter(name) for name in ("amplitude", "damping", "deviation"))
        algorithm = Movdo(neighbours, *vibration, **options)
    elif method == "nsga3":
        algorithm = _nsga3(objectives, size, parameter("crossover"), **options)
    else:
        options |= {"selection": RankRoulette()} if method == "nrga" else {}
        algorithm = NSGA2(crossover=UniformCrossover(prob=parameter("crossover")), **options)
    return Optimiser(algorithm, np.ones(genes), objectives, seed)


def direct_optimiser(
    genome: DirectGenome,
    size: int,
    crossover: float,
    divisions: int | None,
    objectives: int,
    seed: int,
) -> Optimiser:
    """Set up NSGA-II on a population of `size`, or NSGA-III where `divisions` are given."""
    size = min(size, max(MAX_GENES // len(genome.upper), MIN_POPULATION))
    first = genome.initial_population(size, np.random.default_rng([seed, 1]))
    options = {"pop_size": size, "sampling": first, **_KEEP_DUPLICATES}
    if divisions is None:
        algorithm = NSGA2(crossover=SBX(prob=crossover), **options)
    else:
        algorithm = _nsga3(objectives, divisions, crossover, **options)
    return Optimiser(algorithm, genome.upper, objectives, seed)


class SteadyStateNsga3:
    """NSGA-III that is asked and told one individual at a time, so that no worker has to wait.

    Genes run from 0 to 1. Survival runs after every `batch` scores, in whatever order they come.
    """

    def __init__(self, genes: int, objectives: int, divisions: int, batch: int, seed: int) -> None:
        mutation = PM(eta=STEADY_STATE_MUTATION_INDEX)
        options = {"n_offsprings": batch, "mutation": mutation, **_KEEP_DUPLICATES}
        algorithm = _nsga3(objectives, divisions, 1.0, **options)
        self._optimiser = Optimiser(algorithm, np.ones(genes), objectives, seed)
        self._batch = batch
        self._unasked = deque(self._optimiser.ask())
        self._scored: list[tuple[np.ndarray, np.ndarray, float]] = []

    def ask(self) -> np.ndarray:
        """The genes of the next individual to score."""
        if not self._unasked:
            self._unasked.extend(self._optimiser.ask())
        return self._unasked.popleft()

    def tell(self, genes: np.ndarray, costs: np.ndarray, violation: float = 0.0) -> None:
        """Record one individual's `costs` [objective], which are minimised, and its violation."""
        self._scored.append((genes, costs, violation))
        if len(self._scored) == self._batch:
            self._optimiser.tell(*map(np.array, zip(*self._scored, strict=True)))
            self._scored.clear()


def _nsga3(objectives: int, divisions: int, crossover: float, **options: Any) -> NSGA3:
    """NSGA-III on Das–Dennis directions, with fewer `divisions` if they outnumber `pop_size`."""
    size = options.get("pop_size", math.inf)
    while divisions > 1 and math.comb(divisions + objectives - 1, divisions) > size:
        divisions -= 1
    return NSGA3(
        das_dennis(divisions, objectives),
        selection=TournamentSelection(func_comp=_least_violation),
        crossover=SBX(eta=NSGA3_CROSSOVER_INDEX, prob=crossover),
        **options,
    )


def _least_violation(population: Population, pairs: np.ndarray, **_: Any) -> np.ndarray:
    """The winner [pair, 1] of each tournament: the less violated member, or else the first.

    pymoo's own comparison breaks ties with an unseeded draw. The pairs are in random order already.
    """
    violation = population.get("CV")[pairs, 0]
    return np.take_along_axis(pairs, violation.argmin(axis=1)[:, None], axis=1)


class RankRoulette(Selection):
    """The selection that makes NRGA of NSGA-II (Al Jadaan, Rajamani and Rao, 2009)."""

    def _do(
        self, problem: Any, pop: Any, n_select: int, n_parents: int, *_: Any, **options: Any
    ) -> np.ndarray:
        """Draw parents [mating, parent] by roulette: a front by its rank, then a member of it."""
        # pymoo ranks only the feasible. The others follow, the least violated first.
        violation = pop.get("CV")[:, 0]
        rank, crowding = (pop.get(name).astype(float) for name in ("rank", "crowding"))
        fronts = np.where(violation > 0, len(pop) + violation, rank)
        odds = selection_probabilities(fronts, np.where(violation > 0, 0.0, crowding))
        return options["random_state"].choice(len(pop), (n_select, n_parents), p=odds)


def selection_probabilities(fronts: np.ndarray, crowding: np.ndarray) -> np.ndarray:
    """Each member's chance in NRGA's roulette, from its front and its crowding distance.

    Of n fronts the best has n shares and the worst 1. Members split a front's shares likewise.
    """
    shares = rankdata(-fronts, method="dense")
    odds = np.zeros(len(fronts))
    for share in np.unique(shares):
        places = rankdata(crowding[shares == share])
        odds[shares == share] = share * places / places.sum()
    return odds / odds.sum()


class Movdo(NSGA2):
    """Multi-objective vibration damping optimisation (Sarrafha and others, 2021).

    Offspring are mutated neighbours, and survive as in NSGA-II. Its bounded archive is the run's.
    """

    def __init__(
        self, neighbours: int, amplitude: float, damping: float, deviation: float, **options: Any
    ) -> None:
        super().__init__(**options)
        self._neighbours, self._amplitude = neighbours, amplitude
        self._damping, self._deviation = damping, deviation

    def acceptance_probability(self, generation: int) -> float:
        """The chance of moving to a non-dominating neighbour: 1 − exp(−A²/2σ²), A = A₀·exp(−γt)."""
        amplitude = self._amplitude * math.exp(-self._damping * generation)
        return -math.expm1(-(amplitude**2) / (2 * self._deviation**2))

    def _infill(self) -> Population:
        """The offspring: `neighbours` mutated copies of each member, member by member."""
        copies = Population.new(X=np.repeat(self.pop.get("X"), self._neighbours, axis=0))
        return self.mating.mutation.do(self.problem, copies, random_state=self.random_state)

    def _advance(self, infills: Any = None, **options: Any) -> None:
        """Walk each member through its scored neighbours, and run survival on where walks end."""
        # pymoo counts from 1, and the first generation has no neighbours.
        chance = self.acceptance_probability(self.n_gen - 2)
        accepted = self.random_state.random(len(infills)) < chance
        moved = []
        for place, member in enumerate(self.pop):
            current = member
            for tried in range(place * self._neighbours, (place + 1) * self._neighbours):
                if accepted[tried] or _dominates(infills[tried], current):
                    current = infills[tried]
            if current is not member:
                moved.append(current)
        super()._advance(Population.create(*moved) if moved else None, **options)


def _dominates(one: Any, other: Any) -> bool:
    """Constrained domination of individuals: less violation wins, and then Pareto dominance."""
    if one.CV[0] != other.CV[0]:
        return bool(one.CV[0] < other.CV[0])
    return bool((one.F <= other.F).all() and (one.F < other.F).any())
