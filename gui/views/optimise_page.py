"""The options of the search, and how it has progressed."""

from __future__ import annotations

from typing import Any

from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QSpinBox

from gui import formats
from gui.menus import Menus
from gui.session import LazyPage, Session
from gui.views.chart_pane import ChartPane
from gui.views.step_bar import TimeLimitBox
from gui.widgets import ui
from gui.widgets.parameter_form import ParameterForm
from gui.widgets.tiles import FigureTiles
from solvers.core.front import Front
from solvers.core.lazy import Lazy
from solvers.core.model import Method
from solvers.core.objective import (
    Objective,
    display_order,
    gap_axes,
)
from solvers.core.report import Chart, ChartKind, Figure
from solvers.core.schema import Kind

BEST, BOUND = "Best plan found", "No plan can beat this"
NAN = float("nan")


class OptimisePage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        """Lay out the page, and make its Advanced form the source of the search's options."""
        super().__init__(session, session.choice.front_changed)
        self._methods: tuple[Method, ...] = ()
        self.tiles, self.chart = FigureTiles(), ChartPane()
        right = ui.column(self.tiles, ui.card(ui.column(self.chart)), spacing=ui.GAP)
        self.setLayout(ui.row(self._build_options_card(menus), right, spacing=ui.GAP))
        session.search.advanced_options = self._read_advanced_options
        session.choice.reset.connect(self._fill_method_box)

    def refresh(self) -> None:
        """Show the search's figures as tiles, and chart its progress so far."""
        choice = self.session.choice
        if not choice.objectives:
            return
        front = choice.front or Front(choice.model_objectives)
        objectives = [front.objectives[axis] for axis in display_order(front.objectives)]
        stated = [front.objectives[axis] for axis in gap_axes(front.objectives)]
        lead = next((each for each in stated if each.key in front.bounds), stated[0])
        self.tiles.show_figures(_search_figures(front, lead))
        self.chart.show_chart(
            _progress_chart(front, objectives),
            "The best value so far, by seconds of search.",
            "Press Run to see the search's progress here.",
        )

    def _build_options_card(self, menus: Menus) -> QFrame:
        """Build the card with the time limit, the Run buttons and the folded Advanced form."""
        about = (
            "The search looks for plans that are each best in their own way. You can choose among "
            "them while it runs. Stop keeps what was found, and Run again goes on from there."
        )
        self.method, self.parameters = QComboBox(), ParameterForm()
        self.seed = QSpinBox(maximum=2**31 - 1)
        self.seed.setToolTip("Another seed makes other random choices")
        self._method_help = ui.label(role="muted", wraps=True)
        self.method.currentIndexChanged.connect(self._show_method_parameters)
        form = QFormLayout()
        form.addRow("Seed", self.seed)
        form.addRow("Method", self.method)
        advanced = ui.card(ui.column(form, self._method_help, self.parameters), role="")
        advanced.hide()
        self.unfold = ui.button("Advanced", role="link", icon="cog-outline")
        self.unfold.setCheckable(True)
        self.unfold.toggled.connect(advanced.setVisible)
        buttons = ui.row(
            ui.button_for(menus.run, "Run", "primary", "play"),
            ui.button_for(menus.stop, "Stop", icon="stop"),
            ui.button_for(menus.afresh, "Start afresh"),
        )
        layout = ui.column(
            ui.label("Search for plans", "title"),
            ui.label(about, "muted", wraps=True),
            4,
            ui.row(ui.label("Search for up to"), TimeLimitBox(self.session.search), None),
            buttons,
            4,
            ui.row(self.unfold, None),
            advanced,
            None,
            margins=16,
            spacing=10,
        )
        frame = ui.card(ui.column(ui.scrolled(layout)))
        frame.setFixedWidth(max(350, buttons.sizeHint().width() + 50))
        return frame

    def _fill_method_box(self) -> None:
        """List the open model's methods, unless they are those already listed."""
        methods = model.methods if (model := self.session.choice.model) else ()
        if methods != self._methods:
            self.method.clear()
            self._methods = methods
            self.method.addItems([method.name for method in methods])

    def _show_method_parameters(self, index: int) -> None:
        """Show the help and the parameters' form of the method at that index."""
        if index >= 0:
            self._method_help.setText(self._methods[index].help)
            self.parameters.set_columns(self._methods[index].parameters)

    def _read_advanced_options(self) -> dict[str, Any]:
        """Return the method, seed and parameters that are entered. May raise `Refusal`."""
        method, seed = self.method.currentText(), self.seed.value()
        return {"method": method, "seed": seed, "parameters": self.parameters.values()}


def _search_figures(front: Front, lead: Objective) -> list[Figure]:
    """Return the page's tiles: the number of plans, and the best value, bound and gap of `lead`."""
    best, gap = front.best(lead.key) if front.plans else NAN, front.gap(lead.key)
    bound = front.bound(lead.key)
    value, scope = (bound.value, bound.scope(front.objectives)) if bound else (NAN, "")
    help = f"No plan{scope} can be better than the best one found by more than this."
    share = NAN if gap is None else formats.round_gap_up(gap)
    return [
        Figure("Plans found", len(front.plans), Kind.WHOLE),
        Figure(f"Best {lead.name.lower()}", best, lead.kind, lead.unit, lead.help),
        Figure("Proven bound", value, lead.kind, lead.unit, f"No plan{scope} can beat this"),
        Figure(f"Proven gap on {lead.name.lower()}", share, Kind.SHARE, "", help),
    ]


def _progress_chart(front: Front, objectives: list[Objective]) -> Chart:
    """Chart each objective's best value and bound against the seconds of search."""
    steps = [(each.seconds, each) for each in front.history]
    steps += [(front.seconds, last) for last in front.history[-1:]]
    rows = [
        (formats.name_with_unit(each), seconds, step.best[each.key], step.bounds.get(each.key, NAN))
        for each in objectives
        for seconds, step in steps
    ]
    frame = Lazy("pandas:DataFrame")(rows, columns=["Objective", "Seconds", BEST, BOUND])
    return Chart("Progress", ChartKind.STEP, frame, "Seconds", (BEST,), "", (BOUND,), "Objective")
