"""A new session from the records: tick today's patients and robots."""

from PySide6.QtWidgets import QLineEdit, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms, patients, sessions
from rehabgym_gui.clinic.tables import typed_values
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.checklist import Checklist
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import label


def ask_session(parent: QWidget, records: Records) -> Gym | None:
    """The last session's patients come ticked and first, with its times and rules."""
    names, robots, last = records.read(lambda db: (patients.search(db), gyms.robots(db), sessions.last_group(db)))
    if not names or not robots:
        raise InputError(
            f"The records have no {'robots' if names else 'patients'} yet. Add them on the Patients screen,"
            " or open a gym and choose Records → Save this gym to the records."
        )
    form, like, made = Form(parent, "New session", "Plan session"), settings.usual_session(), []
    start, length = form.line("Starts at", like.start), form.line("Lasts (min)", typed_values.shown(like.minutes))
    who = Checklist("Today’s patients", dict(sorted(names.items(), key=lambda entry: entry[0] not in last)), last)
    what = Checklist("Today’s robots", {key: robot.label for key, robot in robots.items()}, robots)
    search = QLineEdit()
    search.setPlaceholderText("Search")
    search.setAccessibleName("Search patients")

    def narrow(text: str) -> None:
        for item in who.entries():
            item.setHidden(patients.folded(text.strip()) not in patients.folded(item.text()))

    def build() -> None:
        if not who.ticked() or not what.ticked():
            raise InputError("Tick at least one patient and one robot.")
        times = setup_edits.set_length(like.changed(start=start.text()), typed_values.number(length.text()))
        made.append(records.read(lambda db: gyms.gym_of(db, times, who.ticked(), what.ticked())))
        settings.remember_session(times)

    search.textChanged.connect(narrow)
    form.body.addLayout(
        row(column(label("Patients", "heading"), search, who), column(label("Robots", "heading"), what))
    )
    form.resize(600, 480)
    return made[0] if form.run(build) else None
