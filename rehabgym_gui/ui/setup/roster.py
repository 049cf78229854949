"""The page for the robots, and the page for the patients."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.ui.setup.sheet import Layout, Sheet
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import button


class Roster(QWidget):
    def __init__(self, document: Document, layout: Layout, noun: str, add: Callable[[Gym, Any], Gym]) -> None:
        super().__init__()
        self._noun, self._add = noun, add
        self.sheet = Sheet(document, layout)
        self._need_a_row = [
            button("Duplicate", self._duplicate),
            button("Rename", self._rename),
            button("Remove", self._remove),
        ]
        rare = QCheckBox("Show all limits")
        rare.toggled.connect(self.sheet.show_rare)
        rare.setEnabled(any(each.rare for each in self.sheet.cells.columns))
        adder = button(f"Add {noun}", lambda: self._append(None), hint="Or press Ctrl+Enter")
        QShortcut(QKeySequence("Ctrl+Return"), self).activated.connect(adder.click)
        self.setFocusProxy(adder)
        tools = row(adder, *self._need_a_row, STRETCH, rare)
        self.setLayout(column(tools, (self.sheet, 1)))
        self.setContentsMargins(0, 8, 0, 0)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        for each in self._need_a_row:
            each.setEnabled(bool(self.sheet.rows))

    def _append(self, like: object) -> None:
        commit_typing()
        if self.sheet.apply(f"Add {self._noun}", lambda gym: self._add(gym, like)):
            self.sheet.go_to(len(self.sheet.rows) - 1, 0)
            self._rename()

    def _duplicate(self) -> None:
        self._append(self.sheet.rows[self.sheet.currentIndex().row()])

    def _rename(self) -> None:
        self.sheet.go_to(max(self.sheet.currentIndex().row(), 0), 0)
        self.sheet.edit(self.sheet.currentIndex())

    def _remove(self) -> None:
        indexes = self.sheet.selectedIndexes() or [self.sheet.currentIndex()]
        ids = {self.sheet.rows[index.row()].id for index in indexes}
        self.sheet.apply(f"Remove {self._noun}", lambda gym: setup_edits.remove(gym, **{f"{self._noun}s": ids}))
