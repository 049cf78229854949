"""The commands that protect the records, and the offer to do so."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.store import keyring, protection
from rehabgym_gui.ui.protection import recovery_key
from rehabgym_gui.ui.protection.people import PeopleDialog
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.busy import busy
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.passwords import new_password_lines
from rehabgym_gui.ui.widgets.question_bar import Answer, Question

_OFFER = "protect the records"
_ABOUT = (
    "The records and their backups will be encrypted, and RehabGym will ask for a name and a password."
    " You can add your colleagues afterwards."
)


def protect(parent: QWidget, records: Records) -> None:
    form = Form(parent, "Protect the records", "Continue…", _ABOUT)
    name, password = form.line("Your name"), new_password_lines(form, keyring.SHORTEST_PASSWORD)
    entered: list[str] = []
    warnings = []

    def check() -> None:
        entered[:] = keyring.checked_name(name.text()), password()
        keyring.check_password(entered[1])

    def encrypt(key: str) -> None:
        with busy(parent.window(), "Encrypting the records…"):
            warnings.append(protection.protect(records.database, entered[0], entered[1], key))

    if form.run(check) and recovery_key.hand_out(parent, "Protect the records", encrypt):
        records.protection_changed.emit()
        records.warned.emit(
            f"The records are protected. Gym files, printouts and earlier backups are not. {warnings[0]}".strip()
        )


def offer(parent: QWidget, records: Records, answered: Callable[[], object]) -> Question | None:
    """It is made once, when someone is on record."""
    if settings.was_offered(_OFFER) or not records.exist or records.database.is_protected:
        return None
    try:
        if not records.read(lambda db: db.execute("SELECT 1 FROM patients").fetchone()):
            return None
    except InputError:
        return None

    def accept() -> None:
        records.attempt(lambda: protect(parent, records))
        answered()

    def decline() -> None:
        settings.note_offered(_OFFER)
        records.remarked.emit("You can protect them later, in the Records menu.")
        answered()

    answers = [Answer("Protect with a password…", accept), Answer("Not now", decline)]
    return Question("Anyone who has this computer can read the patients’ records.", answers)


class ProtectionCommands(QObject):
    def __init__(self, window: QWidget, records: Records, lock: Callable[[], None]) -> None:
        super().__init__(window)
        self._window, self._records, self.lock = window, records, lock
        self._is_asking = False
        records.protection_changed.connect(self._follow_recovery, Qt.ConnectionType.QueuedConnection)

    def protect(self) -> None:
        self._records.attempt(lambda: protect(self._window, self._records))

    def show_people(self) -> None:
        self._records.attempt(lambda: dialogs.run(PeopleDialog(self._window, self._records)))

    def _follow_recovery(self) -> None:
        """Whoever has come in by the recovery key chooses a password, or needs the key again next time."""
        database = self._records.database
        if self._is_asking or not (database.login and database.login.by_recovery_key and database.is_protected):
            return
        text = f"The recovery key has opened the records. Choose a password for {database.user}, as an administrator."
        form = Form(self._window, "New password", "Save", text)
        password = new_password_lines(form, keyring.SHORTEST_PASSWORD)

        def save() -> None:
            if warning := protection.recover(database, password()):
                self._records.warned.emit(warning)

        self._is_asking = True
        form.run(save)
        self._is_asking = False
