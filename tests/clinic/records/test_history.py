import datetime
import shutil
import sqlite3
import zlib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.reports import notes, outcome
from rehabgym_gui.clinic.records.sessions import discharge, erasure, finished_sessions, groups, stored_sessions
from rehabgym_gui.clinic.records.store import curves, patients
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.reports.papers import as_text
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from solver import solve
from tests.gyms import example

MONDAY, TUESDAY, FRIDAY = (datetime.date(2026, 3, day) for day in (2, 3, 6))
FORMATS = Path(__file__).parents[2] / "formats"


@pytest.fixture
def db(private_home):
    with Database(private_home).work(writing=True) as connection:
        together = setup_edits.change_patient(example(), "p3", unavailable=())
        groups.save_gym(connection, setup_edits.set_everyone(together, 0), "Morning")
        yield connection


def session(db, day, group="Morning"):
    """Ana Ruiz is p1, and r1 and r2 are the arm robots."""
    return groups.session_of(db, groups.called(db, group), day)


def planned(gym):
    return gym.with_result(solve(gym.problem, method="best-robot"))


def ana(db):
    return patients.called(db, "Ana Ruiz")


def arm(gym):
    return gym.patient["p1"].skills["Arm"].curve


def test_a_group_keeps_its_own_time_days_and_rules_and_who_misses_when(db):
    late = example().changed(start="14:00", days=("Mon", "Fri"), min_block_minutes=15, staff=1)
    groups.save_gym(db, setup_edits.change_patient(late, "p2", misses=("Fri",)), "Late")
    monday, friday, morning = session(db, MONDAY, "late"), session(db, FRIDAY, "Late"), session(db, MONDAY)
    assert (monday.start, monday.days, monday.min_block_minutes, monday.staff) == ("14:00", ("Mon", "Fri"), 15, 1)
    assert (morning.start, morning.staff, morning.group) == (example().start, example().staff, "Morning")
    assert (monday.patient["p2"].misses, len(monday.patients), len(friday.patients)) == (("Fri",), 6, 5)
    assert len(groups.save_gym(db, friday, "Late").patients) == 6
    assert [group.name for group in stored_sessions.groups_due(db, TUESDAY)] == ["Morning"]
    with pytest.raises(InputError, match="already"):
        groups.save(db, replace(groups.called(db, "Late"), name=" morning"))


def test_minutes_count_by_robot_and_between_dates_in_whichever_group(db):
    groups.save_gym(db, example().changed(start="14:00"), "Late")
    stored_sessions.finish(db, session(db, MONDAY), {("p1", "r1"): 10, ("p1", "r2"): 15})
    stored_sessions.finish(db, session(db, MONDAY, "Late"), {("p1", "r1"): 20})
    stored_sessions.finish(db, session(db, FRIDAY), {("p1", "r1"): 5})
    assert finished_sessions.minutes_between(db, MONDAY, TUESDAY) == {(ana(db), "Arm"): 45}
    note = as_text([notes.treatment_note(db, ana(db), notes.Period(MONDAY, MONDAY))])
    lines = [" ".join(line.split()) for line in note.splitlines()]
    first = lines.index("2026-03-02, 09:00, Morning")
    assert lines[first + 2 : first + 5] == ["Arm robot 1 Arm 10", "Arm robot 2 Arm 15", "Total, without rest 25"]
    assert "2026-03-02, 14:00, Late" in lines and "2026-03-06" not in note
    assert lines[-1].startswith("Signed:") and "predict" not in note.lower()


def test_a_correction_touches_one_patient_and_moves_their_later_scores(db):
    key = stored_sessions.finish(db, session(db, MONDAY), {("p1", "r1"): 30, ("p3", "r2"): 20}).session
    patients.assess(db, Assessment(ana(db), "Arm", 30, 33, 66, TUESDAY))
    hers, other = finished_sessions.done_in(db, key)
    finished_sessions.correct(db, key, ana(db), [hers._replace(minutes=10)])
    assert sorted(finished_sessions.done_in(db, key)) == sorted([hers._replace(minutes=10), other])
    assert curves.Curves(db).minutes(ana(db), "Arm") == 10
    assert [each.minutes for each in patients.assessments(db, ana(db), "Arm").values() if each.score == 33] == [10]


def test_discharge_is_dated_and_the_report_holds_measured_change(db):
    stored_sessions.finish(db, session(db, TUESDAY), {("p1", "r1"): 30})
    for day, minutes, score in ((MONDAY, 0, 28), (FRIDAY, 30, 31.5)):
        patients.assess(db, Assessment(ana(db), "Arm", minutes, score, 66, day))
    with pytest.raises(InputError, match="trained on 2026-03-03"):
        discharge.discharge(db, ana(db), MONDAY)
    discharge.discharge(db, ana(db), FRIDAY)
    report = as_text([notes.progress_report(db, ana(db), notes.Period(MONDAY, FRIDAY))])
    for expected in ("Discharged on 2026-03-06", "1 session on 2026-03-03: 30 minutes", "+3.5 points"):
        assert expected in report
    groups.save(db, without := groups.called(db, "Morning"))
    discharge.readmit(db, ana(db))
    assert (len(without.patients), len(groups.called(db, "Morning").patients)) == (5, 6)


def test_a_patient_deleted_for_good_leaves_every_stored_plan(db):
    gym = planned(session(db, MONDAY))
    outdated = setup_edits.remove(gym.changed(session="later", date=FRIDAY), patients=["p1"])
    stored_sessions.save(db, outdated)
    stored_sessions.finish(db, gym, {("p1", "r1"): 30, ("p3", "r2"): 20})
    erasure.delete_for_good(db, [ana(db)])
    blobs = [blob for row in db.execute("SELECT gym, basis FROM agenda") for blob in row if blob]
    assert len(blobs) == 2 and not any(b"Ana" in zlib.decompress(blob) for blob in blobs)
    assert stored_sessions.load(db, gym.session).current_plan
    assert stored_sessions.find(db, gym.session).minutes_done == 20


def test_schema_1_sessions_list_with_their_minutes_and_can_be_corrected(tmp_path):
    shutil.copy(FORMATS / "records-v1.sqlite3", tmp_path / "records.sqlite3")
    with Database(tmp_path).work(writing=True) as db:
        (old,) = stored_sessions.listed(db, 10)
        esther = patients.called(db, "Esther Nowak")
        assert (old.date, old.finished, old.has_plan) == (MONDAY, True, False)
        assert old.minutes_done == sum(row.done for row in outcome.rows(db, old)) > 0
        assert "Robot not recorded" in as_text([notes.treatment_note(db, esther, notes.Period())])
        finished_sessions.correct(db, old.key, esther, [finished_sessions.training(db, esther)[0]._replace(minutes=20)])
        assert stored_sessions.find(db, old.key).minutes_done == old.minutes_done - 5
        assert discharge.status(db, patients.called(db, "Ben Okafor")) == "Discharged, date not recorded"
    with closing(sqlite3.connect(tmp_path / "backups" / "before-upgrade.sqlite3")) as backup:
        assert backup.execute("SELECT total(minutes) FROM training").fetchone() == (old.minutes_done,)


@pytest.mark.parametrize("date", ["20260302", '"2026-02-30"', '"2 March"', "true"])
def test_a_gym_files_date_must_be_a_date(date):
    content = gym_file.dumps(example().changed(date=MONDAY))
    assert gym_file.loads(content, "").gym.date == MONDAY
    with pytest.raises(InputError, match="date: must be a date"):
        gym_file.loads(content.replace(b'"2026-03-02"', date.encode()), "")
