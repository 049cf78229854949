"""The dialog for protected records: one's own password, and an administrator's commands."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QDialog, QSpinBox, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.store import clinic_settings, protection
from rehabgym_gui.clinic.records.store.keyring import SHORTEST_PASSWORD, Person
from rehabgym_gui.ui.protection import recovery_key
from rehabgym_gui.ui.protection.lock import IDLE_MINUTES, idle_minutes
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.busy import busy
from rehabgym_gui.ui.widgets.dialogs import confirm_risk
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.passwords import new_password_lines, password_line
from rehabgym_gui.ui.widgets.text import button, label, say

_MOST_IDLE_MINUTES = 120


class PeopleDialog(QDialog):
    def __init__(self, parent: QWidget, records: Records) -> None:
        super().__init__(parent)
        self.setWindowTitle("People and passwords")
        self._records, self._database = records, records.database
        self._people: list[Person] = []
        self._grid, self._who, self._status = Grid("People"), label(role="heading"), label(wrap=True)
        self._idle = QSpinBox(minimum=1, maximum=_MOST_IDLE_MINUTES, value=idle_minutes(records), suffix=" min")
        self._idle.setAccessibleName("Lock when idle for")
        self._idle.setKeyboardTracking(False)
        self._idle.valueChanged.connect(lambda: self._attempt(self._set_idle_minutes))
        self._administration = panel(
            column(
                row(*self._buttons({"Add…": self._add, "Reset the password…": self._reset, "Remove…": self._remove})),
                row(label("Lock when idle for"), self._idle, STRETCH),
                row(*self._buttons({"New recovery key…": self._new_key, "Turn protection off…": self._turn_off})),
            )
        )
        top = row(self._who, STRETCH, *self._buttons({"Change my password…": self._change_own}))
        closing = row((self._status, 1), button("Close", self.reject))
        self.setLayout(column(top, (self._grid, 1), self._administration, closing, margin=14))
        self.resize(500, 420)
        records.protection_changed.connect(self._follow_sign_in)
        self._refresh()

    def _buttons(self, actions: dict[str, Callable[[], object]]) -> list[QWidget]:
        return [button(text, partial(self._attempt, action)) for text, action in actions.items()]

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            self._status.clear()
            action()
            self._refresh()
        except InputError as error:
            say(self._status, str(error))

    def _follow_sign_in(self) -> None:
        self._attempt(tuple)

    def _refresh(self) -> None:
        if not self._database.is_protected:
            self.accept()
            return
        self._people = protection.people(self._database)
        self._who.setText(f"Signed in as {self._database.user}")
        rows = [(each.name, "Administrator" if each.is_administrator else "Therapist") for each in self._people]
        self._grid.show_rows(("Name", "Role"), rows)
        self._administration.setVisible(protection.is_administrator(self._database))

    def _do(self, change: Callable[[], str], done: str) -> None:
        with busy(self, "One moment…"):
            say(self._status, f"{done} {change()}".strip())

    def _chosen(self) -> str:
        if not self._grid.selectedItems():
            raise InputError("Select a person first.")
        return self._people[self._grid.currentRow()].name

    def _change_own(self) -> None:
        form = Form(self, "Change my password", "Change")
        old, new = password_line(form, "Present password"), new_password_lines(form, SHORTEST_PASSWORD)
        form.run(lambda: self._do(partial(protection.change_password, self._database, old.text(), new()), "Changed."))

    def _add(self) -> None:
        form = Form(self, "Add a person", "Add")
        name, password = form.line("Name"), new_password_lines(form, SHORTEST_PASSWORD)
        form.body.addWidget(role := QCheckBox("Administrator: adds and removes people, and resets passwords"))

        def add() -> str:
            return protection.add_person(self._database, name.text(), password(), administrator=role.isChecked())

        form.run(lambda: self._do(add, "Added."))

    def _reset(self) -> None:
        name = self._chosen()
        form = Form(self, "Reset the password", "Reset", name)
        password = new_password_lines(form, SHORTEST_PASSWORD)
        form.run(lambda: self._do(partial(protection.reset_password, self._database, name, password()), "Reset."))

    def _remove(self) -> None:
        name = self._chosen()
        text = f"Remove {name}? Backups that were saved elsewhere before today still open with their password."
        if confirm_risk(self, text, safe="Keep", risky="Remove"):
            self._do(partial(protection.remove_person, self._database, name), "Removed.")

    def _set_idle_minutes(self) -> None:
        protection.require_administrator(self._database)
        self._records.write(lambda db: clinic_settings.put(db, IDLE_MINUTES, self._idle.value()))
        self._records.protection_changed.emit()

    def _new_key(self) -> None:
        def use(key: str) -> None:
            done = "The old key now opens only backups that were saved elsewhere before."
            self._do(partial(protection.replace_recovery_key, self._database, key), done)

        recovery_key.hand_out(self, "Use this key", use)

    def _turn_off(self) -> None:
        text = "Anyone who has this computer could then read every record. All passwords and the recovery key go."
        form = Form(self, "Turn protection off", "Turn it off", text)
        password = password_line(form, "Your password")

        def turn_off() -> None:
            with busy(form, "Decrypting the records…"):
                protection.confirm_password(self._database, password.text())
                protection.unprotect(self._database)

        if form.run(turn_off):
            self._records.protection_changed.emit()
            self._records.remarked.emit("The records are no longer protected.")
