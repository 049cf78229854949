"""The columns of the robots' and the patients' sheets. They present every rule in a therapist's words."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QDialog, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document import session_times
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import robot_kinds, setup_edits
from rehabgym_gui.clinic.reports import doubts, words
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.setup.sheet import Column, Layout, Look
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.checklist import Checklist
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import label

Change = Callable[..., Gym]
_BRIEF = ("enter_minutes", "exit_minutes", "extra_minutes")
_OTHER_TITLES = {
    "name": "robot, robot name, device",
    "skill": "skill, trains",
    "enter": "get in, minutes to get in, in, set-up, set-up time, enter",
    "exit": "get out, minutes to get out, out, exit",
    "robot_block_max": "max block, maximum block",
    "robot_away": "unavailable, away",
    "avoid": "avoid, avoids, robots to avoid",
    "patient_away": "absent, absence, unavailable",
    "patient_min": "minimum, min minutes, minimum minutes, least minutes",
    "patient_max": "maximum, max, max minutes, maximum minutes, most minutes",
    "patient_block_max": "max block, maximum block",
    "visit": "appointment, times, time, visit",
    "tiring": "tires after",
    "extra": "extra time",
    "side": "side",
    "onset": "onset, onset date, stroke date",
    "precautions": "precaution, cautions",
}


def _name_column(change: Change) -> Column:
    def put(gym: Gym, entry: Any, text: str) -> Gym:
        tag = entry.label.removeprefix(entry.plain_name)  # shown after the name, but no part of it
        return change(gym, entry.id, name=typed_values.name(text.removesuffix(tag)))

    return Column("Name", lambda _, entry: str(entry.label), put, chars=26, field="name")


def _text_column(title: str, key: str, hint: str, chars: int, *, rare: bool) -> Column:
    def put(gym: Gym, patient: PatientEntry, text: str) -> Gym:
        return setup_edits.change_patient(gym, patient.id, **{key: text})

    return Column(title, lambda _, patient: str(getattr(patient, key)), put, hint, chars, rare, field=key)


def _put_side(gym: Gym, patient: PatientEntry, text: str) -> Gym:
    side = next((side for side in ("", "left", "right", "both") if side.startswith(text.casefold())), None)
    if side is None:
        raise InputError("This must be left, right or both.")
    return setup_edits.change_patient(gym, patient.id, side=side)


def _away_column(title: str, change: Change, *, rare: bool) -> Column:
    def put(gym: Gym, entry: Any, text: str) -> Gym:
        return change(gym, entry.id, unavailable=session_times.windows(gym, text))

    hint = "Such as 9:00-9:10, 9:40-10:00; or until 9:15; or from 9:45"
    return _with_warning(Column(title, words.windows, put, hint, 18, rare), doubts.window_outside)


def _with_warning(plain: Column, doubt: Callable[[Gym, Any], str]) -> Column:
    def look(gym: Gym, entry: Any) -> Look:
        remark = doubt(gym, entry)
        return Look(doubtful=bool(remark), remark=remark)

    return replace(plain, look=look)


def _completed(columns: dict[str, Column]) -> dict[str, Column]:
    """Give each column its key, the other titles that a pasted sheet may use, and the warning for its limit."""
    doubt_of: dict[str, Callable[[Gym, Any], str]] = {
        "robot_block_max": doubts.longest_block,
        "patient_block_max": doubts.longest_block,
        "robot_min_block": doubts.shortest_block,
        "robot_break": doubts.break_without_limit,
        "patient_break": doubts.break_without_limit,
        "patient_min": doubts.patients_least,
        "patient_max": doubts.patients_most,
    }
    titled = {key: replace(each, key=key, other_titles=_OTHER_TITLES.get(key, "")) for key, each in columns.items()}
    return {key: _with_warning(each, doubt_of[key]) if key in doubt_of else each for key, each in titled.items()}


def _number_column(
    title: str, key: str, change: Change, hint: str, *, blank: float | None = None, rare: bool = False
) -> Column:
    """Return a column for a number. Its cell is empty while the number equals `blank`."""

    def show(_: Gym, entry: Any) -> str:
        return "" if getattr(entry, key) == blank else typed_values.shown(getattr(entry, key))

    def put(gym: Gym, entry: Any, text: str) -> Gym:
        read = partial(typed_values.minutes, brief=key in _BRIEF) if key.endswith("minutes") else typed_values.number
        return change(gym, entry.id, **{key: read(text) if text else blank})

    return Column(title, show, put, hint, 8, rare, field=key)


def _robot_time_column(title: str, key: str, hint: str) -> Column:
    def look(_: Gym, robot: RobotEntry) -> Look:
        if robot_kinds.has_placeholder_times(robot):
            return Look(filled_in=True, remark=f"{hint}. This is a placeholder: type your own over it.")
        return Look()

    return replace(_number_column(title, key, setup_edits.change_robot, hint, blank=0), look=look)


def _put_skills(gym: Gym, robot: RobotEntry, text: str) -> Gym:
    """An older gym may have a skill with a comma in its name."""
    names = [text] if text in gym.skills else [each for each in re.split(r"[,;+]| and ", text) if each.strip()]
    return setup_edits.set_robot_skills(gym, robot.id, [typed_values.name(name.strip()) for name in names or [""]])


def _show_avoid(gym: Gym, patient: PatientEntry) -> str:
    return "; ".join(gym.robot[robot].label for robot in patient.avoid)


def _robots_called(gym: Gym, name: str) -> list[str]:
    """A skill stands for all of its robots."""
    named = [robot.id for robot in gym.robots if robot.label.casefold() == name]
    return named or [robot.id for robot in gym.robots if name in map(str.casefold, robot.trained_skills)]


def _put_avoid(gym: Gym, patient: PatientEntry, text: str) -> Gym:
    avoid: list[str] = []
    whole = any(robot.label.casefold() == text.casefold() for robot in gym.robots)
    for name in filter(None, map(str.strip, [text] if whole else re.split(";" if ";" in text else ",", text))):
        if not (found := _robots_called(gym, name.casefold())):
            raise InputError(f"There is no robot called {quoted(name)}. Double-click the cell to tick robots.")
        avoid += found
    return setup_edits.change_patient(gym, patient.id, avoid=tuple(dict.fromkeys(avoid)))


def _pick_avoid(parent: QWidget, gym: Gym, patient: PatientEntry) -> Gym:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Robots to avoid")
    robots = Checklist("Robots to avoid", {robot.id: robot.label for robot in gym.robots}, patient.avoid)
    prompt = label(f"Tick each robot that {patient.label} must not use.", wrap=True)
    dialog.setLayout(column(prompt, robots, dialogs.confirm_row(dialog, "OK")[0], margin=12))
    return setup_edits.change_patient(gym, patient.id, avoid=robots.ticked()) if dialogs.run(dialog) else gym


def _put_visit(gym: Gym, patient: PatientEntry, text: str) -> Gym:
    return setup_edits.set_visit(gym, patient.id, session_times.visit(gym, text), patient.visit_minutes)


_VISIT_HINT = "When this patient comes and leaves, such as 9:00-10:00. Leave it empty for the whole session."
VISIT = _with_warning(
    Column("Comes and\nleaves", words.visit, _put_visit, _VISIT_HINT, 12, rare=True, field="visit"), doubts.visit
)

_ROBOT_COLUMNS = {
    "name": _name_column(setup_edits.change_robot),
    "skill": Column(
        "Trains which skill",
        lambda _, robot: ", ".join(robot.trained_skills),
        _put_skills,
        "Such as Arm, Hand or Gait. Several robots may train the same skill, and one may train several: Arm, Hand.",
        20,
        field="skill",
    ),
    "enter": _robot_time_column(
        "Getting in\n(min)", "enter_minutes", "Minutes to get a patient in, strapped and ready"
    ),
    "exit": _robot_time_column(
        "Getting out\n(min)", "exit_minutes", "Minutes to unstrap a patient and reset the robot"
    ),
    "robot_block_max": _number_column(
        "Longest block\n(min)",
        "max_block_minutes",
        setup_edits.change_robot,
        "Nobody trains on this robot for longer than this at a time. Leave it empty for no limit.",
    ),
    "robot_break": _number_column(
        "Break in it\n(min)",
        "break_minutes",
        setup_edits.change_robot,
        "After the longest block, a patient may rest this long in the robot and then go on. Empty is no break.",
        rare=True,
    ),
    "robot_min_block": _number_column(
        "Shortest block\n(min)",
        "min_block_minutes",
        setup_edits.change_robot,
        "Nobody is put on this robot for less than this",
        blank=0,
        rare=True,
    ),
    "robot_away": _away_column("Out of use", setup_edits.change_robot, rare=True),
    "robot_helpers": _number_column(
        "People to get\nin and out",
        "helpers",
        setup_edits.change_robot,
        "Staff needed while a patient gets in or out. Empty is 1; type 2 for a two-person transfer.",
        blank=1,
        rare=True,
    ),
    "attendants": _number_column(
        "People while\ntraining",
        "attendants",
        setup_edits.change_robot,
        "Staff who must stay at this robot all the time that someone trains. Empty is none.",
        blank=0,
        rare=True,
    ),
}
_PATIENT_COLUMNS = {
    "name": _name_column(setup_edits.change_patient),
    "avoid": Column(
        "Must avoid",
        _show_avoid,
        _put_avoid,
        "Double-click or press Enter to pick robots, or type their names",
        22,
        pick=_pick_avoid,
        field="avoid",
    ),
    "patient_away": _away_column("Away", setup_edits.change_patient, rare=False),
    "tiring": _number_column(
        "Tires after\n(min, not a limit)",
        "tires_after_minutes",
        setup_edits.change_patient,
        "The time on one skill after which a minute is worth half of the first. It is your judgement, and favours"
        " shorter blocks; it is not a limit. Leave it empty if the patient does not tire.",
    ),
    "patient_min": _number_column(
        "At least\n(min)",
        "min_minutes",
        setup_edits.change_patient,
        "Least training in a session, over all robots",
        blank=0,
        rare=True,
    ),
    "patient_max": _number_column(
        "At most\n(min)",
        "max_minutes",
        setup_edits.change_patient,
        "Most training in a session, over all robots",
        rare=True,
    ),
    "patient_block_max": _number_column(
        "Longest block\n(min)",
        "max_block_minutes",
        setup_edits.change_patient,
        "The longest that this patient may train on one robot at a time",
        rare=True,
    ),
    "patient_break": _number_column(
        "Break in a\nrobot (min)",
        "break_minutes",
        setup_edits.change_patient,
        "After their longest block, this patient may rest this long in the robot and then go on. Empty is no break.",
        rare=True,
    ),
    "max_blocks": _number_column(
        "Most robots", "max_blocks", setup_edits.change_patient, "How many robots at most in a session", rare=True
    ),
    "extra": _number_column(
        "Extra time in\nand out (min)",
        "extra_minutes",
        setup_edits.change_patient,
        "Minutes that this patient needs beyond a robot’s own, both to get in and to get out",
        blank=0,
        rare=True,
    ),
    "patient_helpers": _number_column(
        "People to get\nin and out",
        "helpers",
        setup_edits.change_patient,
        "Staff needed to get this patient in or out of any robot. Type 2 for a two-person transfer.",
        blank=0,
        rare=True,
    ),
    "priority": _number_column(
        "Priority",
        "priority",
        setup_edits.change_patient,
        f"For the aim “{words.GOALS['relative']}”: how much it matters that this patient nears what they would"
        " gain alone. Empty is 1; try 20 or more for a clear effect.",
        blank=1,
        rare=True,
    ),
    "visit": VISIT,
    "identifier": _text_column("ID", "identifier", "Your clinic’s own, such as a chart number", 10, rare=True),
    "side": Column("Affected\nside", lambda _, patient: str(patient.side), _put_side, "Left, right or both", 7, True),
    "onset": Column(
        "Date of\nstroke",
        lambda _, patient: str(patient.onset or ""),
        lambda gym, patient, text: setup_edits.set_onset(gym, patient.id, typed_values.onset(text)),
        "Such as 2026-03-14. Goals then include recovery with time, and plans count only the gain from training.",
        10,
        rare=True,
    ),
    "precautions": _text_column(
        "Precautions", "precautions", "Shown while the session runs. Put a semicolon between two.", 24, rare=False
    ),
}

ROBOTS = Layout(
    "Robots",
    lambda gym: gym.robots,
    lambda _: list(_completed(_ROBOT_COLUMNS).values()),
    setup_edits.add_robot,
    "Add each of the gym’s robots by its kind, above. Or paste them from a spreadsheet:\n"
    "name, skill, minutes to get in, minutes to get out, longest block.",
    new_row="Type to add a robot",
)
PATIENTS = Layout(
    "Patients",
    lambda gym: gym.patients,
    lambda _: list(_completed(_PATIENT_COLUMNS).values()),
    setup_edits.add_patient,
    "Add today’s patients, or paste their names from a spreadsheet.",
    new_row="Type to add a patient",
)
# The records hold only what lasts from day to day, so these sheets leave out times of absence.
STANDING_ROBOTS = replace(
    ROBOTS, columns=lambda _: [c for key, c in _completed(_ROBOT_COLUMNS).items() if key != "robot_away"]
)
_NOT_AMONG_LIMITS = ("patient_away", "visit", "name", "identifier", "side", "onset", "precautions")
STANDING_LIMITS = replace(
    PATIENTS,
    columns=lambda _: [c for key, c in _completed(_PATIENT_COLUMNS).items() if key not in _NOT_AMONG_LIMITS],
    add_row=None,
    new_row="",
)
ROBOT_COLUMN_OF_RULE = {kind: index for index, kind in enumerate(_ROBOT_COLUMNS)}
PATIENT_COLUMN_OF_RULE = {kind: index for index, kind in enumerate(_PATIENT_COLUMNS)}
