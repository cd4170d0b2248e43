"""The studies of methods, which serve every model. Declaring them loads nothing heavy."""

from __future__ import annotations

from solvers.core.lazy import Lazy
from solvers.core.model import Study, Uses
from solvers.core.options import DEFAULT_METHOD, SCHEDULER
from solvers.core.schema import Column, Kind
from solvers.engines.methods import EVOLUTIONARY_METHODS


def _seeds_parameter(default: int) -> Column:
    """The parameter Seeds: how many runs of each, from 1 to 100."""
    help = f"How many runs of each, with the seed counting up. Default: {default}."
    return Column("Seeds", Kind.WHOLE, help, default=default, minimum=1, maximum=100)


_ALL = ", ".join((DEFAULT_METHOD, *EVOLUTIONARY_METHODS))

COMPARE = Study(
    "compare",
    "Compare methods",
    "Run methods side by side over several seeds, and measure their fronts. The time limit or "
    "the steps are for each run, on one core.",
    Lazy("solvers.studies.compare:compare"),
    (
        Column(
            "Methods",
            Kind.TEXT,
            "Separated by commas, each with any parameters: auto, nsga2 population=75. "
            f"Default: {_ALL}.",
            default=_ALL,
        ),
        _seeds_parameter(5),
        SCHEDULER,
    ),
    uses=Uses.BUDGET | Uses.MORE_BOOKS,
    seconds=5,
    own_command=True,
    command_only=(SCHEDULER,),
)
TUNE = Study(
    "tune",
    "Tune a method",
    "Try an evolutionary method's parameters at three levels each, by a Taguchi array. The time "
    "limit or the steps are for the longest runs, each on one core.",
    Lazy("solvers.studies.tune:tune"),
    (
        Column(
            "Method",
            Kind.CHOICE,
            f"The one to tune. Default: {EVOLUTIONARY_METHODS[0]}.",
            default=EVOLUTIONARY_METHODS[0],
            choices=EVOLUTIONARY_METHODS,
        ),
        Column(
            "Response",
            Kind.CHOICE,
            "What makes a front good: a small R, which is MID ÷ DI, or a large hypervolume. "
            "Default: R.",
            default="R",
            choices=("R", "hypervolume"),
        ),
        _seeds_parameter(3),
        SCHEDULER,
    ),
    seconds=5,
    own_command=True,
    command_only=(SCHEDULER,),
)
