import datetime

import pytest
from PySide6.QtWidgets import QLabel, QScrollArea

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import live_events
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import curves, patients
from rehabgym_gui.ui.charts.picture import picture_of
from rehabgym_gui.ui.widgets import theme
from tests.ui.plan.test_overrides import card_of


def test_a_whole_session_on_a_fake_clock(planned, tmp_path):
    user, run, wall = planned, planned.window.workspace.run, [datetime.datetime(2026, 3, 2, 8, 58).timestamp()]
    user.window.clock.now = lambda: wall[0]

    def minutes_pass(minutes):
        wall[0] += 60 * minutes
        run.runner.tick()
        user.wait()

    def report(opener, text):
        user.pick(opener, text)
        user.wait()
        assert user.table.current

    def type_score(_dialog):
        user.type("40\n")

    user.press("Ctrl+3")
    user.click("Start at 09:00")
    assert "Starts in 2 min" in user.reads(run)
    minutes_pass(4)
    assert "in 8 min" in user.reads(user.review.switches)
    assert run.tiles["p1"].accessibleDescription() == "Arm robot 1"
    report(run.tiles["p6"], "Is absent")
    assert "Farid Haddad needs at least 25 minutes of training, and can now get only 0" in user.reads()

    minutes_pass(10)
    report(user.find("Robots", run), "Arm robot 1 has failed")
    assert "Out of use: Arm robot 1" in user.reads(run)
    assert (run.tiles["p1"].accessibleDescription(), run.tiles["p6"].accessibleDescription()) == (
        "Leaving Arm robot 1",
        "Away",
    )
    assert [(b.start, b.end) for b in user.table.blocks if b.robot == "arm1"] == [(0, 3)]
    picture = picture_of(user.table, theme.current(), by_robot=True)
    assert picture.closed[0].start == picture.bars[0].held[1]  # its words are not under the hatching
    user.click("Pause")
    minutes_pass(30)
    assert user.gym.progress.now == 3
    user.click("+5 min")
    user.click("+5 min")
    user.click("Resume")
    report(user.find("Robots", run), "Arm robot 1 is back")
    with user.answering(type_score):
        report(run.tiles["p5"], "New score")
    report(user.find("Session", run), "Runs 10 min longer")

    gym_file.write(tmp_path / "live.rehabgym", user.gym)  # the app is closed, and the laptop sleeps
    user.window.document.history.setClean()
    wall[0] += 20 * 60
    user.window.files.open(tmp_path / "live.rehabgym")
    minutes_pass(0)
    assert "09:40" in user.reads(run)
    minutes_pass(45)
    assert "The session is over" in user.reads(run)
    (menu := run.tiles["p1"].menu()).aboutToShow.emit()
    assert menu.actions()[0].text() == "New score…"

    with user.answering("Record session"):
        user.click("Finish")
    done, records = finished_sessions.minutes_of(user.gym, user.table.blocks), user.window.records
    recorded = records.read(lambda db: finished_sessions.training(db, patients.called(db, "Ana Ruiz")))
    assert {("p1", each.robot_name): each.minutes for each in recorded} == {
        (patient, user.gym.robot[robot].label): minutes for (patient, robot), minutes in done.items() if patient == "p1"
    }
    assert records.read(lambda db: finished_sessions.training(db, patients.called(db, "Farid Haddad"))) == []
    assert records.read(lambda db: db.execute("SELECT score FROM assessments").fetchall()) == [(40,)]
    assert "Recorded" in user.reads(run)
    assert gym_file.loads(gym_file.dumps(user.gym), "").gym.progress.recorded is True
    assert records.read(lambda db: curves.Curves(db).of(patients.called(db, "Esther Nowak")))["Arm"].own is None


@pytest.fixture
def running(planned):
    planned.window.clock.now = lambda: 1e9
    planned.press("Ctrl+3")
    planned.click("Start now")
    return planned


def test_a_late_patient_keeps_an_accepted_switch_that_still_holds(running):
    running.click("Accept", card_of(running, "p2"))
    accepted = running.table.accepted
    running.click("+5 min")
    running.window.workspace.run.runner.report("Late", lambda gym: live_events.not_arrived(gym, "p2", 0))
    running.wait()
    assert (running.table.of_patient["p2"][0].start, running.table.accepted) == (1, accepted)


def test_a_switch_that_a_minimum_needs_warns_of_its_rejection(running):
    for _ in range(6):
        running.click("+5 min")
    card = card_of(running, "p4")
    assert card.switch.target == "gait"
    running.click("Reject", card)
    running.until(lambda: "This misses a minimum: David Chen needs at least 15 minutes of Gait" in running.reads(card))


def test_closing_says_whether_the_session_is_under_way_or_on_record(planned, tmp_path):
    with planned.answering(tmp_path / "gym.rehabgym"):
        planned.window.files.save_as()
    planned.press("Ctrl+3")
    planned.click("Start now")
    planned.wait()
    with planned.answering("Cancel") as said:
        planned.window.close()
    assert "under way" in said[0]
    with planned.answering("Record session"):
        planned.click("Finish")
    with planned.answering("Cancel") as said:
        planned.window.close()
    assert "stays on record" in said[0]


def test_run_begins_at_the_first_card_however_far_plan_was_scrolled(planned):
    planned.window.resize(1100, 560)
    bar = planned.review.switches.findChild(QScrollArea).verticalScrollBar()
    planned.until(lambda: bar.maximum() > 0)
    bar.setValue(bar.maximum())
    planned.press("Ctrl+3")
    assert bar.maximum() > 0 and bar.value() == 0


def test_a_headline_too_long_for_its_line_takes_another(planned):
    planned.press("Ctrl+3")
    planned.until(lambda: "switching" in planned.reads(planned.review.summary))
    (headline,) = (each for each in planned.review.summary.findChildren(QLabel) if "switching" in each.text())
    headline.setMaximumWidth(headline.fontMetrics().horizontalAdvance(headline.text()) * 3 // 4)
    planned.until(lambda: headline.height() >= 2 * headline.fontMetrics().height())
    assert headline.wordWrap()
