"""The page for the robots, and the page for the patients."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import robot_kinds, setup_edits
from rehabgym_gui.ui.setup.sheet import Layout, Sheet
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import button, label


class Roster(QWidget):
    def __init__(
        self,
        document: Document,
        layout: Layout,
        noun: str,
        add: Callable[[Gym, Any], Gym],
        remove: Callable[[Gym, set[str]], Gym],
    ) -> None:
        super().__init__()
        self._noun, self._add, self._remove_ids = noun, add, remove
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
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            QShortcut(QKeySequence(keys), self).activated.connect(adder.click)
        self.setFocusProxy(self.sheet)
        self._adders = row(adder, spacing=4)
        tools = row(self._adders, STRETCH, *self._need_a_row, rare)
        self.setLayout(column(tools, (self.sheet, 1)))
        self.setContentsMargins(0, 8, 0, 0)
        document.changed.connect(self._refresh)
        self.sheet.selectionModel().selectionChanged.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        for each in self._need_a_row:
            each.setEnabled(bool(self._chosen_rows()))

    def _chosen_rows(self) -> list[int]:
        indexes = self.sheet.selectedIndexes() or [self.sheet.currentIndex()]
        return sorted({index.row() for index in indexes if 0 <= index.row() < len(self.sheet.rows)})

    def _append(self, like: object) -> None:
        self._append_by(lambda gym: self._add(gym, like))

    def _append_by(self, add: Callable[[Gym], Gym]) -> None:
        if commit_typing() and self.sheet.apply(f"Add {self._noun}", add):
            self.sheet.go_to(len(self.sheet.rows) - 1, 0)
            self.sheet.edit(self.sheet.currentIndex())

    def _duplicate(self) -> None:
        self._append(self.sheet.rows[self._chosen_rows()[0]])

    def _rename(self) -> None:
        self.sheet.go_to(self._chosen_rows()[0], 0)
        self.sheet.edit(self.sheet.currentIndex())

    def _remove(self) -> None:
        ids = {self.sheet.rows[row].id for row in self._chosen_rows()}
        self.sheet.apply(f"Remove {self._noun}", lambda gym: self._remove_ids(gym, ids))


def _remove_robots(gym: Gym, ids: set[str]) -> Gym:
    return setup_edits.remove(gym, robots=ids)


class RobotRoster(Roster):
    def __init__(self, document: Document, layout: Layout) -> None:
        super().__init__(document, layout, "robot", setup_edits.add_robot, _remove_robots)
        self._adders.addWidget(label(" or by kind "))
        for kind in robot_kinds.KINDS:
            add = partial(self._append_by, partial(robot_kinds.add_robot, kind=kind))
            hint = f"Add a robot that trains {kind.skill}, with the usual scale and placeholder times"
            self._adders.addWidget(button(f"+ {kind.skill}", add, hint=hint))
