"""Hands out a recovery key, and checks that the user has it."""

import datetime
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.store import keyring
from rehabgym_gui.clinic.records.store.protection import NOTHING_ELSE
from rehabgym_gui.clinic.reports.papers import Heading, Paper
from rehabgym_gui.ui.notes import typesetting
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import STRETCH, row
from rehabgym_gui.ui.widgets.text import button, label, say

_KEEP = "Keep it locked away, and not with the computer."


def hand_out(parent: QWidget, verb: str, use: Callable[[str], object]) -> bool:
    """`use` gets the key once the user has typed its end without seeing it. Returns whether that happened."""
    key = keyring.new_recovery_key()
    while _show(parent, key):
        if _confirm(parent, key, verb, use):
            return True
    return False


def _sheet(key: str) -> Paper:
    how = "To use it, type your name, and this key as the password. It also opens backups that were made since."
    return Paper("RehabGym recovery key", [f"Made on {datetime.date.today()}.", Heading(key), how, NOTHING_ELSE, _KEEP])


def _show(parent: QWidget, key: str) -> bool:
    form = Form(parent, "Recovery key", "I have it", f"Print this key, or write it down. {_KEEP}\n\n{NOTHING_ELSE}")
    shown = label(key, "action")
    shown.setAccessibleName("Recovery key")
    shown.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    shown.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    shown.setMargin(10)

    def print_it() -> None:
        try:
            typesetting.ask_and_print(form, [_sheet(key)])
        except InputError as error:
            say(form.errors, str(error))

    form.body.addLayout(row(shown, STRETCH, button("Print…", print_it)))
    return form.run()


def _confirm(parent: QWidget, key: str, verb: str, use: Callable[[str], object]) -> bool:
    form = Form(parent, "Recovery key", verb, "Type the key’s last five characters, from your paper.")
    typed = form.line("Last five")

    def apply() -> None:
        if not keyring.is_end_of(key, typed.text()):
            raise InputError("That is not the end of the key. Cancel to see it again.")
        use(key)

    return form.run(apply)
