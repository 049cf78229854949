"""Shows the history, of one patient or of all the records. It can be exported, and not edited."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QHeaderView, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.records.store import history
from rehabgym_gui.clinic.tables.files import spreadsheets
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import button, label

_MOST_SHOWN = 2000
_WIDEST_COLUMN = 300


def show_history(parent: QWidget, records: Records, patient: str = history.NOBODY, name: str = "") -> None:
    table = records.read(lambda db: history.as_table(db, patient))
    _show(parent, records, f"History: {name}" if name else "History", table, [patient])


def show_changes(parent: QWidget, records: Records, changes: list[history.Entry]) -> None:
    table = records.read(lambda db: history.with_patients(db, changes))
    _show(parent, records, "While you were away", table, [each.patient for each in changes])


def _show(parent: QWidget, records: Records, title: str, table: list[tuple[str, ...]], about: list[str]) -> None:
    titles, *rows = table
    dialog, grid, status = QDialog(parent), Grid("History"), label(wrap=True)
    dialog.setWindowTitle(title)
    grid.show_rows(titles, rows[:_MOST_SHOWN])
    header = grid.horizontalHeader()
    header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
    grid.resizeColumnsToContents()
    for index in range(len(titles)):
        header.resizeSection(index, min(_WIDEST_COLUMN, header.sectionSize(index) + 12))
    header.setStretchLastSection(True)
    if not rows or rows[_MOST_SHOWN:]:
        status.setText(
            f"These are the latest {_MOST_SHOWN}. An export has all." if rows else "Nothing has changed yet."
        )

    def export() -> None:
        near = Path.home() / "history.xlsx"
        path = dialogs.pick_file(dialog, "Export the history", "Excel (*.xlsx);;CSV (*.csv)", near, save_as=near.suffix)
        try:
            if path:
                write_bytes(path, spreadsheets.encoded([titles, *rows], path.suffix), private=True)
                status.setText(records.exported("Exported the history", about, path))
        except InputError as error:
            status.setText(str(error))

    closing = row((status, 1), button("Export…", export), button("Close", dialog.reject))
    dialog.setLayout(column((grid, 1), closing, margin=14))
    dialog.resize(980, 520)
    dialogs.run(dialog)
