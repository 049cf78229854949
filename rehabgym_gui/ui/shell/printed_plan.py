"""Warns when the open plan has changed since it was printed."""

from PySide6.QtCore import QObject

from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.notice import Notice
from solver.model.plan import Plan

_OUTDATED = "The plan has changed since you printed it. Print it again, and throw the old sheet away."


class PrintedPlan(QObject):
    """Once a session runs, Run leads and the paper is expected to fall behind."""

    def __init__(self, document: Document, notice: Notice) -> None:
        super().__init__(document)
        self._document, self._notice = document, notice
        self._printed: tuple[str, Plan] | None = None
        self._has_warned = False
        document.changed.connect(self._compare)
        document.opened.connect(self._forget)

    def note_printed(self) -> None:
        self._printed, self._has_warned = self._present(), False
        self._notice.move_on()

    def _forget(self) -> None:
        self._printed = None

    def _present(self) -> tuple[str, Plan] | None:
        gym = self._document.gym
        return (gym.start, gym.current_plan.blocks) if gym.current_plan and not gym.progress else None

    def _is_outdated(self) -> bool:
        return self._printed is not None and self._present() not in (None, self._printed)

    def _compare(self) -> None:
        if self._is_outdated() and not self._has_warned:
            self._has_warned = True
            self._notice.warn(_OUTDATED, while_true=self._still_differs)

    def _still_differs(self) -> bool:
        self._has_warned = self._present() != self._printed and not self._document.gym.progress
        return self._has_warned
