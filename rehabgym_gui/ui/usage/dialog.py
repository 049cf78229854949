"""Shows how the robots were used in a period, to print or to export."""

import datetime
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.records.reports import usage
from rehabgym_gui.clinic.records.reports.notes import Period
from rehabgym_gui.clinic.tables.files import spreadsheets
from rehabgym_gui.ui.printing import devices
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.usage import report
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import button, label

_FILES = {".xlsx": "Excel", ".csv": "CSV", ".pdf": "PDF"}


def show_usage(parent: QWidget, records: Records, today: datetime.date) -> None:
    dialogs.run(_UsageDialog(parent, records, today))


class _UsageDialog(QDialog):
    def __init__(self, parent: QWidget, records: Records, today: datetime.date) -> None:
        super().__init__(parent)
        self.setWindowTitle("How the robots were used")
        self._records, self._today = records, today
        self._first, self._last = DateField(today - datetime.timedelta(weeks=4)), DateField(today)
        self._preview, self._status = QTextBrowser(), label(wrap=True)
        for widget, name in ((self._first, "From"), (self._last, "To"), (self._preview, "Report")):
            widget.setAccessibleName(name)
        self._preview.document().setDocumentMargin(16)
        saves = [
            button(f"{kind}…", partial(self._attempt, partial(self._save, suffix))) for suffix, kind in _FILES.items()
        ]
        printing = button("Print…", partial(self._attempt, self._print), "primary")
        closing = row((self._status, 1), label("Save as"), *saves, printing, button("Close", self.reject))
        period = row(label("From"), self._first, label("to"), self._last, STRETCH)
        self.setLayout(column(period, (self._preview, 1), closing, margin=14))
        for field in (self._first, self._last):
            field.dateChanged.connect(lambda: self._attempt(self._show))
        self._attempt(self._show)
        self.resize(780, 560)

    def _attempt(self, action: Callable[[usage.Usage], object]) -> None:
        self._status.setText("")
        try:
            period = Period(self._first.day, self._last.day)
            action(self._records.read(lambda db: usage.read(db, period, self._today)))
        except InputError as error:
            self._status.setText(str(error))

    def _show(self, used: usage.Usage) -> None:
        self._preview.setHtml("".join(report.pieces(used)))

    def _print(self, used: usage.Usage) -> None:
        if devices.ask_and_print(self, partial(report.draw, used), report.layout()):
            self._status.setText(self._records.exported("Printed the robots’ use"))

    def _save(self, suffix: str, used: usage.Usage) -> None:
        kinds, near = f"{_FILES[suffix]} (*{suffix})", Path.home() / f"robot-use{suffix}"
        if path := dialogs.pick_file(self, "Save the report", kinds, near, save_as=suffix):
            write_bytes(path, report.pdf(used) if suffix == ".pdf" else spreadsheets.encoded(used.rows, suffix))
            self._status.setText(self._records.exported("Exported the robots’ use", path=path))
