"""What a model offers. The window and the commands are built from this alone."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from solvers.core.schema import Column, Schema

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from solvers.core.book import Book
    from solvers.core.insight import Explainer, ItemPage, PostHocMetric
    from solvers.core.line_editing import LineEditing
    from solvers.core.objective import Limit, Objective
    from solvers.core.plan import Evaluation, Plan
    from solvers.core.plant_setup import Proposal
    from solvers.core.problems import Problems
    from solvers.core.purchase_orders import Purchasing
    from solvers.core.report import Chart, Report
    from solvers.core.stored_plans import StoredPlans

Data = TypeVar("Data")
Decisions = TypeVar("Decisions")


@dataclass(frozen=True)
class PlantSetup:
    """What a model declares so that a workbook for it can be made from ERP exports."""

    own_tables: Mapping[str, str]
    """The tables that planners type rather than export, each with what to do in it."""
    propose: Callable[[Book], Proposal]
    """Takes as much as could be read, also where there are errors."""


@dataclass(frozen=True)
class Method:
    """A search algorithm that the planner can choose, with its parameters."""

    name: str
    help: str
    search: Callable[[Any], None]
    """Takes the `Run`, and offers it plans until it is over."""
    parameters: tuple[Column, ...] = ()


@dataclass(frozen=True)
class Action:
    """Makes a new workbook from a plan. It is a command and an entry in the window's menu."""

    name: str
    title: str
    help: str
    apply: Callable[[Book, Any, Any, Mapping[str, Any]], Book]
    """Takes the book, the model's data, the plan's decisions and the parameters. May refuse."""
    parameters: tuple[Column, ...] = ()
    """Each is also an option of the command: `To` is `--to`."""


class Uses(Flag):
    """What a study takes beside its parameters and a seed. Only that is offered to the user."""

    BUDGET = auto()  # a time limit, or steps
    METHOD = auto()  # a method with its parameters
    CHOICE = auto()  # the planner's limits and pick
    PLAN = auto()  # the chosen plan; in a command, the one that the workbook holds
    MORE_BOOKS = auto()  # any number of further workbooks


@dataclass(frozen=True)
class Study:
    """Declares a study. Its command and its page in the window are built from this alone."""

    name: str
    title: str
    help: str
    perform: Callable[[Any], Report]
    """Takes the `StudyContext`, and may raise `Refusal`. Once stopped, it returns what it has."""
    parameters: tuple[Column, ...] = ()
    """Each is also an option of the command: `Dates` is `--dates`."""
    uses: Uses = Uses.BUDGET
    seconds: float = 30.0
    """The default time limit. It is for the whole study, unless `help` says otherwise."""
    own_command: bool = False
    """True for `stockfront NAME BOOK`, false for `stockfront study NAME BOOK`."""
    command_only: tuple[Column, ...] = ()
    """Those of `parameters` that the window does not offer."""


@dataclass(frozen=True)
class IndifferenceThreshold:
    """Plans within this share of the best on the headline axis count as equally good."""

    share: float


