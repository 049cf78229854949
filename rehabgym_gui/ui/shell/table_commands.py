"""The commands that import a table, or save a blank one."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.importing import proposals
from rehabgym_gui.clinic.records.importing.importing import RecordsImport
from rehabgym_gui.clinic.tables.files import spreadsheets
from rehabgym_gui.clinic.tables.meaning.kinds import TEMPLATES
from rehabgym_gui.ui.importing.dialog import ImportDialog
from rehabgym_gui.ui.importing.outcome import summary
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.file_commands import FileCommands
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import pick_file, tell
from rehabgym_gui.ui.widgets.notice import Notice

_IMPORT = "Import a table"
_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"


class TableCommands(QObject):
    records_imported = Signal()
    gym_imported = Signal()

    def __init__(
        self,
        window: QWidget,
        document: Document,
        files: FileCommands,
        records: Records,
        notice: Notice,
        shows_records: Callable[[], bool],
    ) -> None:
        """While the window `shows_records`, that is where a table goes unless the user says otherwise."""
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        self._records, self._notice = records, notice
        self._shows_records = shows_records

    def open_any(self, path: Path) -> None:
        (self.import_table if path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls") else self._files.open)(
            path
        )

    def import_table(self, path: Path | None = None) -> None:
        if not (path := path or pick_file(self._window, "Import a table", _TABLES, settings.last_folder())):
            return
        dialog = ImportDialog(self._window, path, self._document, self._records, to_records=self._shows_records())
        dialog.run(partial(self._apply, dialog, path.stem))

    def _apply(self, dialog: ImportDialog, title: str) -> None:
        dialog.update_proposal()  # the gym or the records may have moved on while it was open
        if (proposal := dialog.proposal) is None:
            raise InputError(dialog.errors.text() or "There is nothing new to import.")
        done = f"Imported {summary(proposal)}"
        if isinstance(proposal.result, Gym):
            if not self._document.title:
                self._files.start(Gym.new(), title)
            self._document.edit(_IMPORT, proposal.result)
            self.gym_imported.emit()
        else:
            with dialog.busy("Importing the table…"):
                self._write(proposal.result)
        dialog.remember_columns()
        self._notice.mention(done)

    def _write(self, result: RecordsImport) -> None:
        """The open gym follows the new scores, and so it has to follow them back."""
        before = self._document.gym
        self._records.write(result.write, undo=_IMPORT, after_undo=lambda: self._put_back(before, after))
        after = self._document.gym
        self.records_imported.emit()

    def _put_back(self, before: Gym, after: Gym) -> None:
        now = self._document.gym
        if before != after:
            self._document.put_back(self._records.read(lambda db: proposals.as_before(db, now, before, after)))
            self._notice.say("")

    def save_template(self, kind: str) -> None:
        near = settings.last_folder() / f"{kind}.xlsx"
        if path := pick_file(
            self._window, "Save a blank table", "Excel (*.xlsx);;CSV (*.csv)", near, save_as=near.suffix
        ):
            try:
                write_bytes(path, spreadsheets.encoded(TEMPLATES[kind], path.suffix))
            except InputError as error:
                tell(self._window, str(error))
