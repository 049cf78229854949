"""A gym's whole day in the window: appointments, clashes, and long mornings."""

import json
import re

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QRadioButton, QTableView, QTextBrowser

from rehabgym_gui import cli
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.store import recorded_limits
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.export.action_list import lines_of
from rehabgym_gui.ui.export.paper_chart import parts_of
from rehabgym_gui.ui.welcome.day_chart import DayChart
from tests.clinic.records.test_booking import gym_of, times
from tests.ui.sessions.test_days import MONDAY, TUESDAY, finish, plan_group, set_clock
from tests.ui.user import LEFT


def open_appointments(user):
    user.press("Ctrl+1")
    user.setup.pages.setCurrentWidget(user.setup.patients)
    user.click("Appointments")


def test_suggested_times_are_kept_for_the_group_and_no_plan_moves_them(user, launch):
    set_clock(user, MONDAY)
    user.window.records.write(lambda db: groups.save_gym(db, gym_of("Ana", "Ben", "Chloe"), "Morning"))
    plan_group(user)
    said = []

    def suggest(_form):
        sheet = user.find("Appointments", kind=QTableView)
        for row, column, text in ((0, 0, "9-10"), (1, 0, "9:00-10:00"), (2, 0, "9-11"), (2, 1, "60")):
            user.cell(sheet, row, column)
            user.type(f"{text}\n")
        user.click("Use these times")
        said.append(user.reads())
        user.click("Suggest times")
        user.until(lambda: "predicted gain" in user.reads())
        said.append(user.reads())
        assert user.find("Keep them for", kind=QComboBox).currentText() == "Every day of Morning"
        user.click("Use these times")

    with user.answering(suggest):
        open_appointments(user)
    assert "Chloe has no time yet" in said[0]
    assert "more predicted gain" in said[1]
    user.until(lambda: not user.gym.for_today)
    assert times(user.gym) == ["09:00–10:00", "09:00–10:00", "10:00–11:00"]
    plan_group(tomorrow := launch(TUESDAY))
    assert tomorrow.gym.minutes == 120
    assert times(tomorrow.gym) == times(user.gym)
    assert all(block.start >= 12 for block in tomorrow.table.of_patient["p3"])


def start_early_a_quarter_late(user, answer):
    set_clock(user, MONDAY, 15)
    for name, gym in (("Early", gym_of("Ana", "Ben")), ("Late", gym_of("Chloe", "David", start="10:00"))):
        user.window.records.write(lambda db, n=name, g=gym: groups.save_gym(db, g.changed(exit_inside=True), n))
    plan_group(user, "Late")
    user.press("Ctrl+7")
    plan_group(user, "Early")
    user.press("Ctrl+3")
    with user.answering(answer) as said:
        user.click("Start now")
    assert "runs until 10:15, into the time that is planned for Late" in said[0]
    user.wait()


def test_a_late_start_can_end_on_time_and_then_clashes_with_nothing(user):
    start_early_a_quarter_late(user, "End at 10:00")
    assert user.gym.span(0, user.gym.steps) == "09:00–10:00"
    assert min(block.start for block in user.gym.current_plan.blocks) == 3
    user.press("Ctrl+7")
    assert "Clashes" not in user.reads()


def test_a_session_that_is_left_goes_on_reminding_and_heeds_a_new_limit(user):
    start_early_a_quarter_late(user, "End at 10:00")
    running, last = user.gym, max(user.table.blocks, key=lambda block: block.end)
    user.window.files.new()
    user.until(lambda: "Early is under way" in user.reads())
    set_clock(user, MONDAY, last.end * running.step_minutes - 1)
    user.window.other_runs.tick()
    assert f"In 60 s, at {running.clock(last.end)}: " in user.reads()
    shorter = {Key("max_block_minutes"): 5}
    user.window.records.write(lambda db: recorded_limits.tighten(db, running.patient[last.patient].record, shorter))
    user.window.other_runs.tick()
    assert re.search("Early is under way. Now: Stop .* at most 5 minutes at a time", user.reads())
    user.click("Back to it")
    user.until(lambda: "Early is under way" not in user.reads())
    assert user.gym.session == running.session


def test_a_session_that_ends_while_another_is_open_asks_to_be_finished(user):
    start_early_a_quarter_late(user, "End at 10:00")
    with user.answering("Cancel") as said:
        user.click("Finish")
    assert "This session still has 45 minutes to run." in said[0]
    user.window.files.new()
    set_clock(user, MONDAY, 70)
    user.window.other_runs.tick()
    assert "Early is over. Finish it to record it." in user.reads()


def test_a_late_start_makes_both_sessions_say_so_and_the_other_replans(user):
    start_early_a_quarter_late(user, "Run until 10:15")
    user.until(lambda: "Late needs a new plan, since it was to have" in user.reads())
    user.press("Ctrl+7")
    assert "Clashes with Early" in user.reads()
    chart = user.find("The robots’ day", kind=DayChart)
    late = next(slot for slot in chart.slots if slot.session.name == "Late")
    assert not any(chart.box_of(late).intersects(chart.box_of(slot)) for slot in chart.slots if slot is not late)
    QTest.mouseClick(chart, LEFT, pos=chart.box_of(late).center().toPoint())
    user.until(lambda: "cannot be printed or started" in user.reads())
    assert "Do not use this plan. Early uses " in user.reads()
    assert not user.find("Print").isEnabled()
    assert "Early is under way" in user.reads()
    user.click("Re-plan around it")
    user.wait()
    assert min(block.start for block in user.gym.current_plan.blocks) == 3
    assert "This plan works around that" in user.reads()