class Model(ABC, Generic[Data, Decisions]):
    """An optimisation model. Its module stays light: heavy parts are imported on first call."""

    slug: str
    """Its name in commands."""
    summary: str
    schema: Schema
    methods: tuple[Method, ...]
    """The first is the default."""
    indifference: IndifferenceThreshold | None = None
    """Inside it, a plan that changes the current one less is kept before one that beats it."""
    test_problems: tuple[Callable[[], Book], ...] = ()
    """Those of the model's paper. They are examples too, named by the slug and a number from 1."""
    actions: tuple[Action, ...] = ()
    studies: tuple[Study, ...] = ()
    explainers: tuple[Explainer, ...] = ()
    item_page: ItemPage | None = None
    """Makes the page of one row of the schema's item master, fast enough to open at once."""
    post_hoc_metrics: tuple[PostHocMetric, ...] = ()
    overview: Callable[[Data, Decisions], Report] | None = None
    """The report's figures and the tables that sum it up, for the terminal and the JSON."""
    flow_chart: Callable[[Data, Decisions], Chart] | None = None
    """The report's network chart alone, fast enough for a map to follow the selected plan."""
    plant_setup: PlantSetup | None = None
    """Offers New from ERP exports."""
    purchasing: Callable[[Data, Decisions], Purchasing] | None = None
    """Gives a plan's purchase orders, and so offers the buyer's list and the command `orders`."""
    line_editing: LineEditing | None = None
    """Lets the buyer's list be edited. It needs `score_edited`."""
    score_edited: Callable[[Data, Book, Problems], tuple[Decisions, Evaluation] | None] | None = (
        None
    )
    """Scores a copy of the data's book that differs only in its plan tables, without `prepare`.
    The decisions fit that same data, so the edited plan can be selected like any other."""

    @property
    def name(self) -> str:
        return self.schema.model

    @abstractmethod
    def prepare(self, book: Book, problems: Problems) -> Data | None:
        """Check what no single cell shows, and build the arrays. None where it adds an error."""

    @abstractmethod
    def objectives(self, data: Data) -> tuple[Objective, ...]:
        """The axes on which plans are measured, in the order of an evaluation's values."""

    @abstractmethod
    def evaluate(self, data: Data, decisions: Decisions) -> Evaluation:
        """A plan's objective values and broken rules. No other account of a plan counts."""

    @abstractmethod
    def own_plan(self, data: Data) -> Decisions | None:
        """The plan that the workbook holds, if it holds one."""

    @abstractmethod
    def plan_tables(self, data: Data, decisions: Decisions) -> dict[str, pd.DataFrame]:
        """A plan as the schema's plan tables, with only the columns that define it."""

    def tables_with_reasons(self, data: Data, decisions: Decisions) -> dict[str, pd.DataFrame]:
        """The same for the JSON, with any column that says why a row is there."""
        return self.plan_tables(data, decisions)

    @abstractmethod
    def encode_plans(self, data: Data, plans: Sequence[Decisions]) -> StoredPlans:
        """One or more plans' decisions as a saved run holds them: under stable tags, by key."""

    @abstractmethod
    def decode_plans(self, book: Book, data: Data, stored: StoredPlans) -> list[Decisions]:
        """The decisions that `encode_plans` stored. May raise `UnreadablePlans`."""

    @abstractmethod
    def report(self, data: Data, decisions: Decisions) -> Report:
        """A plan's figures, tables and charts, for the window and the export."""

    @abstractmethod
    def example(self) -> Book:
        """A made-up workbook that is ready to solve."""

    def unlisted(self, data: Data, decisions: Decisions) -> str:
        """Any decisions that `plan_tables` leaves out, as text with no spaces. A book keeps it
        beside those tables, so that `own_plan` can be the very same plan."""
        return ""

    def plan_record(self, book: Book, data: Data, decisions: Decisions) -> str:
        """What an export keeps as `Book.unlisted`: that, and anything else for the next run."""
        return self.unlisted(data, decisions)

    def carry_over(
        self, book: Book, previous: Book, problems: Problems
    ) -> Mapping[str, pd.DataFrame]:
        """The plan tables that `book` has taken from the export `previous`, where time has changed
        them. Rows keep their labels."""
        return {}

    def example_sources(self) -> Mapping[str, Mapping[str, str]]:
        """The tables of the example that an ERP system would export, each with its headers."""
        return {}

    def baselines(self, data: Data) -> dict[str, Decisions]:
        """Named plans to compare with, such as what a simple rule would do."""
        return {}

    def default_pick(self, data: Data, plans: Sequence[Plan]) -> int | None:
        """The position of the plan to recommend, or None for the balanced one."""
        return None

    def worth_showing(
        self, data: Data, values: np.ndarray, limits: Sequence[Limit]
    ) -> np.ndarray | None:
        """Marks the rows of `values` [plan, axis] that are not absurd, or None for all."""
        return None

    def warm_up(self) -> None:
        """Load what the search needs. It is part of start-up, here and in each worker."""
