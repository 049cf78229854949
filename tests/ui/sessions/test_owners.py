"""Each fact has one owner: what is typed reaches it at once, and a session follows it unless set for its day."""

import datetime
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits, start_time
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.store import patients, recorded_limits
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.weeks import week_rosters
from tests.ui.sessions.test_days import MONDAY, finish, listed, plan_group, set_clock, trained, type_arm_score
from tests.ui.user import User

TODAY = datetime.date.today()


def edit(user, gym):
    user.window.document.edit("Edit", gym)
    user.reads()


def scores_of_today(user, name="Ana Ruiz"):
    found = user.window.records.read(lambda db: patients.assessments(db, patients.called(db, name), "Arm"))
    return [each.score for each in found.values() if each.date == TODAY]


def edit_record(user, name, **changes):
    def write(db):
        before = gyms.gym_of(db, Gym.new(5), [patients.called(db, name)], gyms.robots(db))
        gyms.store_edited(db, before, setup_edits.change_patient(before, "p1", **changes))

    user.window.records.write(write)


def edit_group(user, change):
    user.window.records.write(lambda db: week_rosters.save_group(db, change(groups.called(db, "Morning")), MONDAY))
    user.reads()


def reopen(user):
    key = user.gym.session
    user.window.files.new()
    user.window.sessions.open(key)
    user.wait()


def test_a_typed_score_is_on_record_at_once_and_is_corrected_undone_and_redone(clinic):
    plan_group(clinic)
    history = []
    for act in (
        lambda: type_arm_score(clinic, 13),
        lambda: type_arm_score(clinic, 31),
        *[clinic.window.undoing.undo.trigger] * 2,
    ):
        act()
        history.append(scores_of_today(clinic))
    for _ in range(2):
        clinic.press("Ctrl+Y")
        history.append(scores_of_today(clinic))
    assert history == [[13], [31], [13], [], [13], [31]]
    edit(clinic, setup_edits.remove(clinic.gym, patients=["p1"]))
    edit_group(clinic, lambda group: replace(group, patients=dict(list(group.patients.items())[1:])))
    assert scores_of_today(clinic) == [31]


def test_a_file_does_not_bring_back_a_score_that_was_corrected(clinic):
    plan_group(clinic)
    type_arm_score(clinic, 13)
    saved = clinic.gym
    type_arm_score(clinic, 31)
    clinic.window.document.open(saved, "File")
    assert (scores_of_today(clinic), clinic.gym.patients[0].skills["Arm"].measured.score) == ([31], 31)


def test_a_goal_is_on_record_at_once(clinic):
    plan_group(clinic)
    edit(clinic, setup_edits.set_goal(clinic.gym, "p1", "Arm", 50, 20))
    fresh = clinic.window.records.read(lambda db: groups.session_of(db, groups.called(db, "Morning"), MONDAY))
    assert fresh.patients[0].skills["Arm"].curve.level(20 * 60 / fresh.step_minutes) * 0.66 == pytest.approx(50)


def test_a_session_follows_its_owners_but_for_what_was_set_for_it_which_can_be_put_back(clinic):
    plan_group(clinic)
    edit_record(clinic, "Ana Ruiz", min_minutes=20, priority=3)
    assert (clinic.gym.patients[0].min_minutes, clinic.gym.patients[0].priority) == (20, 3)
    edit(clinic, start_time.moved(setup_edits.change_patient(clinic.gym, "p1", min_minutes=10), "14:00"))
    edit_group(clinic, lambda group: replace(group, rules=group.rules.changed(start="09:30", staff=5)))
    reopen(clinic)
    assert (clinic.gym.patients[0].min_minutes, clinic.gym.start, clinic.gym.staff) == (10, "14:00", 5)
    clinic.press("Ctrl+1")
    assert "Start 14:00, usually 09:30; Ana Ruiz’s minimum 10 min, usually 20 min." in clinic.reads()
    assert clinic.setup.session.findChild(type(clinic.setup.session.staff)).property("today")
    for _ in range(2):
        clinic.find("Put back").menu().actions()[0].trigger()
    assert (clinic.gym.patients[0].min_minutes, clinic.gym.start) == (20, "09:30")
    assert "this session only" not in clinic.reads()


def test_someone_left_out_for_a_day_stays_out_until_put_back(clinic):
    plan_group(clinic)
    edit(clinic, setup_edits.remove(clinic.gym, patients=["p2"]))
    reopen(clinic)
    clinic.press("Ctrl+1")
    assert len(clinic.gym.patients) == 1 and "Ben Okafor is left out" in clinic.reads()
    clinic.find("Put back").menu().actions()[0].trigger()
    assert [each.label for each in clinic.gym.patients] == ["Ana Ruiz", "Ben Okafor"]


