"""The list of the preferences that are in force, or switched off."""

from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.records.store import clinic_robots, patients, preferences
from rehabgym_gui.clinic.records.sync import preferring
from rehabgym_gui.clinic.reports import preference_words


class Line(NamedTuple):
    number: int
    text: str
    is_on: bool


def lines(db: Connection) -> list[Line]:
    """By patient, after those about switches. Those of a discharged patient or a removed robot are left out."""
    names = patients.search(db) | {"": ""}
    robots = {key: robot.label for key, robot in clinic_robots.robots(db).items()} | {"": ""}
    found = []
    for stored in preferences.answers(db):
        is_off = stored.answer.state == "off"
        shown = stored.answer.preference if is_off else preferring.as_in_force(db, stored)
        if shown and shown.patient in names and shown.robot in robots:
            text = preference_words.listed(shown, names[shown.patient], robots[shown.robot], stored.group)
            found.append((names[shown.patient].casefold(), Line(stored.number, text, not is_off)))
    return [line for _, line in sorted(found)]