def test_another_day_is_a_click_away(user):
    set_clock(user, MONDAY)
    user.window.records.write(lambda db: groups.save_gym(db, gym_of("Ana"), "Morning"))
    user.click("Next day")
    plan_group(user)
    assert [each.date for each in user.window.records.read(lambda db: stored_sessions.listed(db, 5))] == [TUESDAY]


def long_day():
    gym = gym_of(*"ABCDEFGH", steps=96, days=())
    for hour, patient in enumerate(gym.patients):
        gym = setup_edits.set_visit(gym, patient.id, (60 * hour, 60 * hour + 60))
    return gym


def test_a_long_day_zooms_and_run_follows_the_clock(user):
    set_clock(user, MONDAY)
    user.plan(long_day())
    gantt = user.review.charts.gantt
    assert [row.id for row in gantt.rows] == list("ABC")
    user.click("+")
    assert gantt.times.shown == (0, 24)
    user.review.selection.select_block(user.table, user.table.of_patient["H"][0])
    assert "H" in [row.id for row in gantt.rows]
    user.press("Ctrl+3")
    user.click("Start at")
    set_clock(user, MONDAY, 4 * 60 + 45)
    user.window.workspace.run.runner.tick()
    assert list(user.window.workspace.run.tiles) == ["E", "F"]
    assert gantt.times.shown[0] < 57 < gantt.times.shown[1]
    assert [user.gym.span(*part) for part in parts_of(user.gym)][:2] == ["09:00–11:00", "11:00–13:00"]


def test_staff_can_be_away(user):
    user.window.document.open(gym_of("Ana", staff=1), "Test")
    user.click("More rules")
    user.fill("Staff away", "9:20-9:35\n")
    assert words.spans(user.gym, user.gym.staff_away) == "09:20–09:35"
    user.fill("Staff", " \n")
    assert user.gym.staff == 1


def test_the_usage_report_shows_prints_and_exports(user, tmp_path, capsys):
    set_clock(user, MONDAY)
    user.plan(gym_of("Ana", "Ben"))
    finish(user)

    def look(_dialog):
        text = user.find("Report", kind=QTextBrowser).toPlainText()
        assert "Arm robot" in text
        assert "Ana" not in text
        user.click("Close")

    with user.answering(look):
        user.window.show_usage()
    for name in ("use.csv", "use.xlsx", "use.pdf"):
        assert cli.main(["usage", "--from", "2026-03-01", "--out", str(tmp_path / name)]) == 0
        assert (tmp_path / name).stat().st_size > 100
    assert cli.main(["usage", "--json"]) == 0
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert sum(line["minutes"] for line in lines) == user.gym.trained_minutes(user.gym.plan.blocks)


def test_the_question_about_a_low_score_is_for_whoever_trains_next_and_run_repeats_it(user):
    gym = setup_edits.rename_skill(long_day(), "Arm", "Balance")
    set_clock(user, MONDAY)
    user.plan(gym)
    user.press("Ctrl+3")
    user.click("Start at")
    set_clock(user, MONDAY, 170)
    user.window.workspace.run.runner.tick()
    user.until(lambda: re.search("^[^A].* have scores that can mean a risk of falls", user.reads(), re.MULTILINE))
    block = next(each for each in user.table.of_patient["D"] if each.robot == "Arm")
    assert user.table.notes_on(block) == ["low score: safe alone?"]
    assert "Nobody is planned beside A, B" in user.table.unanswered()
    offered = user.offered(user.window.workspace.run.tiles["D"])
    assert "Is late: here by 12:05" in offered
    offered["Has come early"].trigger()
    assert words.visit(user.gym, user.gym.patient["D"]) == "11:50–13:00"


def test_several_low_scores_are_answered_in_one_list_and_run_shows_who_needs_someone_beside(user):
    def answer(form):
        choices = {each.accessibleName(): each for each in form.findChildren(QRadioButton)}
        for name in ("Ana: Yes", "Ben: No"):
            choices[name].click()
        user.click("Save")

    set_clock(user, MONDAY)
    gym = gym_of("Ana", "Ben", "Chloe")
    user.plan(setup_edits.rename_skill(gym, gym.skills[0], "Balance").changed(staff=2))
    user.until(lambda: "have scores that can mean a risk of falls" in user.reads())
    with user.answering(answer):
        user.click("Answer")
    user.wait()
    user.until(lambda: "Chloe’s Balance score" in user.reads())
    assert [each.skills["Balance"].attendants for each in user.gym.patients] == [1, 0, 0]
    block = next(each for each in user.table.of_patient["Ana"] if user.gym.skill_of(each) == "Balance")
    assert "Someone stays beside Ana for Balance." in user.reads()
    assert [line.patient[0] for line in lines_of(user.table) if line.verb == ("Stay by",)] == ["Ana"]
    user.press("Ctrl+3")
    user.click("Start at")
    set_clock(user, MONDAY, block.start * user.gym.step_minutes + 1)
    user.window.workspace.run.runner.tick()
    assert "Stay beside them" in user.reads(user.window.workspace.run.tiles["Ana"])
