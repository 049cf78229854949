"""Gyms and typing that were once misread. All names are made up."""

import datetime
from pathlib import Path

import pytest
from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QListView, QTableView

from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.ui.export import formats
from rehabgym_gui.ui.patients import editors
from tests.ui.printing.test_pages import pieces_of

INPUTS = Path(__file__).parent / "inputs"


def opened(user, name):
    user.window.files.open(INPUTS / f"{name}.rehabgym")
    return user.gym


def go_to(user, page, title):
    """The first row's cell in a column, with all limits shown."""
    user.tab(user.setup.pages.tabBar(), page)
    sheet = user.setup.pages.currentWidget().sheet
    sheet.show_rare(True)
    sheet.go_to(0, next(index for index, each in enumerate(sheet.cells.columns) if each.title.startswith(title)))
    return sheet


def test_an_absence_is_read_in_the_light_of_an_afternoon(user):
    opened(user, "arm-gym-of-66")
    for typed, minutes in {"2:15-2:30": (15, 30), "2:45-3:00 pm": (45, 60), "until 2:20": (0, 20)}.items():
        go_to(user, 1, "Away")
        user.type(typed + "\n")
        assert user.gym.patients[0].unavailable == (minutes,)
    user.fill("Start time", "930\n")
    user.fill("Length", "1 h 30\n")
    assert (user.gym.start, user.gym.minutes) == ("09:30", 90)
    away = go_to(user, 1, "Away").currentIndex()
    look = user.setup.patients.sheet.cells.looks[0][away.column()]
    assert look.doubtful
    assert look.remark.startswith("14:00–14:20 is outside the session, 09:30–11:00")


def test_a_minimum_above_its_maximum_is_pointed_out_at_its_field(user):
    opened(user, "arm-gym-of-66")
    user.fill("Least minutes", "40\t30\n")
    assert "At least 40 min is more than at most 30 min" in user.reads(user.setup.scores.editor)
    user.press("Ctrl+Z", "Ctrl+Z")
    sheet = go_to(user, 1, "At least")
    user.type("25\t20\n")
    assert "At least 25 min is more than at most 20 min" in user.reads(sheet)


@pytest.mark.parametrize("start_now", [True, False])
def test_an_absence_keeps_its_clock_times_when_the_start_moves(user, start_now):
    opened(user, "away-0930-0945")
    user.window.clock.now = datetime.datetime(2026, 3, 2, 9, 15).timestamp
    if not start_now:
        user.fill("Start time", "915\n")
    user.press("F5")
    user.wait()
    if start_now:
        user.press("Ctrl+3")
        user.click("Start now")
        user.until(lambda: user.gym.current_plan and not user.window.planner.busy)
    (block,) = user.gym.current_plan.blocks
    assert (user.gym.start, user.gym.patients[0].unavailable) == ("09:15", ((15, 30),))
    assert user.gym.clock(block.end) <= "09:30" or user.gym.clock(block.start) >= "09:45"


def test_scores_and_scale_follow_a_skill_that_is_renamed_on_both_robots(user):
    before = opened(user, "twin-robots")
    go_to(user, 0, "Trains")
    user.type("Reach\nReach\n")
    assert user.gym.skills == ["Reach"]
    assert user.gym.scale("Reach") == before.scale("Arm")
    assert user.gym.patients[0].skills == {"Reach": before.patients[0].skills["Arm"]}


def test_scores_and_scale_follow_a_skill_that_is_renamed_in_the_records(user):
    before, records = opened(user, "twin-robots"), user.window.records
    records.write(lambda db: gyms.store(db, before, replace=False))

    def rename(_dialog):
        user.cell(user.find("Robots", kind=QTableView), 0, 1)
        user.type("Reach\nReach")
        user.click("Save")

    with user.answering(rename):
        editors.edit_robots(user.window, records)
    gym = records.read(lambda db: gyms.gym_of(db, before.new(), list(patients.search(db)), gyms.robots(db)))
    assert (gym.skills, gym.scale("Reach")) == (["Reach"], before.scale("Arm"))
    assert Scoring.of(gym, "Reach").now(gym.patients[0].skills["Reach"]) == pytest.approx(24, abs=0.05)


