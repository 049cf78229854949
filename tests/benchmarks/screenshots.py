"""python -m pytest tests/benchmarks/screenshots.py: takes the pictures in docs/images anew.

Everyone in them is made up. Set QT_QPA_PLATFORM (to xcb, say), so that they show a real window.
"""

import datetime
from pathlib import Path

import pytest

from rehabgym_gui.clinic.records.sessions import finished_sessions, groups
from rehabgym_gui.clinic.records.store import patients, prescriptions
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from tests.gyms import example
from tests.ui.conftest import styled, user  # noqa: F401
from tests.ui.sessions.test_days import MONDAY, set_clock
from tests.ui.user import User

_IMAGES = Path(__file__).parents[2] / "docs" / "images"
_SIZE = 1340, 690
_OUTPATIENTS = "Grace Kim", "Hugo Silva", "Ida Voss", "Jon Berg", "Kaia Lund", "Leo Costa"


@pytest.fixture
def therapist(user):  # noqa: F811
    user.window.resize(*_SIZE)
    set_clock(user, MONDAY, -20)
    return user


def take(someone, name):
    someone.qtbot.wait(2000)
    assert someone.window.grab().save(str(_IMAGES / f"{name}.png"))


def test_a_first_day(therapist):
    therapist.click("Morning stroke group")
    take(therapist, "setup")
    therapist.click("Plan session")
    therapist.wait()
    cards = therapist.review.switches.cards
    therapist.click("Accept", cards[0])
    therapist.click("Reject", cards[1])
    take(therapist, "plan")
    therapist.press("Escape", "Ctrl+3")
    therapist.click("Start at 09:00")
    set_clock(therapist, MONDAY, 22)
    take(therapist, "run")


def outpatients():
    gym = example("morning-group")
    people = (
        each.changed(name=name, unavailable=(), visit=(18 * place, 18 * place + 60))
        for place, (each, name) in enumerate(zip(gym.patients, _OUTPATIENTS, strict=True))
    )
    return gym.changed(start="10:00", steps=150, patients=tuple(people), days=("Mon", "Thu"))


def add_six_weeks_of_ana(db, group):
    ana, first = patients.called(db, "Ana Ruiz"), MONDAY - datetime.timedelta(weeks=6)
    scores = {0: 19, 4: 23, 8: 24, 12: 28}
    for number in range(13):
        day = first + datetime.timedelta(days=7 * number // 2 - 3)
        if number in scores:
            patients.add_score(db, Assessment(ana, "Arm", 30 * number, scores[number], 66, day))
        gym = groups.session_of(db, group, day)
        place = finished_sessions.place_of(gym, gym.patients[0].id, gym.robots[0].id, "Arm")
        finished_sessions.finish(db, gym, gym.session, {place: 30}, day)


def fill_the_records(db):
    morning = groups.save_gym(db, example("morning-group").changed(days=("Mon", "Wed", "Fri")), "Morning")
    groups.save_gym(db, outpatients(), "Outpatients")
    add_six_weeks_of_ana(db, morning)
    entries = groups.session_of(db, morning, MONDAY).patients
    prescriptions.set_weekly_minutes(db, {(each.record, skill): 30 for each in entries for skill in [*each.skills][:2]})


def test_a_clinic(therapist, qtbot, supervisor):
    window = therapist.window
    window.records.write(fill_the_records)
    therapist.click("The week of Morning")
    therapist.click("Plan the week")
    therapist.until(lambda: window.weeks.busy)
    therapist.until(lambda: not window.weeks.busy)
    therapist.click("Not now")
    take(therapist, "week")
    therapist.press("Ctrl+7")
    therapist.click("Outpatients")
    therapist.wait()
    therapist.press("Ctrl+4")
    take(therapist, "patients")
    window.close()
    launched = User(qtbot, supervisor)
    launched.window.resize(*_SIZE)
    set_clock(launched, MONDAY, -20)
    launched.window.records.changed.emit()
    take(launched, "today")
    launched.leave()
