"""The Patients screen."""

from collections.abc import Callable

from PySide6.QtCore import QStringListModel, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QListView, QStackedWidget, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.ui.patients import editors
from rehabgym_gui.ui.patients.page import PatientPage
from rehabgym_gui.ui.patients.record_undo import RecordUndo
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.widgets.field import TextBox
from rehabgym_gui.ui.widgets.layout import column, panel, row
from rehabgym_gui.ui.widgets.text import TextCells, button, label

_EMPTY = (
    "Nobody is on record yet. Enter the clinic’s robots and add a patient, import a spreadsheet,"
    " or choose Records → Put these patients and robots on record."
)


class PatientsScreen(QWidget):
    def __init__(self, records: Records, clock: WallClock, new_session: Callable[[], None]) -> None:
        super().__init__()
        self._records, self._chosen = records, ""
        self._found: dict[str, str] = {}
        self._search, self._archived, self._names = (
            TextBox(),
            QCheckBox("Discharged patients"),
            QStringListModel(self),
        )
        self._search.setPlaceholderText("Search")
        self._search.setAccessibleName("Search patients")
        self.list = QListView()
        self.list.setAccessibleName("Patients on record")
        self.list.setModel(self._names)
        self.list.setUniformItemSizes(True)
        self.list.setSpacing(2)
        self.list.setWordWrap(True)
        self.list.setItemDelegate(TextCells(self.list))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.page, self._hint, self._pages = (
            PatientPage(records, clock),
            label(role="muted", wrap=True),
            QStackedWidget(),
        )
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages.addWidget(self._hint)
        self._pages.addWidget(self.page)
        add = button("New patient…", lambda: records.attempt(self._add))
        robots = button("Robots…", lambda: records.attempt(lambda: editors.edit_robots(self, records)))
        start = button("New session…", new_session, "primary", "Tick today’s patients and robots, and plan")
        undo = RecordUndo(records)
        side = panel(column(start, self._search, (self.list, 1), self._archived, row(add, robots), undo))
        side.setFixedWidth(max(240, side.sizeHint().width()))
        self.setLayout(row(side, (self._pages, 1), margin=10))
        self.page.merged.connect(self.choose)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._show_chosen)
        for signal in (self._search.textChanged, self._archived.toggled, records.changed):
            signal.connect(self._refresh)
        self.list.selectionModel().currentChanged.connect(lambda: self._soon.start())

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        if not event.spontaneous():
            QTimer.singleShot(0, self, lambda: self._records.attempt(tuple))

    def _add(self) -> None:
        if added := editors.add_patient(self, self._records):
            self.choose(added)

    def choose(self, patient: str) -> None:
        self._search.clear()
        self._archived.setChecked(False)
        self._chosen = patient
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        text, archived = self._search.text(), self._archived.isChecked()
        try:
            self._found = self._records.read(lambda db: patients.search(db, text, archived=archived))
            self._hint.setText("Nobody matches." if text or archived else _EMPTY)
        except InputError as error:
            self._found = {}
            self._hint.setText(str(error))
        self._names.setStringList(list(self._found.values()))
        self.list.setCurrentIndex(
            self._names.index(list(self._found).index(self._chosen) if self._chosen in self._found else 0)
        )
        self._soon.start()

    def _show_chosen(self) -> None:
        self._pages.setCurrentWidget(self.page if self._found else self._hint)
        if self._found:
            self._chosen = list(self._found)[self.list.currentIndex().row()]
            try:
                self.page.show_patient(self._chosen, self._found[self._chosen], self._archived.isChecked())
            except InputError as error:
                self._hint.setText(str(error))
                self._pages.setCurrentWidget(self._hint)
