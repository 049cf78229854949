"""A group's weeks, on a fake clock."""

import datetime
import io
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QScrollArea

from rehabgym_gui.clinic.document.entries import DAYS, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits, verdicts
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.store import patients, prescriptions
from rehabgym_gui.clinic.reports.comparing import sacrifice
from rehabgym_gui.clinic.reports.reasons import reason
from rehabgym_gui.planning.supervisor import Supervisor
from rehabgym_gui.ui.week import planner, printed_slips, printouts
from solver import Block, Result
from solver.model.switches import Decision
from tests.gyms import example
from tests.ui.export.test_printouts import print_to

MON, TUE, WED, THU, FRI = (datetime.date(2026, 3, day) for day in range(2, 7))
FAST, SLOW = SkillEntry(c2=50, c3=100), SkillEntry(c2=500, c3=5000)


@pytest.fixture(scope="module", autouse=True)
def one_process_for_all_weeks(qapp):
    """Each window would start its own."""
    shared = Supervisor()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planner, "Supervisor", lambda _parent: shared)
        patch.setattr(shared, "shut_down", shared.cancel)
        yield
    shared.shut_down()


def small_gym(**changes):
    """Ben gains so little that only his dose ever gets him on to the gait trainer."""
    return Gym(
        step_minutes=5,
        steps=6,
        min_block_minutes=10,
        calm_percent=2,
        robots=(RobotEntry(id="gait", name="Gait trainer", skill="Gait"),),
        patients=(
            PatientEntry(id="a", name="Ana <b>", skills={"Gait": FAST}),
            PatientEntry(id="b", name="Ben", skills={"Gait": SLOW}),
        ),
    ).changed(**changes)


def set_clock(user, day):
    user.window.planner.time_limit = 1.5
    user.window.clock.now = datetime.datetime.combine(day, datetime.time(8, 30)).timestamp


def settle(user):
    user.qtbot.wait(20)
    user.until(lambda: not user.window.weeks.busy)
    user.qtbot.wait(20)
    return user.window.workspace.week.week


def show_week(user):
    user.press("Ctrl+6")
    return settle(user)


def open_day(user, date):
    show_week(user)
    screen = user.window.workspace.week
    user.cell(screen.table, 0, 1 + [day.date for day in screen.week.days].index(date))
    user.click("Open ")
    user.wait()


def bens(week):
    """His minutes on each day."""
    ben = next(who for who, name in week.labels.items() if name == "Ben")
    return [sum(each.minutes for each in week_sheet.stints(week, day, ben)) for day in week.days]


def states(week):
    return [week_sheet.state(week, day) for day in week.days]


def planned_week(user, ana=0, ben=0, today=MON, days=("Mon", "Tue", "Wed", "Fri")):
    def prepare(db):
        groups.save_gym(db, small_gym(days=days), "Morning")
        doses = {"Ana <b>": ana, "Ben": ben}
        prescriptions.set_weekly_minutes(
            db, {(patients.called(db, name), "Gait"): each for name, each in doses.items()}
        )

    set_clock(user, today)
    user.window.records.write(prepare)
    user.click("The week of Morning")
    user.click("Plan the week")
    return settle(user)


def text_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def test_a_week_with_a_missed_day(user):
    set_clock(user, MON)
    user.window.records.write(lambda db: groups.save_gym(db, small_gym(), "Morning"))
    user.click("Sessions and groups")
    assert show_week(user) is None

    def tick_days(_):
        for day in ("Mon", "Tue", "Wed", "Fri"):
            user.find(day).click()
        user.click("Save")

    with user.answering(tick_days):
        user.click("Edit…")
    tabs = user.window.workspace.header.tabs
    user.qtbot.wait(20)
    assert tabs.rect().contains(tabs.tabRect(5))
    show_week(user)

    def prescribe(_):
        user.type("30\n1 h\n")
        user.press("Ctrl+Z", "Ctrl+Z")
        user.paste("Patient\tGait (min)\nben\t1 h 20\n")
        user.click("Save")

    with user.answering(prescribe):
        user.click("Doses")
    user.click("Plan the week")
    week = settle(user)
    assert states(week) == ["Planned"] * 4 and sum(bens(week)) == 80
    user.until(lambda: "The doses cost about" in user.reads())

    open_day(user, MON)
    monday = bens(week)[0]
    user.click("Plan session")  # for gain alone, Ana would have the whole session
    user.wait()
    assert user.table.minutes_of("p2") == monday
    with user.answering("Record session"):
        user.press("Ctrl+Shift+F")

    set_clock(user, WED)  # Tuesday's session never took place
    week = show_week(user)
    assert states(week) == ["Done", "Missed", "Planned", "Planned"]
    assert bens(week)[:2] == [monday, 0] and sum(bens(week)) == min(80, monday + 60)
    dose = next(each for each in week.doses if each.minutes)
    assert (dose.done, dose.planned, dose.owed) == (monday, sum(bens(week)[2:]), max(0, 20 - monday))
    (page,) = text_of(printouts.WEEK.pdf(week))
    assert "Ana <b>" in page and "Missed" in page and re.search(r"Ben Gait trainer \d+ min", page)
    assert "Fri 6 Mar 09:" in text_of(printouts.SLIPS.pdf(week))[0]

    user.click("Later")
    user.click("Plan the week")
    assert sum(bens(settle(user))) == 80
    ben = next(who for who, name in week.labels.items() if name == "Ben")
    user.press("Ctrl+4")
    user.window.workspace.patients.page.show_patient(ben, "Ben", archived=False)
    assert "Gait, at 80 min a week: to see when a goal is predicted, type one" in user.reads()


