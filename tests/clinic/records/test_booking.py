"""Nothing is booked twice, and a group keeps its appointments."""

import datetime
import random
from dataclasses import replace
from itertools import combinations

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits, session_times, visits
from rehabgym_gui.clinic.document.clock import read_time
from rehabgym_gui.clinic.document.entries import DAYS, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import live_events, releasing, session_clock, setup_edits, start_time
from rehabgym_gui.clinic.records.reports import day_plan, notes, usage, week_sheet
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups, stored_sessions
from rehabgym_gui.clinic.records.store import patients, recorded_limits
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.sync import booking, refresh
from rehabgym_gui.clinic.records.weeks import week_plans, week_rosters, weeks
from rehabgym_gui.clinic.reports import clashes, doubts, losses, words
from rehabgym_gui.clinic.reports.papers import as_text
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.planning.week_jobs import WeekJob
from solver import solve
from solver.model.rules import Rule

NOW = datetime.datetime(2026, 3, 2, 6)
MONDAY = NOW.date()
TUESDAY = MONDAY + datetime.timedelta(days=1)
SKILLS = {skill: SkillEntry(c2=50, c3=100, week_minutes=20) for skill in ("Arm", "Hand")}
ROBOTS = tuple(RobotEntry(id=skill, name=f"{skill} robot", skill=skill, exit_minutes=5) for skill in SKILLS)


def gym_of(*names, start="09:00", steps=12, days=DAYS[:2], **more):
    people = tuple(PatientEntry(id=name, name=name, skills=SKILLS) for name in names)
    return Gym(start=start, step_minutes=5, steps=steps, days=days, robots=ROBOTS, patients=people, **more)


@pytest.fixture
def db(tmp_path):
    with Database(tmp_path).work(writing=True) as db:
        yield db


def planned(db, gym):
    gym = refresh.up_to_date(db, gym)
    gym = gym.with_result(solve(gym.problem, time_limit=20))
    stored_sessions.save(db, gym)
    return gym


def session(db, name, day=MONDAY):
    return groups.session_of(db, groups.called(db, name), day)


def plan_week(db, name, now=NOW):
    week = weeks.read(db, name, now.date(), now)
    request = week_plans.request(db, week, week_plans.dates_to_fill(week), reviewed_too=False)
    if request.gyms:
        job, reports = WeekJob(request.question(), request.start(), request.calm, 10), []
        week_plans.store(db, request, job.run(reports.append, stop=lambda: bool(reports)).result, now)
    return weeks.read(db, name, now.date(), now)


def started(db, gym, late):
    wall = datetime.datetime.combine(gym.date, datetime.time()).timestamp() + 60 * (read_time(gym.start) + late)
    return go_on(db, session_clock.started(gym, wall, on_time=False))


def go_on(db, running):
    """As Run does, plan again at once if the plan is outdated."""
    running = refresh.up_to_date(db, running)
    if not running.current_plan:
        return planned(db, releasing.with_what_can_hold(running))
    stored_sessions.save(db, running)
    return running


def held_twice(db):
    """Judged minute by minute from the plans that can be run, without the code under test."""
    taken = []
    for listed in stored_sessions.current(db, MONDAY):
        gym = refresh.current(db, listed.key, MONDAY)
        own = set()
        for block in gym.current_plan.blocks if gym.current_plan else ():
            robot, first = gym.robot[block.robot], int(read_time(gym.start))
            for minute in range(5 * block.start, 5 * block.end + int(robot.exit_minutes)):
                own |= {(gym.date, first + minute, each.record) for each in (robot, gym.patient[block.patient])}
        taken.append(own)
    return [one & other for one, other in combinations(taken, 2) if one & other]


@pytest.mark.parametrize("seed", range(8))
def test_overlapping_groups_weeks_and_late_starts_never_hold_anything_twice(db, seed):
    rng, names = random.Random(seed), ("Early", "Middle", "Late")
    for name, start in zip(names, ("09:00", "09:25", "10:00"), strict=True):
        who = rng.sample(("Ana", "Ben", "Chloe", "David"), 2)
        groups.save_gym(db, gym_of(*who, start=start, steps=8, exit_inside=rng.random() < 0.5), name)
    for _ in range(9):
        name, action = rng.choice(names), rng.choice(("week", "day", "day", "start", "start", "longer", "move"))
        listed = [each for each in stored_sessions.between(db, MONDAY, MONDAY) if each.group == name]
        gym = refresh.current(db, listed[0].key, MONDAY) if listed else session(db, name)
        if action == "week":
            plan_week(db, name)
        elif action == "move":
            group = groups.called(db, name)
            later = start_time.moved(group.rules, rng.choice(("08:50", "09:10", "09:40")))
            week_rosters.save_group(db, group.with_rules(later), MONDAY)
        elif gym.progress:
            go_on(db, live_events.longer(gym, 15))
        elif action == "start" and gym.current_plan:
            started(db, gym, rng.choice((0, 5, 20)))
        else:
            planned(db, gym)
        assert not held_twice(db)
    assert any(refresh.current(db, each.key, MONDAY).current_plan for each in stored_sessions.current(db, MONDAY))


