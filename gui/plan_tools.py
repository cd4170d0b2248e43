"""The menu's entries for editing a plan, and for the extra axes that its model offers."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from gui import formats
from gui.session import Session
from solvers.core.insight import PostHocMetric


class PlanTools(QObject):
    def __init__(self, menu: QMenu, session: Session) -> None:
        super().__init__(menu)
        self._menu, self._session = menu, session
        self.edit_plan = menu.addAction("&Edit the plan", session.edit_plan)
        self.edit_plan.setStatusTip("Change, add, delete or lock rows in a copy of the plan")
        self.edit_plan.setShortcut(QKeySequence("Ctrl+Shift+E"))
        self.post_hoc_metrics: list[QAction] = []
        self._offered: tuple[PostHocMetric, ...] = ()
        self._end = menu.addSeparator()
        session.abilities_changed.connect(self._update)
        session.gauging.changed.connect(self._update)
        self._update()

    def _update(self) -> None:
        gauging = self._session.gauging
        self.edit_plan.setEnabled(self._session.choice.selected is not None)
        if gauging.offered != self._offered:
            for action in self.post_hoc_metrics:
                self._menu.removeAction(action)
            self._offered, self.post_hoc_metrics = (
                gauging.offered,
                list(map(self._add, gauging.offered)),
            )
        for gauge, action in zip(self._offered, self.post_hoc_metrics, strict=True):
            action.setChecked(gauge is gauging.gauge)

    def _add(self, gauge: PostHocMetric) -> QAction:
        action = QAction(formats.caption(f"{gauge.axis.name} as an axis"), self, checkable=True)
        action.setStatusTip(gauge.axis.help)
        action.triggered.connect(partial(self._toggle, gauge))
        self._menu.insertAction(self._end, action)
        return action

    def _toggle(self, gauge: PostHocMetric, *_: object) -> None:
        gauging = self._session.gauging
        gauging.show(None if gauge is gauging.gauge else gauge)