def test_a_reviewed_day_stays_put_until_the_therapist_agrees(user):
    week = planned_week(user, ben=40)
    friday = week.days[3].gym
    ana, ben = sorted(friday.patient)
    blocks = [
        replace(week.days[3].table.blocks[0], patient=who, start=at, steps=n)
        for who, at, n in ((ana, 0, 4), (ben, 4, 2))
    ]
    user.window.records.write(lambda db: stored_sessions.save(db, friday.with_plan(blocks)))
    open_day(user, FRI)
    (handover,) = user.table.moves
    user.window.planner.override("Accept", verdicts.decide(user.gym, [Decision("accept", handover)]))
    show_week(user)

    def break_the_robot(_):
        for day in ("Mon", "Tue", "Wed"):
            user.find(f"Gait trainer out on {day}").click()
        user.click("Save")

    with user.answering(break_the_robot):
        user.click("Away")
    week = settle(user)
    assert "Gait trainer is out of use on Mon 2 Mar, Tue 3 Mar and Wed 4 Mar." in user.reads()
    assert bens(week) == [0, 0, 0, 10] and states(week)[3] == "Reviewed"
    assert reason(week.days[3].table, handover).figures == "Without it, the week would end 40 min short."
    without_ben = Result(status="feasible", blocks=week.days[3].table.blocks[:1])
    assert sacrifice(week.days[3].table, without_ben) == "This leaves Ben 10 minutes of Gait to make up on another day."
    user.click("Re-plan reviewed days too")
    assert bens(settle(user)) == [0, 0, 0, 30]


def test_a_week_begun_on_wednesday_counts_other_groups_and_follows_limits_and_the_group(user):
    week = planned_week(user, ana=40, ben=40, today=WED)
    assert states(week) == ["No session", "No session", "Planned", "Planned"]
    assert "Gait trainer has only 60 minutes this week, but the doses need 80." in user.reads()
    assert "Owed: Ana <b> 10 min of Gait and Ben 10 min of Gait." in user.reads()

    def train_elsewhere_and_tighten(db):
        late = groups.save_gym(db, setup_edits.remove(small_gym(start="14:00"), patients=["a"]), "Late")
        for date in (TUE, THU):
            gym = groups.session_of(db, late, date).with_plan([Block("p1", "r1", 0, 2)])
            stored_sessions.save(db, gym)
            if date == TUE:
                stored_sessions.finish(db, gym, {("p1", "r1"): 5})
        gyms.store_edited(db, gym, setup_edits.change_patient(gym, "p1", max_minutes=10))

    user.window.records.write(train_elsewhere_and_tighten)
    week = settle(user)
    assert bens(week) == [0, 0, 10, 10]
    assert week_sheet.dose_cells(week.doses[1]) == ("Gait", "40", "5", "30", "5")
    assert "Ben can do at most 20 minutes of Gait in 2 sessions, but the dose still needs 25." in user.reads()

    def also_on_saturday(_):
        user.find("Sat").click()
        user.click("Save")

    with user.answering(also_on_saturday):
        user.click("Group…")
    assert week_sheet.headline(settle(user)) == "The plan meets every dose."
    user.cell(user.window.workspace.week.table, 0, 4)
    with user.answering("Cancel the session"):
        user.click("Cancel Fri")
    settle(user)
    user.press("F5")
    assert states(settle(user))[2:] == ["Planned", "No session", "Planned"]


