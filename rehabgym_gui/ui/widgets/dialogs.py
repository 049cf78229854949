"""Questions, messages and file pickers."""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QHBoxLayout, QMessageBox, QPushButton, QWidget
from PySide6.QtWidgets import QDialogButtonBox as Buttons

from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.text import literal

_Choice = TypeVar("_Choice")
_IS_LOCKED, _PUT_AWAY, _TURN = "is_locked", "put_away", "turn"
_turns = itertools.count(1)


def choose(parent: QWidget | None, text: str, choices: Mapping[_Choice, str], cancel: str = "Cancel") -> _Choice | None:
    """The key of the button that the user presses, or None for `cancel` and Escape. Enter takes the first."""
    box = _message_box(parent, text)
    buttons = {key: box.addButton(literal(name), QMessageBox.ButtonRole.AcceptRole) for key, name in choices.items()}
    box.setEscapeButton(last := box.addButton(literal(cancel), QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(next(iter(buttons.values()), last))
    run(box)
    return next((key for key, button in buttons.items() if button is box.clickedButton()), None)


def confirm(parent: QWidget | None, text: str, verb: str, cancel: str = "Cancel") -> bool:
    """Whether the user agrees. Enter agrees."""
    return bool(choose(parent, text, {True: verb}, cancel))


def confirm_risk(parent: QWidget | None, text: str, *, safe: str, risky: str) -> bool:
    """Whether the user takes the risky choice. Enter and Escape take the safe one."""
    box = _message_box(parent, text)
    box.setEscapeButton(staying := box.addButton(literal(safe), QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(staying)
    risking = box.addButton(literal(risky), QMessageBox.ButtonRole.DestructiveRole)
    run(box)
    return box.clickedButton() is risking


def tell(parent: QWidget | None, text: str) -> None:
    choose(parent, text, {}, "OK")


def _message_box(parent: QWidget | None, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("RehabGym")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def run(dialog: QDialog) -> bool:
    """Show a modal dialog, and say whether it was accepted. It can be read until the event loop runs again."""
    if _is_the_systems(dialog):
        dialog.exec()
    else:
        _wait_for(dialog)
    dialog.deleteLater()
    return bool(dialog.result())


def _is_the_systems(dialog: QDialog) -> bool:
    return isinstance(dialog, QFileDialog) or dialog.inherits("QAbstractPrintDialog")


def _wait_for(dialog: QDialog) -> None:
    """Unlike `exec`, it goes on waiting while the dialog is put away."""
    loop = QEventLoop()
    dialog.finished.connect(loop.quit)
    dialog.destroyed.connect(loop.quit)
    dialog.setModal(True)
    window: QWidget = dialog
    while parent := window.parentWidget():
        window = parent
    if window.property(_IS_LOCKED):
        dialog.setProperty(_PUT_AWAY, True)
    else:
        dialog.show()
    dialog.setProperty(_TURN, next(_turns))
    loop.exec()


def put_away(window: QWidget) -> None:
    """Hide a window's dialogs with all that is typed in them, and any that open before `bring_back`.

    A file picker or a print dialog cannot be hidden, and is cancelled.
    """
    window.setProperty(_IS_LOCKED, True)
    for dialog in reversed([each for each in _dialogs_of(window) if each.isVisible()]):
        if _is_the_systems(dialog):
            dialog.reject()
        else:
            dialog.setProperty(_PUT_AWAY, True)
            dialog.hide()


def any_put_away(window: QWidget) -> bool:
    return any(dialog.property(_PUT_AWAY) and dialog.isModal() for dialog in _dialogs_of(window))


def bring_back(window: QWidget) -> None:
    window.setProperty(_IS_LOCKED, False)
    for dialog in _dialogs_of(window):
        if dialog.property(_PUT_AWAY):
            dialog.setProperty(_PUT_AWAY, False)
            dialog.show()


def _dialogs_of(window: QWidget) -> list[QDialog]:
    """In the order in which they were opened."""
    return sorted(window.findChildren(QDialog), key=lambda dialog: dialog.property(_TURN) or 0)


def confirm_row(dialog: QDialog, verb: str) -> tuple[QHBoxLayout, QPushButton]:
    """A dialog's closing buttons in the platform's order, and the one that accepts."""
    box = Buttons(Buttons.StandardButton.Ok | Buttons.StandardButton.Cancel)
    confirm = box.button(Buttons.StandardButton.Ok)
    confirm.setText(verb)
    confirm.setProperty("role", "primary")
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return row(box), confirm


def pick_file(parent: QWidget, title: str, kinds: str, near: Path, *, save_as: str = "") -> Path | None:
    """A file to open, or with `save_as` (a suffix) one to write. The picker asks before it replaces a file."""
    picker = QFileDialog(parent, title, str(near.parent if save_as else near), kinds)
    if save_as:
        picker.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        picker.setDefaultSuffix(save_as.lstrip("."))
        picker.selectFile(near.name)
    else:
        picker.setFileMode(QFileDialog.FileMode.ExistingFile)
    return Path(picker.selectedFiles()[0]) if run(picker) else None