def test_a_session_plans_around_another_and_names_it(db):
    groups.save_gym(db, gym_of("Ana", "Ben", exit_inside=True), "Early")
    groups.save_gym(db, gym_of("Ana", "Chloe", start="09:30"), "Late")
    early, late = planned(db, session(db, "Early")), planned(db, session(db, "Late"))
    assert min(block.start for block in late.plan.blocks) == 6
    assert "booked by Early 09:30–10:00" in words.rule(late, Rule("robot_away", robot="r1"))
    assert clashes.planned_around(late).startswith("Early uses ")
    assert refresh.current(db, early.session, MONDAY).current_plan.proven


def test_old_records_that_clash_both_say_so_and_count_no_minutes(db):
    for name, start in (("Early", "09:00"), ("Late", "09:30")):
        groups.save_gym(db, gym_of(f"{name} A", f"{name} B", start=start), name)
        gym = session(db, name)
        stored_sessions.save(db, gym.with_result(solve(gym.problem)))
    for name, other in (("Early", "Late"), ("Late", "Early")):
        week = weeks.read(db, name, MONDAY, NOW)
        assert clashes.clash(week.days[0].gym).startswith(f"{other} uses ")
        assert (week_sheet.state(week, week.days[0]), week.days[0].planned) == ("Clash", {})
    planned(db, week.days[0].gym)
    assert weeks.read(db, "Early", MONDAY, NOW).days[0].planned


@pytest.mark.parametrize("cause", ["late", "longer"])
def test_a_session_under_way_goes_on_and_the_other_gives_way(db, cause):
    groups.save_gym(db, gym_of("Ana", "Ben", exit_inside=True), "Early")
    groups.save_gym(db, gym_of("Chloe", "David", start="10:00"), "Late")
    early, late = planned(db, session(db, "Early")), planned(db, session(db, "Late"))
    running = started(db, early, 15 if cause == "late" else 0)
    running = go_on(db, live_events.longer(running, 15)) if cause == "longer" else running
    assert not running.bookings
    assert {each.other.name for each in booking.displaced(db, running)} == {"Late"}
    assert "Early uses " in clashes.clash(refresh.current(db, late.session, MONDAY))


def staggered():
    gym = gym_of("Ana", "Ben", start="08:00", steps=48, everyone_is_half=True, staff=2, staff_away=((120, 135),))
    gym = setup_edits.change_patient(gym, "Ana", unavailable=((60, 240),))
    return setup_edits.change_patient(gym, "Ben", unavailable=((0, 180),))


def times(gym):
    return [words.visit(gym, patient) for patient in gym.patients]


def test_staggered_arrivals_under_away_are_kept_as_the_groups_appointments(db):
    groups.save_gym(db, staggered(), "Morning")
    tomorrow = planned(db, session(db, "Morning", TUESDAY))
    assert (times(tomorrow), tomorrow.everyone_minutes) == (["08:00–09:00", "11:00–12:00"], 30)
    stored_sessions.finish(db, tomorrow, finished_sessions.minutes_of(tomorrow, tomorrow.plan.blocks))
    note = notes.treatment_note(db, patients.called(db, "Ben"), notes.Period())
    assert "2026-03-03, 11:00–12:00, Morning" in as_text([note])


def test_appointments_and_breaks_keep_their_clock_times_and_may_differ_by_weekday(db):
    group = groups.save_gym(db, staggered(), "Morning")
    monday, tuesday = (planned(db, session(db, "Morning", day)) for day in (MONDAY, TUESDAY))
    moved = setup_edits.set_visit(tuesday, "p2", (120, 180))
    group = group.with_visits_of(moved, [moved.patient["p2"].record], weekday_only=True)
    week_rosters.save_group(db, group.with_rules(start_time.moved(group.rules, "07:30")), MONDAY)
    monday, tuesday = (refresh.current(db, each.session, MONDAY) for each in (monday, tuesday))
    assert (monday.start, times(monday)) == ("07:30", ["08:00–09:00", "11:00–12:00"])
    assert times(tuesday) == ["08:00–09:00", "10:00–11:00"]
    running = started(db, planned(db, monday), 10)
    assert (running.start, running.minutes, times(running)) == ("07:30", monday.minutes, times(monday))
    assert words.spans(running, running.staff_away) == "10:00–10:15"
    assert times(start_time.moved(monday, "13:30")) == ["14:00–15:00", "17:00–18:00"]


def test_a_late_start_of_a_staggered_morning_keeps_later_pins_and_says_which_went(db):
    groups.save_gym(db, staggered(), "Morning")
    gym = planned(db, session(db, "Morning"))
    pinned = gym.changed(pins=gym.plan.blocks).with_plan(gym.plan.blocks)
    running = started(db, pinned, 20)
    assert (running.problem.now, running.progress.facts) == (4, ())
    assert {pin for pin in pinned.pins if pin.patient == "p2"} <= set(running.pins)
    assert min(block.start for block in running.current_plan.blocks) >= 4
    assert "placed for Ana no longer holds" in losses.taken_away(Timetable.of(pinned), Timetable.of(running))