def test_away_shows_every_day_and_asks_before_ticks_are_lost(user):
    planned_week(user, days=DAYS)

    def tick_sunday_and_close(dialog):
        area = dialog.findChild(QScrollArea)
        assert area.widget().width() <= area.viewport().width()
        user.find("Ben out on Sun").click()
        dialog.close()

    with user.answering(tick_sunday_and_close, "Save"):
        user.click("Away")
    week = settle(user)
    assert [week_sheet.cell(week, week.days[6], who) for who in week.labels] == [["30 min Gait trainer"], ["Away"]]


def test_the_staff_that_is_typed_for_a_group_goes_into_its_days(user):
    planned_week(user)

    def set_staff(_):
        user.fill("Staff", "0")
        user.click("Save")
        assert "Staff: This must be a whole number" in user.reads()
        user.fill("Staff", "2")
        user.click("Save")

    with user.answering(set_staff):
        user.click("Group…")
    week = settle(user)
    assert [day.gym.staff for day in week.days] == [2] * 4 and states(week) == ["Planned"] * 4


def test_a_planned_day_is_deleted_with_its_weekday_only_once_the_therapist_agrees(user):
    planned_week(user)

    def untick_friday(_):
        user.find("Fri").click()
        user.click("Save")
        assert len(user.window.records.read(lambda db: stored_sessions.listed(db, 10))) == 4
        user.click("Save")

    with user.answering(untick_friday, "Cancel", "Delete") as said:
        user.click("Group…")
    assert "planned for Fri 6 Mar" in said[1]
    assert [day.date for day in settle(user).days] == [MON, TUE, WED]


def test_long_names_of_namesakes_and_twin_robots_are_not_cut_to_look_alike(user):
    name, robot = "María de los Ángeles Fernández-Castellanos", "Treadmill with body weight support"
    gym = small_gym(days=DAYS[:5])
    gym = gym.changed(
        patients=tuple(each.changed(name=name) for each in gym.patients),
        robots=tuple(RobotEntry(id=number, name=f"{robot} {number}", skill="Gait") for number in "12"),
    )
    set_clock(user, MON)
    user.window.records.write(lambda db: groups.save_gym(db, gym, "Morning"))
    user.click("The week of Morning")
    user.click("Plan the week")
    settle(user)
    table = user.window.workspace.week.table
    for column in (0, 1):
        texts, width = [table.item(row, column).text() for row in (0, 1)], table.columnWidth(column) - 12
        shown = {table.itemDelegate().fitted(text, table.fontMetrics(), width) for text in texts}
        assert {text[-1] for text in shown} == {"1", "2"}


def test_stop_keeps_the_best_week_so_far(user):
    set_clock(user, MON)
    user.window.planner.time_limit = 600
    user.window.records.write(lambda db: groups.save_gym(db, example().changed(days=DAYS[:5]), "Morning"))
    user.click("The week of Morning")
    user.click("Plan the week")
    user.until(lambda: "Looking for more gain" in user.reads())
    user.click("Stop")
    user.qtbot.waitUntil(lambda: not user.window.weeks.busy, timeout=10_000)
    assert states(settle(user)) == ["Planned"] * 5
    assert user.find("Plan the week").isEnabled() and not user.find("Stop").isEnabled()


@pytest.mark.parametrize("limit", [None, 10])
def test_a_week_that_a_limit_broke_during_the_print_dialog_is_not_printed(user, tmp_path, limit):
    gym = planned_week(user).days[0].gym
    tightened = setup_edits.change_patient(gym, "p1", max_minutes=limit)

    def meanwhile():
        user.window.records.write(lambda db: gyms.store_edited(db, gym, tightened))

    with user.answering(print_to(tmp_path / "week.pdf", meanwhile), *(["OK"] if limit else [])):
        user.press("Ctrl+P")
    assert (tmp_path / "week.pdf").exists() == (limit is None)


def test_the_week_asks_for_new_slips_once_the_printed_times_have_changed(user):
    week = planned_week(user, ana=30, ben=30)
    assert "new slips" not in user.reads()
    printed_slips.note_printed(week)
    assert printed_slips.reminder(week) == ""
    user.window.records.write(lambda db: stored_sessions.delete(db, week.days[-1].session.key))
    settle(user)
    assert re.search("Print new slips for .*: their times have changed", user.reads())
    user.press("Ctrl+7")
    assert "Print new slips for" in user.reads()
