"""The notices above every page: about files, compiling, recovery, what-ifs and metrics."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale, QTime, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from gui import formats, wording
from gui.controllers.exporter import WriteJob
from gui.dialogs import files, messages
from gui.session import Page, Session
from gui.widgets import ui
from gui.widgets.notice import Notice, NoticeStack
from solvers.core import compiling
from solvers.core.objective import display_order
from solvers.core.product import NAME

COMPILER_POLL_MS = 400


class FileNotices(NoticeStack):
    """Tells of files that were written or have changed. The status bar shows work on a file."""

    def __init__(self, session: Session, status: QStatusBar) -> None:
        stale, written = Notice(closable=True), Notice(closable=True)
        notices = CompileNotice(), RecoveryNotice(session), stale, written
        super().__init__(*notices)
        self._session = session
        self.compiling, self.recovery, self.stale, self.written = notices
        self.activity = ui.ElidedLabel(role="muted")
        self._status = ""
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setFixedWidth(120)
        status.setSizeGripEnabled(False)
        status.setContentsMargins(8, 0, 8, 0)
        status.addWidget(self.activity, 1)
        status.addPermanentWidget(self._busy)
        session.opener.went_stale.connect(self._offer_reload)
        session.opener.opened.connect(self._show_opened_file)
        session.exporter.written.connect(self._show_written_file)
        session.opener.reading.busy_changed.connect(self._update_status_bar)
        session.exporter.writing.busy_changed.connect(self._update_status_bar)
        session.keeper.writing.busy_changed.connect(self._update_status_bar)
        session.buying.changed.connect(self._update_status_bar)
        session.keeper.finished.connect(self._show_kept_plan)
        session.autosaver.failed.connect(self._show_autosave_failure)
        session.runner.started.connect(lambda: self.written.show_text(""))
        self._update_status_bar()

    def _update_status_bar(self) -> None:
        """Show the reading, pricing or writing under way, or else the last status."""
        opener, writing = self._session.opener, self._session.exporter.writing
        keeping, unpriced = self._session.keeper.writing, self._session.buying.unpriced_count
        if opener.reading.is_busy:
            self.activity.setText(f"Reading {opener.name_being_read}…")
        elif unpriced:
            self.activity.setText(wording.describe_pricing(unpriced))
        elif keeping.is_busy:
            self.activity.setText("Keeping this plan for tomorrow…")
        else:
            self.activity.setText("Writing the file…" if writing.is_busy else self._status)
        tasks = opener.reading, writing, keeping
        self._busy.setVisible(unpriced > 0 or any(task.is_busy for task in tasks))

    def _show_kept_plan(self) -> None:
        """Say in the status bar where the plan was kept."""
        keeper = self._session.keeper
        if keeper.file is not None and not keeper.failure:
            self._status = f"Kept for tomorrow as {keeper.file.path}"
            self._update_status_bar()

    def _show_opened_file(self) -> None:
        """Say in the status bar what was opened, and clear the notices about earlier files."""
        file, is_restored = self._session.opener.file, self._session.opener.is_restored
        if file is None:
            self._status = (
                "A saved run of a built-in example" if is_restored else "A built-in example"
            )
        elif is_restored:
            self._status = f"A saved run of {file}  ·  F5 reads it as it is now"
        else:
            now = self.locale().toString(QTime.currentTime(), "HH:mm:ss")
            self._status = f"{file}  ·  read at {now}"
        self.stale.show_text("")
        self.written.show_text("")
        self._update_status_bar()

    def _offer_reload(self, path: Path) -> None:
        """Show a notice that the file has changed on disk, with a button to reload."""
        text = f"{path.name} has changed on disk. Reloading it drops any plans on screen."
        opener = self._session.opener
        if self._session.keeper.plant is None:
            self.stale.show_text(text, "Reload", opener.reload)
        else:
            text = f"{path.name} has changed on disk. Reloading it goes on from the selected plan."
            self.stale.show_text(
                text, "Reload", self._session.pending.then(opener.confirm_and_reload)
            )

    def _show_autosave_failure(self, error: Exception) -> None:
        """Show a notice that autosave does not work, with a button to save by hand."""
        text = f"Autosave is not working, so save your work yourself. {error}"
        self.written.show_text(text, "Save", self._session.exporter.save_run)

    def _show_written_file(self, job: WriteJob) -> None:
        """Tell of a written file: a run in the status bar, any other in a notice that opens it."""
        text = f"Saved {job.path.name} in {job.path.parent}"
        if job.summary:
            text = f"{job.summary} Saved in {job.path}"
        if job.run is not None:
            self._status = text
            self._update_status_bar()
        elif job.is_input:
            self.written.show_text(
                text, "Open it here", lambda: self._session.opener.open(job.path)
            )
        else:
            self.written.show_text(text, "Open it", lambda: files.open_externally(self, job.path))


class CompileNotice(Notice):
    """Explains the wait while a search is compiled, and shows the share that is done."""

    def __init__(self) -> None:
        super().__init__()
        self.bar, self.share = QProgressBar(maximum=1000, textVisible=False), ui.label()
        self.bar.setAccessibleName(compiling.TITLE)
        self.bar.setFixedWidth(220)
        self.row.addLayout(ui.row(self.bar, self.share, 8))
        self._poll_timer = QTimer(self, interval=COMPILER_POLL_MS)
        self._poll_timer.timeout.connect(self._show_while_compiling)
        self._poll_timer.start()

    def _show_while_compiling(self) -> None:
        """Show the notice when compiling has begun, and hide it when that has ended."""
        progress = compiling.progress()
        if progress is not None:
            self.bar.setValue(int(1000 * progress.share))
            self.share.setText(f"{int(100 * progress.share)}%")
        if (text := progress.notice if progress else "") != self.label.text():
            self.show_text(text)


class RecoveryNotice(Notice):
    """Offers the autosaves that a crash left. Closing it puts that off until the next start."""

    def __init__(self, session: Session) -> None:
        """Find and lock the autosaves that a crash left, and offer the latest."""
        super().__init__(closable=True)
        self._session = session
        self._files = session.autosaver.find_orphans()
        self.discard = ui.button("Discard", self._confirm_and_discard, "link")
        self.row.insertWidget(2, self.discard)
        session.opener.recovered.connect(self._adopt_autosave)
        self._offer_latest_autosave()

    def _offer_latest_autosave(self) -> None:
        """Offer to recover the latest autosave that is left, or hide the notice if none is."""
        self.show_text("")
        for file in self._files[:1]:
            with suppress(OSError):
                saved = QDateTime.fromSecsSinceEpoch(int(file.stat().st_mtime))
                when = QLocale().toString(saved, QLocale.FormatType.ShortFormat)
                text = f"{NAME} did not close properly. Your unsaved work from {when} was kept."
                self.show_text(text, "Recover it", partial(self._session.opener.recover, file))

    def _adopt_autosave(self, file: Path) -> None:
        """Make a recovered autosave this window's own, and offer the next one."""
        self._session.autosaver.adopt(file)
        self._files.remove(file)
        self._offer_latest_autosave()

    def _confirm_and_discard(self) -> None:
        """Ask for confirmation, delete the autosave on offer, and offer the next one."""
        if messages.ask(self, "Discard the unsaved work?", "It cannot be brought back.", "Discard"):
            self._session.autosaver.discard(self._files.pop(0))
            self._offer_latest_autosave()


