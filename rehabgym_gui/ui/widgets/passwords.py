"""Fields for passwords."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.ui.widgets.form import Form


def password_box() -> QLineEdit:
    box = QLineEdit()
    box.setEchoMode(QLineEdit.EchoMode.Password)
    return box


def password_line(form: Form, name: str) -> QLineEdit:
    form.add(name, box := password_box())
    box.textEdited.connect(form.errors.hide)
    return box


def new_password_lines(form: Form, shortest: int) -> Callable[[], str]:
    """Add two fields. The function that is returned reads them, and refuses if they differ."""
    first, second = password_line(form, "New password"), password_line(form, "The same again")
    first.setPlaceholderText(f"At least {shortest} characters")

    def read() -> str:
        if first.text() != second.text():
            raise InputError("The two passwords differ.")
        return first.text()

    return read
