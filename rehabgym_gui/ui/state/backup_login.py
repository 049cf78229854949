"""Asks for the password of a backup from another computer."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.records.store.keyring import Keyring, Login
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.passwords import password_line


def ask_login(parent: QWidget, path: Path, ring: Keyring) -> Login | None:
    text = f"“{path.name}” is protected. It opens with a password from the day it was made, or with the recovery key."
    form, found = Form(parent, "Restore the records", "Open", text), []
    name, secret = form.line("Name"), password_line(form, "Password or key")
    form.run(lambda: found.append(ring.open(name.text(), secret.text())))
    return found[0] if found else None
