"""Questions, messages and file pickers."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QHBoxLayout, QMessageBox, QPushButton, QWidget
from PySide6.QtWidgets import QDialogButtonBox as Buttons

from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.text import literal

CANCEL = "Cancel"


def ask(parent: QWidget | None, text: str, *choices: str) -> str:
    """The choice that the user makes. Enter takes the first, and Escape the last."""
    box = QMessageBox(parent)
    box.setWindowTitle("RehabGym")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    role = QMessageBox.ButtonRole
    buttons = [box.addButton(literal(c), role.RejectRole if c == CANCEL else role.AcceptRole) for c in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    run(box)
    return next(
        (choice for choice, each in zip(choices, buttons, strict=True) if each is box.clickedButton()), choices[-1]
    )


def tell(parent: QWidget | None, text: str) -> None:
    ask(parent, text, "OK")


def run(dialog: QDialog) -> bool:
    """Show a modal dialog, and say whether it was accepted. It can be read until the event loop runs again."""
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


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
