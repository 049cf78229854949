"""Preferences in the records and in gym files. All patients are made up."""

import datetime
import json

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.week_in_steps import DayInWeek
from rehabgym_gui.clinic.edits import chart_edits, setup_edits
from rehabgym_gui.clinic.records.reports import preference_list
from rehabgym_gui.clinic.records.sessions import erasure, groups, merging, stored_sessions
from rehabgym_gui.clinic.records.store import patients, preferences, undoing
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.store.restoring import Contents
from rehabgym_gui.clinic.records.sync import preferring, refresh
from rehabgym_gui.clinic.reports.reasons import reason
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block
from solver.preferences.preference import Preference
from tests.gyms import example, made_up

MONDAY = datetime.date(2026, 3, 2)


@pytest.fixture
def db(tmp_path):
    """Records in which the first patient's block on the second robot was deleted on three days."""
    with Database(tmp_path).work(writing=True) as db:
        groups.save_gym(db, made_up(2, 2, 12), "Morning")
        for day in range(3):
            finish(db, chart_edits.delete(gym := session(db, day), block(gym, 1)), 0)
        yield db


def session(db, day=9):
    return refresh.up_to_date(db, groups.session_of(db, groups.called(db, "Morning"), MONDAY + datetime.timedelta(day)))


def block(gym, robot):
    return Block(gym.patients[0].id, gym.robots[robot].id, 0, 4)


def finish(db, gym, robot):
    return stored_sessions.finish(db, gym, {(gym.patients[0].id, gym.robots[robot].id): 20})


def agree(db):
    preferences.answer(db, preferring.next_offer(db, session(db)).on_record.preference, "Morning", agrees=True)


def test_a_preference_applies_once_agreed_to_and_reaches_the_week(db):
    assert not session(db).preferences
    agree(db)
    gym = session(db)
    assert gym.preferences == (Preference("keep_off", gym.patients[0].id, gym.robots[1].id),)
    assert refresh.up_to_date(db, gym) == gym == gym_file.loads(gym_file.dumps(gym), "").gym
    assert DayInWeek(gym).problem().patients[0].costs.on_robot[gym.robots[1].id] > 0
    assert not gym.patients[0].avoid and not preferring.next_offer(db, gym)


def test_an_answer_can_be_undone_and_a_restore_mentions_it(db):
    before = Contents.of(db)
    with undoing.watching(db) as trail:
        agree(db)
    assert Contents.of(db).changes_to(before) == ["Your preferences would be the earlier ones."]
    undoing.undo(db, trail)
    assert not session(db).preferences and preferring.next_offer(db, session(db))


def test_a_session_that_is_deleted_is_no_evidence_and_nor_is_a_limit(db):
    gym = session(db)
    assert not preferring.next_offer(db, setup_edits.change_patient(gym, gym.patients[0].id, avoid=(gym.robots[1].id,)))
    stored_sessions.delete(db, stored_sessions.listed(db, 1)[0].key)
    assert not preferring.next_offer(db, gym)


def test_it_fades_from_the_plans_and_from_the_list(db):
    agree(db)
    seen = []
    for day in (3, 4, 5):
        finish(db, chart_edits.place(gym := session(db, day), [], [block(gym, 1)]), 1)
        seen.append((len(session(db).preferences), ["fading" in line.text for line in preference_list.lines(db)]))
    assert seen == [(1, [True]), (1, [True]), (0, [])]


def test_preferences_follow_a_merge_and_go_with_an_erased_patient(db):
    agree(db)
    key = finish(db, chart_edits.delete(gym := session(db, 3), block(gym, 1)), 0).session
    merging.merge(db, kept := patients.add(db, "Ida Voss"), gym.patients[0].record)
    assert [line.text for line in preference_list.lines(db)] == ["Keep Ida Voss off Robot 1"]
    assert db.execute("SELECT count(*) FROM choices WHERE patient = ?", (kept,)).fetchone() == (4,)
    erasure.delete_for_good(db, erasure.ids_of(db, kept))
    stored = stored_sessions.load(db, key)
    assert not (preferences.answers(db) or preferences.has_choices(db) or stored.preferences or stored.choices)


def test_only_new_gyms_ask_for_a_cost_of_switches():
    assert Gym.new().switch_minutes == 1 and example("morning-group").problem.switch_cost > 0
    assert not example().problem.has_costs


@pytest.mark.parametrize(
    ("preference", "error"),
    [
        (
            {"kind": "keep_off", "patient": "p9", "robot": "r0"},
            r"preferences\[0\]: there is no patient with the id “p9”",
        ),
        ({"kind": "keep_off", "patient": "p0"}, r"preferences\[0\]: must have `robot`"),
        ({"kind": "switch", "minuts": 5}, "nearest valid key is “minutes”"),
        ({"kind": "switch", "minutes": 5, "strength": 7}, "`strength` above 0 and at most 1"),
        ({"kind": "never"}, r"preferences\[0\].kind: must be"),
    ],
)
def test_a_bad_preference_in_a_file_is_named(preference, error):
    fields = json.loads(gym_file.dumps(made_up(2, 2, 12))) | {"preferences": [preference]}
    with pytest.raises(InputError, match=error):
        gym_file.loads(json.dumps(fields).encode(), "gym")


def test_a_switch_that_a_preference_asks_for_says_so():
    plan = Block("p0", "r0", 0, 4), Block("p0", "r1", 6, 4)
    lines = []
    for preference in (Preference("put_on", "p0", "r1"), Preference("at_most", "p0", minutes=20)):
        table = Timetable.of(made_up(1, 2, 12).changed(preferences=(preference,)).with_plan(plan))
        lines.append(reason(table, table.switches[0]).line)
    assert lines == [
        "Your preference: put Patient 0 on Robot 1.",
        "Your preference: give Patient 0 blocks of at most 20 minutes.",
    ]
