"""A new session from the records: choose the day and the group, and tick the patients and robots."""

import datetime
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups, stored_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.weeks import week_rosters
from rehabgym_gui.ui.sessions.line_up import LineUp
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.form import Form


def ask_session(parent: QWidget, records: Records, today: datetime.date, group: str = "") -> Gym | None:
    """The session is not stored yet, but a new or changed group is."""
    form = _SessionForm(parent, records, today, group)
    form.run(form.build)
    return form.made


class _SessionForm(Form):
    def __init__(self, parent: QWidget, records: Records, today: datetime.date, name: str) -> None:
        super().__init__(parent, "New session", "Plan session")
        self._records, self._known = records, {each.name.casefold(): each for each in records.read(groups.listed)}
        self._today = today
        self.made: Gym | None = None
        self._name, self._date, self._keep = QComboBox(), DateField(today), QCheckBox()
        self._name.setEditable(True)
        self._name.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self._name.setCompleter(None)  # type: ignore[arg-type]  # it would turn a new name into a longer, known one
        self._name.addItems(["", *(each.name for each in self._known.values())])
        if editor := self._name.lineEdit():
            editor.setPlaceholderText("None. Type a name to make a new group")
            editor.setMaxLength(200)
        self.add("Group", self._name)
        self.add("Date", self._date)
        self._line_up = LineUp(self, records)
        self._keep.setText("Keep this time, these patients and these robots for the group")
        self.body.addWidget(self._keep)
        self._shown: groups.Group | None = None
        self._line_up.show(settings.usual_session(), records.read(finished_sessions.last_group))
        self._name.setCurrentText(name or records.read(lambda db: stored_sessions.next_group(db, today)))
        self._show_group()
        self._name.activated.connect(self._show_group)
        self._name.currentTextChanged.connect(lambda: self._keep.setVisible(self._group is not None))
        self._date.dateChanged.connect(self._follow_weekday)
        if editor:
            editor.editingFinished.connect(self._show_group)

    @property
    def _group(self) -> groups.Group | None:
        return self._known.get(" ".join(self._name.currentText().split()).casefold())

    def _show_group(self) -> None:
        group = self._group
        self._keep.setVisible(group is not None)
        if group and group is not self._shown:
            self._line_up.show(group.rules, group.expected_on(self._date.day), group.robots)
        self._shown = group

    def _follow_weekday(self) -> None:
        if self._shown and any(self._shown.patients.values()):
            self._line_up.tick(self._shown.expected_on(self._date.day))

    def build(self) -> None:
        self._show_group()
        (rules, who, what), known, day = self._line_up.chosen(), self._group, self._date.day
        name = " ".join(self._name.currentText().split())
        base = known or groups.Group(patients.new_id(), name, rules, {}, ())
        expected = base.expected_on(day)
        members = {patient: base.patients.get(patient, ()) for patient in who}
        members |= {patient: misses for patient, misses in base.patients.items() if patient not in expected}
        group = replace(base.with_rules(rules), patients=members, robots=what)

        gym = self._records.read(lambda db: groups.session_of(db, group, day, who))
        if name and (known is None or self._keep.isChecked()):
            self._records.write(lambda db: week_rosters.save_group(db, group, self._today))
        self.made = gym
        settings.remember_session(rules)