class DecisionNotices(NoticeStack):
    """Says which side of a what-if is on screen, how far a post hoc metric has come, and whether
    the search was cut short."""

    def __init__(self, session: Session) -> None:
        side, progress = Notice(), Notice()
        self.cut_short = Notice()
        super().__init__(side, progress, self.cut_short)
        self._session, self.side, self.progress = session, side, progress
        for signal in (
            session.what_if.changed,
            session.metrics.changed,
            session.choice.selection_changed,
            session.page_changed,
            session.runner.started,
            session.runner.ended,
        ):
            signal.connect(self._update_notices)
        self._update_notices()

    def _update_notices(self) -> None:
        """Show or hide the notices of the what-if's side and of the plans still to be measured."""
        session = self._session
        what_if, metrics = session.what_if, session.metrics
        if session.page in (Page.START, Page.EDIT) or what_if.other_side is None:
            self.side.show_text("")
        elif what_if.is_on_screen:
            more = f" and {len(what_if.applied_edits) - 1} more" * (len(what_if.applied_edits) > 1)
            lead = "What-if:" if what_if.changes_data else "These plans start from"
            text = f"{lead} {what_if.applied_edits[-1].title}{more}.  {self._describe_effect()}"
            self.side.show_text(text, "Back to the workbook", self._confirm_and_switch_sides)
        else:
            text = "These are the plans for the workbook as it is." * (session.page is Page.CHOOSE)
            self.side.show_text(text, "Show the what-if", self._confirm_and_switch_sides)
        # Once the axis is there, Choose counts the rest: a notice would come and go in a search.
        left = 0 if session.choice.metric_axis else len(metrics.unmeasured_plans)
        name = metrics.metric.axis.name if metrics.metric else ""
        text = f"{name}: {formats.counted(left, 'plan')} still to work out…" * bool(left)
        self.progress.show_text(text, "Cancel", lambda: metrics.set_metric(None))
        front = (
            None
            if session.page is Page.START or session.runner.is_running
            else session.choice.front
        )
        self.cut_short.show_text(front.warning if front else "")

    def _confirm_and_switch_sides(self) -> None:
        """Switch between workbook and what-if, after asking if edits to a plan would be lost."""
        if self._session.may_drop_edited_plan():
            self._session.what_if.switch_sides()

    def _describe_effect(self) -> str:
        """Say how the what-if changed the leading objective, and how the old plan fares in it."""
        choice, what_if = self._session.choice, self._session.what_if
        old, new = what_if.other_side.picked if what_if.other_side else None, choice.selected
        if old is None:
            return "Run the workbook's too, to compare them."
        if new is None or len(new.values) != len(old.values):
            return ""
        axis = display_order(choice.objectives[: len(old.values)])[0]
        lead = choice.objectives[axis]
        before, after = (formats.objective_text(lead, p.values[axis]) for p in (old, new))
        words = f"{lead.name} {before} → {after}"
        # Two searches of the same data would differ as well.
        fronts = (what_if.other_side.front if what_if.other_side else None, choice.front)
        gap = max((front.gap(lead.key) or 0.0 for front in fronts if front), default=0.0)
        if 0 < abs(new.values[axis] - old.values[axis]) < gap * abs(old.values[axis]):
            words += " (within the proven gap)"
        if kept := what_if.rescored_plan:
            breaks = formats.counted(len(kept.evaluation.broken_rules), "broken rule")
            words += f"; the old plan: {formats.amount(kept.values[axis], lead.kind)}"
            words += f" with {breaks}" * bool(kept.evaluation.broken_rules)
        return f"{words}."