def test_a_colleagues_file_brings_her_minutes_scores_and_limits_once_and_erases_nothing(
    clinic, qtbot, supervisor, tmp_path, monkeypatch
):
    plan_group(clinic)
    gym_file.write(path := tmp_path / "cover.rehabgym", clinic.gym)
    type_arm_score(clinic, 31)
    with monkeypatch.context() as patch:
        patch.setenv("REHABGYM_HOME", str(tmp_path / "hers"))
        colleague = User(qtbot, supervisor)
        set_clock(colleague, MONDAY)
        colleague.window.files.open(path)
        edit(colleague, setup_edits.set_score_now(colleague.gym, "p2", "Arm", 22))
        edit(colleague, setup_edits.change_patient(colleague.gym, "p2", helpers=2))
        colleague.press("F5")
        colleague.wait()
        finish(colleague, lambda _: colleague.confirm_minutes(7, "Ana Ruiz"))
        hers = [(each.robot_name, each.minutes) for each in trained(colleague)]
        assert colleague.window.files.save()
        colleague.leave()
    clinic.activate()
    clinic.window.files.open(path)
    assert "which are not on record here" in clinic.reads()
    with clinic.answering("Record session"):
        clinic.click("Record them")
    clinic.window.document.history.setClean()
    clinic.window.files.open(path)
    assert "not on record" not in clinic.reads()
    assert [(each.robot_name, each.minutes) for each in trained(clinic)] == hers and 7 in dict(hers).values()
    assert (scores_of_today(clinic), scores_of_today(clinic, "Ben Okafor"), len(listed(clinic))) == ([31], [22], 1)
    assert (
        clinic.window.records.read(lambda db: recorded_limits.of(db, clinic.gym.patients[1].record))[Key("helpers")]
        == 2
    )


def test_a_run_from_a_file_is_listed_as_unfinished_until_it_is_stopped(user, saved_run):
    user.window.document.history.setClean()
    user.window.files.open(saved_run)
    user.window.sessions.save_now()
    assert [each.state(MONDAY) for each in listed(user)] == ["Under way"]


def test_undoing_the_start_of_a_run_from_a_file_leaves_no_session_behind(user, saved_run):
    user.window.sessions.save_now()
    assert listed(user)
    user.press("Ctrl+Z")
    user.window.sessions.save_now()
    assert not listed(user)


def test_more_minutes_than_the_session_had_are_asked_about(clinic):
    def type_300(dialog):
        clinic.type("300\n")
        clinic.click("Save")
        dialog.done(0)

    plan_group(clinic)
    finish(clinic)
    before = trained(clinic)
    clinic.press("Ctrl+5")
    with clinic.answering(type_300, "Correct them") as said:
        clinic.click("Correct minutes")
    assert "and the session lasts 60" in said[1] and trained(clinic) == before


def test_two_records_are_merged_with_the_stricter_limits_and_that_is_undone_and_redone(clinic):
    def state():
        read = clinic.window.records.read
        return read(patients.search), read(recorded_limits.of_everyone), len(trained(clinic, "Ben Okafor"))

    edit_record(clinic, "Ana Ruiz", max_minutes=50, helpers=2)
    edit_record(clinic, "Ben Okafor", max_minutes=40)
    plan_group(clinic)
    finish(clinic)
    old_file, before = clinic.gym, state()
    minutes = sum(each.minutes for name in ("Ana Ruiz", "Ben Okafor") for each in trained(clinic, name))
    clinic.press("Ctrl+4")
    clinic.until(lambda: "On record" in clinic.reads())
    with clinic.answering("Merge"):
        next(each for each in clinic.find("More").menu().actions() if "Merge" in each.text()).trigger()
    ((ben, limits),) = state()[1].items()
    assert (limits[Key("max_minutes")], limits[Key("helpers")]) == (40, 2)
    assert sum(each.minutes for each in trained(clinic, "Ben Okafor")) == minutes
    assert clinic.window.undoing.undo.text() == "&Undo Merge Ana Ruiz"
    with clinic.answering("Undo, and lift them"):
        clinic.press("Ctrl+Z")
    assert state() == before
    clinic.press("Ctrl+Y")
    clinic.window.document.open(old_file, "File")
    assert {each.record for each in clinic.gym.patients} == {ben}


@pytest.mark.parametrize("name", ["Ruiz, Ana", "Ana Ruíz"])
@pytest.mark.parametrize("has_id", [True, False])
def test_another_spelling_keeps_the_limits_and_links_by_the_id(clinic, name, has_id):
    edit_record(clinic, "Ana Ruiz", identifier="0042", max_minutes=20)
    gym = clinic.window.records.read(lambda db: groups.session_of(db, groups.called(db, "Morning"), MONDAY))
    stranger = {"record": "", "name": name, "identifier": "42" * has_id, "max_minutes": None}
    clinic.window.document.open(setup_edits.change_patient(gym, "p1", **stranger), "File")
    assert (clinic.gym.patients[0].max_minutes, clinic.gym.patients[0].is_linked) == (20, has_id)
    if not has_id:
        with clinic.answering("OK"):
            clinic.click("Say who")
        assert clinic.gym.patients[0].label == "Ana Ruiz"


