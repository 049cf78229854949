"""Finishing a session: planned against done, into the records."""

import datetime
from sqlite3 import Connection

from PySide6.QtWidgets import QLineEdit, QWidget

from rehabgym_gui.clinic import live, typed, words
from rehabgym_gui.clinic.errors import InputError
from rehabgym_gui.clinic.gym import Gym
from rehabgym_gui.clinic.records import patients, sessions
from rehabgym_gui.clinic.timetable import Timetable, minutes_by_skill
from rehabgym_gui.ui.records import Records
from rehabgym_gui.ui.widgets.dialogs import CANCEL, ask
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.grid import Grid


def finish(parent: QWidget, records: Records, gym: Gym, wall: float) -> Gym | None:
    """Record the session. Returns the gym with the id that it is recorded under."""
    gym = live.paused(live.caught_up(gym, wall), wall) if gym.progress else gym
    table, today = Timetable.of(gym), datetime.date.today()
    if table is None or not (table.current or gym.progress):
        raise InputError("There is no up-to-date plan to finish. Plan the session first.")
    key = sessions.key_of(gym, today)
    if date := records.read(lambda db: sessions.finished_on(db, key)):
        text = f"This session was recorded on {date}, and counts once."
        answer = ask(parent, text, "Correct the minutes", "Take it back", "Record as another session", CANCEL)
        if answer == "Take it back":
            records.write(lambda db: sessions.take_back(db, key))
            records.remarked.emit("The session is taken back. The patients’ curves are where they were before it.")
        if answer in ("Take it back", CANCEL):
            return None
        key = key if answer == "Correct the minutes" else patients.new_id()
    planned = done = minutes_by_skill(gym, table.blocks)
    if gym.progress:
        planned = minutes_by_skill(gym, (block for block in gym.progress.planned if block.robot in gym.robot))
        done = minutes_by_skill(gym, (fact.block for fact in gym.progress.facts))
    new = records.read(lambda db: [patient.label for patient in gym.patients if not patients.record_of(db, patient)])
    text = "Check the minutes really trained. Each patient moves that far along their curves."
    form = Form(
        parent, "Finish session", "Record session", text + f" New to the records: {words.listing(new)}." * bool(new)
    )
    keys = [(patient.id, skill) for patient in gym.patients for skill in patient.skills if skill in gym.skills]
    keys.sort(key=lambda each: not (planned.get(each) or done.get(each)))
    grid, fields = Grid("Planned against done"), {}
    rows = [(gym.patient[p].label, skill, f"{planned.get((p, skill), 0):g}") for p, skill in keys]
    grid.show_rows(("Patient", "Skill", "Planned (min)", "Done (min)"), rows)
    for index, each in enumerate(keys):
        fields[each] = QLineEdit(typed.shown(done.get(each, 0)))
        fields[each].setAccessibleName(f"Minutes done, {rows[index][0]}, {each[1]}")
        grid.setCellWidget(index, 3, fields[each])

    def minutes(field: QLineEdit) -> float:
        try:
            if 0 <= (value := typed.optional(field.text()) or 0) <= 24 * 60:
                return value
        except InputError:
            pass
        field.setFocus()
        raise InputError(f"{field.accessibleName()}: must be a number from 0 to 1440.")

    def record(db: Connection) -> None:
        sessions.finish(db, gym, key, {each: minutes(field) for each, field in fields.items()}, today)

    form.body.addWidget(grid)
    form.resize(640, 520)
    if not form.run(lambda: records.write(record)):
        return None
    records.remarked.emit("The session is recorded. To correct it or take it back, finish it again.")
    return gym.changed(session=key)
