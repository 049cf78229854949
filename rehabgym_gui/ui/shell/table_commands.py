"""The commands that import a table, or save a blank one."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms, patients
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.tables import spreadsheets
from rehabgym_gui.clinic.tables.kinds import TEMPLATES
from rehabgym_gui.ui.importing.dialog import ImportDialog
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

    def __init__(
        self, window: QWidget, document: Document, files: FileCommands, records: Records, notice: Notice
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        self._records, self._notice = records, notice

    def open_any(self, path: Path) -> None:
        (self.import_table if path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls") else self._files.open)(
            path
        )

    def import_table(self, path: Path | None = None) -> None:
        if not (path := path or pick_file(self._window, "Import a table", _TABLES, settings.last_folder())):
            return
        dialog = ImportDialog(self._window, path, "gym")

        def apply() -> None:
            content, document = dialog.content, self._document
            if not isinstance(content, Gym):
                added = self._records.write(
                    partial(patients.import_assessments, assessments=content or []), undo=_IMPORT
                )
                self.records_imported.emit()
                self._notice.mention(f"Imported {words.counted(added, 'new score')}. Plans now follow them.")
            elif dialog.into.currentData() == "records":
                self._records.write(partial(gyms.import_curves, gym=content), undo=_IMPORT)
                self.records_imported.emit()
            else:
                if not document.title:
                    self._files.start(Gym.new(), path.stem)
                document.edit("Import curves", setup_edits.merge_curves(document.gym, content))

        dialog.run(apply)

    def save_template(self, kind: str) -> None:
        near = settings.last_folder() / f"{kind}.xlsx"
        if path := pick_file(
            self._window, "Save a blank table", "Excel (*.xlsx);;CSV (*.csv)", near, save_as=near.suffix
        ):
            try:
                write_bytes(path, spreadsheets.encoded(TEMPLATES[kind], path.suffix))
            except InputError as error:
                tell(self._window, str(error))