def test_only_the_value_that_was_lifted_goes_and_only_once(clinic):
    def opened(gym, cap):
        clinic.window.document.open(setup_edits.change_patient(gym, "p1", max_minutes=cap), "File")
        return clinic.gym.patients[0].max_minutes

    edit_record(clinic, "Ana Ruiz", max_minutes=20)
    plan_group(clinic)
    saved_before = clinic.gym
    edit_record(clinic, "Ana Ruiz", max_minutes=None)
    saved_after = clinic.gym
    assert [opened(saved_before, 20), opened(saved_after, 20), opened(saved_before, 30)] == [None, 20, 30]
    assert "limits that the records lack. Ana Ruiz: at most 30 minutes" in clinic.reads()


def test_undo_asks_before_it_lifts_a_limit(clinic):
    def on_record():
        return clinic.window.records.read(lambda db: recorded_limits.of(db, clinic.gym.patients[0].record)).get(
            Key("helpers")
        )

    plan_group(clinic)
    edit(clinic, setup_edits.change_patient(clinic.gym, "p1", helpers=2))
    with clinic.answering("Keep the limit"):
        clinic.press("Ctrl+Z")
    assert (on_record(), clinic.gym.patients[0].helpers) == (2, 2)


def test_a_restore_says_first_who_would_go_and_come_back(clinic, tmp_path):
    records = clinic.window.records
    records.database.back_up(backup := tmp_path / "mine.sqlite3")
    records.erase(records.read(lambda db: patients.called(db, "Ben Okafor")))
    records.write(lambda db: patients.add(db, "Zoe Park"))
    plan_group(clinic)
    type_arm_score(clinic, 31)
    with clinic.answering(backup, "Cancel") as said:
        records.restore()
    for expected in (
        "limits and scores: Zoe Park.",
        "come back: Ben Okafor.",
        "go for: Ana Ruiz.",
        "1 prepared session",
    ):
        assert expected in said[1]


def test_a_score_for_someone_whom_another_window_has_erased_is_not_called_damage(clinic, private_home):
    def add(_dialog):
        with Database(private_home).work(writing=True) as db:
            patients.delete(db, patients.called(db, "Ana Ruiz"))
        clinic.type("30\n")
        said.append(clinic.reads())
        _dialog.done(0)

    said = []
    clinic.window.show_records()
    clinic.until(lambda: "On record" in clinic.reads())
    with clinic.answering(add):
        clinic.click("Add a score")
    assert "removed or changed in another window" in said[0] and "damaged" not in said[0]


def test_the_prepared_sessions_of_schema_2_keep_their_plans_and_what_was_typed_in_them(user, private_home):
    private_home.mkdir(exist_ok=True)
    shutil.copy(Path(__file__).parents[2] / "formats" / "records-v2.sqlite3", private_home / "records.sqlite3")
    with Database(private_home).work(writing=True) as db:
        key = stored_sessions.listed(db, 1)[0].key
        (basis,) = db.execute("SELECT basis FROM agenda WHERE id = ?", (key,)).fetchone()
        typed = setup_edits.set_score_now(start_time.moved(stored_sessions.load(db, key), "14:00"), "p3", "Arm", 33)
        typed = setup_edits.set_skill(setup_edits.set_goal(typed, "p1", "Arm", 50, 20), "p1", "Hand", None)
        stored_sessions.save(db, typed)
        db.execute("UPDATE agenda SET basis = ? WHERE id = ?", (basis, key))
    set_clock(user, MONDAY + datetime.timedelta(1))
    user.window.sessions.open(key)
    ana = user.gym.patient["p1"]
    assert (user.gym.start, ana.skills["Hand"].max_minutes) == ("14:00", 0)
    assert ana.skills["Arm"].curve.level(20 * 12) * 0.66 == pytest.approx(50)
    assert scores_of_today(user, typed.patient["p3"].label) == [33]
    user.window.sessions.open(listed(user)[1].key)
    assert user.gym.current_plan and not user.gym.for_today


def test_saving_straight_after_a_group_edit_is_no_clash_with_another_window(clinic):
    plan_group(clinic)
    group = clinic.window.records.read(lambda db: groups.called(db, "Morning"))
    later = replace(group, rules=group.rules.changed(staff=5))
    clinic.window.records.write(lambda db: week_rosters.save_group(db, later, MONDAY))
    clinic.window.sessions.save_now()
    assert (clinic.gym.staff, clinic.window.document.saves_itself) == (5, True)
