"""A small dialog that stays open, and shows the reason, until its input is accepted."""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from typing import Any, TypeVar

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import label, say

_Value = TypeVar("_Value")


class _Unsaved(Enum):
    SAVE = auto()
    DISCARD = auto()


def read_line(field: QLineEdit, read: Callable[[str], _Value]) -> _Value:
    """Parse a field's text with `read`. If that fails, the field gets the focus and the error names it."""
    try:
        return read(field.text())
    except InputError as error:
        field.setFocus()
        field.selectAll()
        raise InputError(f"{field.accessibleName()}: {error}") from None


class Form(QDialog):
    def __init__(self, parent: QWidget, title: str, verb: str, text: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(380)
        self.rows, self.errors = QFormLayout(), label(role="error", wrap=True)
        self._apply: Callable[[], object] = tuple
        self._entered: Callable[[], object] = tuple
        self._entered_at_first: object = ()
        closing, self.confirm = dialogs.confirm_row(self, verb)
        self.body = column(self.rows)
        self.setLayout(column(prompt := label(wrap=True), (self.body, 1), self.errors, closing, margin=14))
        say(prompt, text)
        self.errors.hide()

    def add(self, name: str, widget: QWidget) -> None:
        widget.setAccessibleName(name)
        self.rows.addRow(label(name), widget)
        if self.rows.rowCount() == 1:
            widget.setFocus()

    def choice(self, name: str, texts: Mapping[Any, str], chosen: object = None) -> QComboBox:
        """Add a combo box whose `currentData` is the key of the chosen text."""
        box = QComboBox()
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(22)
        for key, text in texts.items():
            box.addItem(text, key)
        box.setCurrentIndex(list(texts).index(chosen) if chosen in texts else 0)
        box.currentIndexChanged.connect(self.errors.hide)
        self.add(name, box)
        return box

    def line(self, name: str, text: str = "") -> QLineEdit:
        self.add(name, field := QLineEdit(text))
        field.textEdited.connect(self.errors.hide)
        return field

    def guard(self, entered: Callable[[], object]) -> None:
        """Ask before the form closes unsaved, if the result of `entered` has changed since this call."""
        self._entered, self._entered_at_first = entered, entered()

    def run(self, apply: Callable[[], object] = tuple) -> bool:
        """Show the form, and return whether it was accepted. Confirming calls `apply`, which may raise `InputError`."""
        self._apply = apply
        return dialogs.run(self)

    def accept(self) -> None:
        if not commit_typing():
            return
        try:
            self._apply()
        except InputError as error:
            say(self.errors, str(error))
            self._make_room()
        else:
            super().accept()

    def _make_room(self) -> None:
        """Enlarge the form to fit an error. Qt does not do so for a wrapped line, and would squeeze the fields."""
        self.resize(self.width(), max(self.height(), self._least_height()))

    def _least_height(self) -> int:
        layout = self.layout()
        return layout.totalMinimumHeightForWidth(self.width()) if layout else 0

    def reject(self) -> None:
        if self._entered() != self._entered_at_first:
            choices = {_Unsaved.SAVE: self.confirm.text(), _Unsaved.DISCARD: "Discard"}
            answer = dialogs.choose(self, "Your changes are not saved yet.", choices)
            if answer is _Unsaved.SAVE:
                self.accept()
            if answer is not _Unsaved.DISCARD:
                return
        super().reject()
