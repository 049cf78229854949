import datetime
import json
import os
import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import discharge, erasure, finished_sessions
from rehabgym_gui.clinic.records.store import backups, connections, curves, database, patients
from rehabgym_gui.clinic.records.store.connections import UnusableError
from rehabgym_gui.clinic.records.store.database import Database
from tests.gyms import example, made_up
from tests.importing import into_records

DAY = datetime.date(2026, 3, 2)


@pytest.fixture
def records(private_home):
    records = Database(private_home)
    with records.work(writing=True) as db:
        gyms.store(db, example(), replace=False)
    return records


@pytest.fixture
def db(records):
    with records.work(writing=True) as connection:
        yield connection


def session_of(db, name, step_minutes=5):
    return gyms.gym_of(db, setup_edits.set_step(Gym.new(5), step_minutes), [patients.called(db, name)], gyms.robots(db))


def arm_level(db):
    return session_of(db, "Ana Ruiz").patients[0].skills["Arm"].curve.level(0)


@pytest.mark.parametrize("step_minutes", [2, 5, 15])
def test_finishing_moves_along_the_curve_once_and_can_be_taken_back(db, step_minutes):
    curve, gym = example().patient["p1"].skills["Arm"].curve, session_of(db, "Ana Ruiz", step_minutes)
    for _ in range(2):
        finished_sessions.finish(db, gym, gym.session, {("p1", "r1"): 30}, DAY)
    assert arm_level(db) == pytest.approx(curve.level(6))
    finished_sessions.take_back(db, gym.session)
    assert arm_level(db) == pytest.approx(curve.level(0))


def test_standing_limits_come_along_and_a_rejected_robot_can_be_remembered(db):
    gyms.remember_avoid(db, example(), "p5", "hand")
    gym = session_of(db, "Esther Nowak")
    assert [gym.robot[robot].label for robot in gym.patients[0].avoid] == ["Hand robot", "Gait trainer"]
    assert gym.patients[0].max_minutes == 45


def test_imported_scores_count_once_and_move_the_curve(db):
    scores = "patient,skill,date,minutes,score" + "".join(f"\nana ruiz,arm,{DAY},{100 * n},{40 + n}" for n in range(4))
    assert [len(into_records(db, scores).outlook.taken) for _ in range(2)] == [4, 0]
    assert arm_level(db) * 0.66 == pytest.approx(43, abs=0.5)
    finished_sessions.finish(db, session_of(db, "Ana Ruiz"), "later", {("p1", "r1"): 20}, DAY)
    assert curves.Curves(db).minutes(patients.called(db, "Ana Ruiz"), "Arm") == 320


def test_search_ignores_case_and_accents_and_takes_no_sql(db):
    patient = patients.add(db, "Zoë O'Neil % _")
    assert list(patients.search(db, "zoe o'n")) == list(patients.search(db, "%")) == [patient]
    discharge.discharge(db, patient, DAY)
    assert (patients.search(db, "zoe"), list(patients.search(db, archived=True))) == ({}, [patient])


def test_a_failed_change_leaves_nothing_behind(records):
    with pytest.raises(InputError), records.work(writing=True) as db:
        patients.add(db, "Ana Ruiz")
        patients.called(db, "Ana Ruiz")
    with records.work() as db:
        assert len(patients.search(db)) == 6


def test_deleting_for_good_leaves_no_trace_even_in_the_backups(records, private_home):
    records.back_up_automatically()
    records.restore(records.backups.last())
    with records.work(writing=True) as db:
        esther = [patients.called(db, "Esther Nowak")]
        erasure.delete_for_good(db, esther)
    assert records.change_backups(lambda db: erasure.delete_for_good(db, esther)) == []
    for backup in records.backups.all():
        with records.preview(backup) as db:
            assert len(patients.search(db)) == 5
    files = [path for path in private_home.rglob("*") if path.is_file()]
    assert len(files) == 3
    assert not any(b"sther" in path.read_bytes() for path in files)
    assert os.name == "nt" or {path.stat().st_mode & 0o077 for path in (private_home, *private_home.rglob("*"))} == {0}


def newer(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (newer, "newer RehabGym"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(b"not a database" * 99), "damaged"),
        (lambda path: path.write_bytes(b""), "not a file of RehabGym records"),
    ],
)
def test_unusable_records_are_left_untouched_and_can_be_restored(records, private_home, spoil, cause):
    records.back_up_automatically()
    spoil(records.path)
    spoilt, reopened = records.path.read_bytes(), Database(private_home)
    with pytest.raises(UnusableError, match=cause), reopened.work():
        pass
    assert records.path.read_bytes() == spoilt
    reopened.restore(reopened.backups.last())
    with reopened.work() as db:
        assert len(patients.search(db)) == 6


def test_an_older_schema_is_backed_up_and_upgraded(records, private_home, monkeypatch):
    for module in (database, connections):
        monkeypatch.setattr(module, "MIGRATIONS", (*module.MIGRATIONS, "ALTER TABLE patients ADD ward TEXT;"))
    with Database(private_home).work() as db:
        assert db.execute("SELECT count(*) FROM patients WHERE ward IS NULL").fetchone() == (6,)
    assert (private_home / "backups" / "before-upgrade.sqlite3").exists()


def test_the_records_take_no_more_robots_than_can_be_edited(records):
    with pytest.raises(InputError, match="at most 30 robots"), records.work(writing=True) as db:
        gyms.store(db, made_up(1, 30, 4), replace=False)
    with records.work() as db:
        assert len(gyms.robots(db)) == 5


def test_the_last_backup_is_the_one_written_last_whatever_the_clock_said(records, private_home):
    records.backups.keep(records.path.read_bytes(), "day-2099-01-01")
    records.back_up_automatically()
    ahead = records.backups.last().rename(private_home / "backups" / "day-2099-01-02-n1.sqlite3")
    records.back_up_automatically()
    assert backups.date_of(records.backups.last()) == str(datetime.date.today()) and ahead.exists()


@pytest.mark.parametrize("version", [1, 2])
def test_a_backup_of_an_older_schema_loses_the_patient_and_keeps_its_schema(private_home, version):
    private_home.mkdir()
    shutil.copy(Path(__file__).parents[2] / "formats" / f"records-v{version}.sqlite3", private_home / "records.sqlite3")
    records = Database(private_home)
    with records.work() as db:
        esther = [patients.called(db, "Esther Nowak")]
    records.backups.keep(b"Esther, in a damaged file" * 99, "replaced")
    assert [path.stem for path in records.change_backups(lambda db: erasure.delete_for_good(db, esther))] == [
        "replaced"
    ]
    (backup,) = records.backups.all()
    with closing(sqlite3.connect(backup)) as db:
        blobs = [zlib.decompress(blob) for (blob,) in db.execute("SELECT gym FROM agenda")] if version > 1 else []
        assert db.execute("PRAGMA user_version").fetchone() == (version,)
    assert not any(b"sther" in content for content in (backup.read_bytes(), *blobs))
    assert all(json.loads(blob)["version"] == version for blob in blobs)