def test_a_visit_that_falls_before_a_later_start_comes_back():
    gym = setup_edits.set_visit(staggered(), "Ana", (0, 60))
    later = start_time.moved(gym, "09:30")
    assert "outside the session" in doubts.visit(later, later.patient["Ana"])
    assert start_time.moved(later, "08:00") == gym
    short = setup_edits.set_visit(gym, "Ana", (0, 5))
    assert "5 min is too short to train: Ana needs 10" in doubts.visit(short, short.patient["Ana"])
    assert visits.own_times(gym, gym.patient["Ben"]) == "11:00–12:00"


def test_a_week_may_begin_on_sunday(db):
    sunday = datetime.datetime(2026, 3, 1, 6)
    groups.save_gym(db, gym_of("Ana", days=("Mon", "Tue", "Sun")), "Morning")
    assert [day.date.day for day in plan_week(db, "Morning", sunday).days if day.gym] == [1]
    week_rosters.set_first_weekday(db, 6, sunday.date())
    week = plan_week(db, "Morning", sunday)
    assert [day.date.day for day in week.days if day.table] == [1, 2, 3]


def test_usage_counts_overlapping_time_once_and_names_no_patient(db):
    groups.save_gym(db, gym_of("Ana", "Ben"), "Early")
    groups.save(db, replace(groups.called(db, "Early"), id="late", name="Late", rules=gym_of(start="09:30")))
    stored_sessions.finish(db, session(db, "Early"), {("p1", "r1"): 30, ("p2", "r1"): 10})
    stored_sessions.finish(db, session(db, "Late"), {("p1", "r1"): 5, ("p1", "r2"): 18})
    used = usage.read(db, notes.Period(MONDAY, TUESDAY), MONDAY + datetime.timedelta(days=7))
    assert [each.cells for each in used.robots] == [("Arm robot", 45, 50, 2), ("Hand robot", 18, 20, 1)]
    assert (used.doses, used.doses_met) == (4, 1)
    assert "Ana" not in repr(used.rows)
    assert usage.read(db, notes.Period(), TUESDAY).doses == 0
    assert usage.read(db, notes.Period(TUESDAY), TUESDAY).robots[0].minutes == 0


def test_a_second_session_does_not_go_on_where_a_longest_block_has_ended(db):
    for name, start in (("Early", "09:00"), ("Late", "09:30")):
        gym = gym_of("Ana", start=start, steps=6, exit_inside=True)
        groups.save_gym(db, setup_edits.change_patient(gym, "Ana", max_block_minutes=30), name)
    early, late = planned(db, session(db, "Early")), planned(db, session(db, "Late"))
    assert max(early.problem.held(block)[1] for block in early.plan.blocks) == 6
    assert min(block.start for block in late.plan.blocks) == 2
    assert refresh.current(db, early.session, MONDAY).current_plan


def test_a_visit_that_begins_before_the_session_is_refused_and_not_cut():
    with pytest.raises(InputError, match="begins before the session, which starts at 08:00"):
        session_times.visit(staggered(), "7:30-8:30")


@pytest.mark.parametrize(("late", "first"), [(0, "08:00–09:00"), (20, "08:20–09:00")])
def test_a_patients_times_end_where_the_session_was_begun_and_finished(db, late, first):
    groups.save_gym(db, staggered(), "Morning")
    running = started(db, planned(db, session(db, "Morning")), late)
    done = session_clock.progressed(session_clock.advanced(running, running.progress.began + 190 * 60), recorded=True)
    assert [visits.own_times(done, each) for each in done.patients] == [first, "11:00–11:10"]


def test_a_finished_run_still_holds_what_took_place_and_no_more(db):
    groups.save_gym(db, gym_of("Ana", "Ben", exit_inside=True), "Early")
    groups.save_gym(db, gym_of("Chloe", "David", start="09:15"), "Late")
    running = started(db, planned(db, session(db, "Early")), 0)
    running = session_clock.advanced(running, running.progress.began + 20 * 60)
    stored_sessions.finish(db, session_clock.progressed(running, recorded=True), {("p1", "r1"): 20})
    assert min(block.start for block in planned(db, session(db, "Late")).plan.blocks) == 2


def test_the_days_chart_leaves_out_a_plan_that_a_new_limit_breaks(db):
    groups.save_gym(db, gym_of("Ana"), "Early")
    gym = planned(db, session(db, "Early"))
    assert day_plan.read(db, MONDAY, MONDAY).slots
    recorded_limits.tighten(db, gym.patients[0].record, {limits.Key("max_minutes"): 5})
    day = day_plan.read(db, MONDAY, MONDAY)
    assert (day.slots, day.unplanned) == ([], {gym.session})