def test_a_score_is_added_with_a_thousands_mark_in_its_minutes(user):
    gym, records = opened(user, "arm-gym-of-66"), user.window.records
    record = records.write(lambda db: gyms.store(db, gym, replace=False))["p1"]

    def add(_dialog):
        user.fill("Score", "30/57\n")
        assert "Score: “30/57” is out of 57" in user.reads()
        user.type("30/66")
        user.fill("Minutes trained", "1,200\n")

    with user.answering(add):
        editors.add_score(user.window, records, record, "Arm")
    assert records.read(lambda db: db.execute("SELECT minutes, score FROM assessments").fetchall()) == [(1200, 30)]


def test_the_plan_says_why_she_does_not_go_on_after_her_break(user):
    opened(user, "break-mid-session")
    user.press("F5")
    user.wait()
    assert "one block for each skill" in user.reads()


def test_namesakes_are_told_apart_on_screen_on_paper_and_in_exports(user, tmp_path):
    opened(user, "two-kim-lees")
    labels = ["Kim Lee (no. 1)", "Kim Lee (no. 2)"]
    assert user.setup.scores.sheet.cells.names == [row[0] for row in user.setup.patients.sheet.cells.texts] == labels
    user.press("F5")
    user.wait()
    texts = [formats.encoded(user.table, ".csv").decode()]
    for for_therapist in (False, True):
        drawing = formats.printout(user.table, datetime.datetime(2026, 3, 2), for_therapist=for_therapist)
        (tmp_path / "sheet.pdf").write_bytes(formats.pdf(drawing, "a4"))
        texts.append(" ".join(piece[0] for piece in pieces_of(tmp_path / "sheet.pdf")))
    user.press("Ctrl+3")
    user.click("Start now")
    for text in (*texts, user.reads()):
        assert all(label in text for label in labels)
        assert text.count("Kim Lee") == text.count("Kim Lee (no. ")


def look_alike(view):
    """Whether the first cell of the first row is drawn just as that of the last, in a list of two namesakes."""
    view.clearSelection()
    view.setCurrentIndex(QModelIndex())
    cells = [view.model().index(row, 0) for row in range(view.model().rowCount())]
    first, *_, last = (cell for cell in cells if "(no. " in cell.data())
    return (
        view.viewport().grab(view.visualRect(first)).toImage() == view.viewport().grab(view.visualRect(last)).toImage()
    )


def test_namesakes_are_told_apart_where_a_long_name_is_cut(user):
    gym, name = opened(user, "two-kim-lees"), "María de los Ángeles Fernández-Castellanos de la Fuente y Ortega"
    gym = gym.changed(patients=tuple(each.changed(name=name) for each in gym.patients))
    user.window.records.write(lambda db: gyms.store(db, gym, replace=False))
    alike = {}

    def choose_both(_dialog):
        listed = user.find("Patients", kind=QListView)
        alike["New session"] = look_alike(listed)
        for row in (0, 1):
            user.cell(listed, row, 0)
        user.click("Plan session")

    def finish(_dialog):
        alike["Finish"] = look_alike(user.find("Minutes done", kind=QTableView))
        user.click("Record session")

    with user.answering(choose_both):
        user.press("Ctrl+Shift+N")
    user.wait()
    with user.answering(finish):
        user.press("Ctrl+Shift+F")
    user.press("Ctrl+1")
    alike["Setup"] = look_alike(go_to(user, 1, "Name"))
    user.press("Ctrl+4")
    alike["Patients"] = look_alike(user.window.workspace.patients.list)
    user.press("Ctrl+5")
    alike["Sessions"] = look_alike(user.window.workspace.sessions.details.grid)
    assert [screen for screen, is_alike in alike.items() if is_alike] == []
