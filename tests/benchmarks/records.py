"""python -m tests.benchmarks.records: the records at 2,000 patients and 10,000 sessions, all made up.

Each figure is the least of five runs, on fresh copies of the same records, plain and protected.
"""

import datetime
import os
import random
import shutil
import tempfile
import time
from pathlib import Path

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions, stored_sessions
from rehabgym_gui.clinic.records.store import curves, keyring, patients, protection
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from tests.gyms import example

DAY = datetime.date(2026, 3, 2)
NEXT_DAY = DAY + datetime.timedelta(1)
USER = "Made-up therapist", "a made-up password"


def fill(db):
    rng, skills = random.Random(0), example().skills[:3]
    gyms.store_robots(db, example(), replace=True)
    ids = [patients.add(db, f"Patient {rng.random():.8f}") for _ in range(2000)]
    for patient in ids:
        for skill, week in ((skill, week) for skill in skills for week in range(5)):
            patients.assess(db, Assessment(patient, skill, 200 * week, 20 + 4 * week + rng.gauss(0, 2), 100, DAY))
    for number in range(1, 10_001):
        db.execute("INSERT INTO sessions (id, date) VALUES (?, ?)", (number, str(DAY)))
        rows = [(patient, skill, number, 20) for patient in rng.sample(ids, 5) for skill in skills[:2]]
        db.executemany("INSERT INTO training (patient, skill, session, minutes) VALUES (?, ?, ?, ?)", rows)
    return ids


def measure(records):
    """Milliseconds by task."""
    times = {}

    def timed(name, action):
        began = time.perf_counter()
        with records.work(writing=True) as db:
            answer = action(db)
        times[name] = 1000 * (time.perf_counter() - began)
        return answer

    ids = timed(
        "open, with integrity check", lambda db: [key for (key,) in db.execute("SELECT id FROM patients LIMIT 6")]
    )
    timed("search", lambda db: patients.search(db, "0.12"))
    for name, patient in (("a patient's page, first", ids[0]), ("a patient's page, next", ids[1])):
        timed(
            name, lambda db, patient=patient: (curves.Curves(db).of(patient), finished_sessions.training(db, patient))
        )
    gym = timed("new session of six", lambda db: gyms.gym_of(db, Gym.new(5), ids[:6], gyms.robots(db)))
    timed("finish it", lambda db: finished_sessions.finish(db, gym, "new", {(p, "r1"): 30 for p in gym.patient}, DAY))
    timed(
        "the first screen", lambda db: (stored_sessions.current(db, NEXT_DAY), stored_sessions.groups_due(db, NEXT_DAY))
    )
    timed("the list of sessions", lambda db: stored_sessions.listed(db, 200))
    timed("a session saves itself", lambda db: stored_sessions.save(db, gym.changed(date=DAY)))
    began = time.perf_counter()
    records.back_up_automatically()
    times["automatic backup"] = 1000 * (time.perf_counter() - began)
    return times | {"all of these": sum(times.values())}


def measure_copy(original, login=None):
    copy = shutil.copytree(original, original.with_name("copy"))
    records = Database(copy)
    with records.path.open("r+b") as file:
        os.fsync(file.fileno())  # or the first commit would pay for the copying
    records.login = login
    times = measure(records)
    shutil.rmtree(copy)
    return times


def seconds(action):
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def main(folder):
    plain = Database(folder / "plain")
    with plain.work(writing=True) as db:
        fill(db)
    plain.back_up_automatically()
    protected = Database(shutil.copytree(plain.folder, folder / "protected"))
    protecting = seconds(lambda: protection.protect(protected, *USER, keyring.new_recovery_key()))
    runs = [(measure_copy(plain.folder), measure_copy(protected.folder, protected.login)) for _ in range(5)]
    print(f"{plain.path.stat().st_size >> 20} MB{'plain':>29}{'protected':>12}")
    for name in runs[0][0]:
        without, within = (min(run[side][name] for run in runs) for side in (0, 1))
        print(f"{name:28}{without:6.1f} ms{within:9.1f} ms{within / without:6.1f}×")
    signing_in = min(seconds(lambda: protection.sign_in(Database(protected.folder), *USER)) for _ in range(5))
    print(f"protecting {protecting:.1f} s; signing in, with the integrity check, {signing_in:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
