"""The fields that a session and a group share: the time, the patients and the robots."""

from collections.abc import Collection

from PySide6.QtWidgets import QLineEdit

from rehabgym_gui.clinic.basics.identity import folded
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import session_times
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits, start_time
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.checklist import Checklist
from rehabgym_gui.ui.widgets.form import Form, read_line
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import button, label


class LineUp:
    def __init__(self, form: Form, records: Records) -> None:
        self._form, self._records, self._rules = form, records, Gym.new()
        self._robots = {key: robot.label for key, robot in records.read(gyms.robots).items()}
        if not self._robots:
            raise InputError(
                "The records have no robots yet. Add them on the Patients screen,"
                " or enter a gym in Setup and choose Records → Save as a group."
            )
        self._start, self._length = form.line("Starts at"), form.line("Lasts (min)")
        self._who, self._what = Checklist("Patients", {}), Checklist("Robots", {})
        self._search = QLineEdit()
        self._search.setPlaceholderText("Search")
        self._search.setAccessibleName("Search patients")
        self._search.textChanged.connect(self._narrow)
        add = button("New patient…", lambda: records.attempt(self._add_patient))
        left = column(label("Patients", "heading"), row(self._search, add), self._who)
        form.body.addLayout(row((left, 1), (column(label("Robots", "heading"), self._what), 1)))
        form.resize(640, 560)

    def show(self, rules: Gym, who: Collection[str], what: Collection[str] | None = None) -> None:
        """Without `what`, every robot is ticked."""
        self._rules = rules
        self._start.setText(rules.start)
        self._length.setText(typed_values.shown(rules.minutes))
        self._what.fill(self._robots, self._robots if what is None else what)
        self.tick(who)

    def tab_through(self, field: QLineEdit) -> None:
        """Put a field that was added after the times before the lists, in the order of the Tab key."""
        self._form.setTabOrder(self._length, field)

    def tick(self, who: Collection[str]) -> None:
        """The ticked patients come first."""
        names = self._records.read(patients.search)
        self._search.clear()
        self._who.fill(dict(sorted(names.items(), key=lambda entry: entry[0] not in who)), who)

    def _narrow(self, text: str) -> None:
        for item in self._who.entries():
            item.setHidden(folded(text.strip()) not in folded(item.text()))

    def _add_patient(self) -> None:
        from rehabgym_gui.ui.patients import editors  # it loads the chart library

        if added := editors.add_patient(self._form, self._records):
            self.tick({*self._who.ticked(), added})
            editors.edit_patient(self._form, self._records, added)  # without a score there is nothing to plan

    def chosen(self) -> tuple[Gym, tuple[str, ...], tuple[str, ...]]:
        """The rules with the time that was typed, the patients and the robots."""
        who, what = self._who.ticked(), self._what.ticked()
        if not who or not what:
            raise InputError("Tick at least one patient and one robot.")
        if len(who) > MAX_PATIENTS:
            raise InputError(f"A session has at most {MAX_PATIENTS} patients.")
        rules = start_time.moved(self._rules, read_line(self._start, session_times.start_time))
        return setup_edits.set_length(rules, read_line(self._length, typed_values.minutes)), who, what
