"""Finishing a session: planned against done, into the records."""

import datetime
from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.clinic.records import patients, sessions
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.clinic.tables import typed_values
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import CANCEL, ask
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.grid import Grid


def finish(parent: QWidget, records: Records, gym: Gym, wall: float) -> Gym | None:
    """Record the session, or take it back. Returns the gym with the id that it is recorded under."""
    gym = session_clock.paused(session_clock.caught_up(gym, wall), wall) if gym.progress else gym
    table, today = Timetable.of(gym), datetime.date.today()
    if table is None or not (table.current or gym.progress):
        raise InputError("There is no up-to-date plan to finish. Plan the session first.")
    key = sessions.key_of(gym, today)
    planned = sessions.minutes_of(gym, table.blocks)
    done: sessions.Minutes = planned
    if gym.progress:
        planned = sessions.minutes_of(gym, (block for block in gym.progress.planned if block.robot in gym.robot))
        done = sessions.minutes_of(gym, (fact.block for fact in gym.progress.facts))
    if date := records.read(lambda db: sessions.finished_on(db, key)):
        text = f"This session was recorded on {date}, and counts once."
        match ask(parent, text, "Correct the minutes", "Take it back", "Record as another session", CANCEL):
            case "Correct the minutes":
                done = records.read(lambda db: sessions.recorded_minutes(db, gym, key))
            case "Take it back":
                records.write(lambda db: sessions.take_back(db, key))
                records.remarked.emit("The session is taken back. The patients’ curves are where they were before it.")
                return _marked(gym, recorded=False)
            case "Record as another session":
                key = patients.new_id()
            case _:
                return None

    def record(minutes: sessions.Minutes) -> None:
        records.write(lambda db: sessions.finish(db, gym, key, minutes, today))

    new = records.read(lambda db: [patient.label for patient in gym.patients if not patients.record_of(db, patient)])
    if not _ask_minutes(parent, gym, new, planned, done, record):
        return None
    settings.remember_session(gym, times=False)
    records.remarked.emit("The session is recorded. To correct it or take it back, finish it again.")
    return _marked(gym.changed(session=key), recorded=True)


def _marked(gym: Gym, *, recorded: bool) -> Gym:
    return session_clock.progressed(gym, recorded=recorded) if gym.progress else gym


def _ask_minutes(
    parent: QWidget,
    gym: Gym,
    new: list[str],
    planned: sessions.Minutes,
    done: sessions.Minutes,
    record: Callable[[sessions.Minutes], None],
) -> bool:
    text = "Check the minutes really trained. Each patient moves that far along their curves."
    form = Form(
        parent, "Finish session", "Record session", text + f" New to the records: {words.listing(new)}." * bool(new)
    )
    keys = [
        (patient.id, robot.id) for patient in gym.patients for robot in gym.robots if robot.trains in patient.skills
    ]
    keys.sort(key=lambda each: not (planned.get(each) or done.get(each)))
    grid, fields = Grid("Planned against done"), {}
    rows = [(gym.patient[p].label, gym.robot[r].label, f"{planned.get((p, r), 0):g}") for p, r in keys]
    grid.show_rows(("Patient", "Robot", "Planned (min)", "Done (min)"), rows)
    for index, each in enumerate(keys):
        fields[each] = QLineEdit(typed_values.shown(done.get(each, 0)))
        fields[each].setAccessibleName(f"Minutes done, {rows[index][0]}, {rows[index][1]}")
        grid.setCellWidget(index, 3, fields[each])

    def minutes(field: QLineEdit) -> float:
        try:
            if 0 <= (value := typed_values.optional(field.text()) or 0) <= 24 * 60:
                return value
        except InputError:
            pass
        field.setFocus()
        raise InputError(f"{field.accessibleName()}: must be a number from 0 to 1440.")

    def confirm() -> None:
        entered = {each: minutes(field) for each, field in fields.items()}
        for patient in gym.patients:
            if (total := sum(value for (who, _), value in entered.items() if who == patient.id)) > gym.minutes:
                text = f"{patient.label}’s minutes add up to {total:g}, and the session lasts {gym.minutes:g}."
                if ask(form, text, "Correct them", "They are right", CANCEL) != "They are right":
                    raise InputError(text)
        record(entered)

    form.body.addWidget(grid)
    form.resize(640, 520)
    return form.run(confirm)
