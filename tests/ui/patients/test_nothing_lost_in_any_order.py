"""Whatever is done in whatever order, no limit, score or minute that was entered is lost or changed without a question.

It runs through the real documents, gates, records and solver of two windows and of a colleague's laptop. What must hold
is kept apart from all of them, by the patient's identifier and by a mark on each robot that renaming leaves alone.
"""

import datetime
import os
import random
from collections import Counter
from dataclasses import replace
from itertools import count, cycle

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QWidget

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups, merging, stored_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.weeks import week_rosters
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from rehabgym_gui.ui.patients import gate_messages
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.notice import Notice
from solver import solve
from tests import importing

RUNS, STEPS = int(os.environ.get("REHABGYM_RUNS", 3)), 45
DAY = datetime.date(2026, 3, 2)
PEOPLE = ("Ana", "Ben")
MARKS = {100: "Arm", 200: "Gait"}
"""A robot's longest block, which is far too long to matter, says which machine it is."""
CLINIC = Gym(
    step_minutes=5,
    steps=6,
    robots=tuple(
        RobotEntry(id=skill, name=f"{skill} robot", skill=skill, max_block_minutes=mark)
        for mark, skill in MARKS.items()
    ),
    patients=tuple(
        PatientEntry(id=name, name=name, identifier=name, skills=dict.fromkeys(MARKS.values(), SkillEntry(c2=1, c3=9)))
        for name in PEOPLE
    ),
)
CEILINGS = {
    "max_minutes": (5, 10, 20),
    "max_block_minutes": (5, 10),
    "max_blocks": (1, 2),
    "tires_after_minutes": (9, 20),
}
NEEDS = {"helpers": (1, 2), "extra_minutes": (1, 5)}
VALUES = CEILINGS | NEEDS | {"avoid": (1,), "precaution": (1,), "skill_max": (5, 10), "beside": (1, 2)}
LIMITS = [(kind, mark) for kind in VALUES for mark in ((0,) if kind in CEILINGS | NEEDS else MARKS)]


def entry_of(gym, person):
    return next((patient for patient in gym.patients if patient.identifier == person), None)


def robots_marked(gym, mark):
    return [robot for robot in gym.robots if robot.max_block_minutes == mark]


def with_limit(gym, person, limit, value):
    """As typed into a sheet. None clears the limit. Returns None where the gym has no place for it."""
    (kind, mark), patient = limit, entry_of(gym, person)
    robots = robots_marked(gym, mark)
    if patient is None or (mark and not robots):
        return None
    if kind == "avoid":
        others = [robot for robot in patient.avoid if robot not in {each.id for each in robots}]
        return setup_edits.change_patient(gym, patient.id, avoid=(*others, *(each.id for each in robots if value)))
    if kind == "precaution":
        others = [each for each in patient.precautions.split("; ") if each not in ("", f"Care {mark}")]
        return setup_edits.change_patient(
            gym, patient.id, precautions="; ".join(others + [f"Care {mark}"] * bool(value))
        )
    if kind in ("skill_max", "beside"):
        entry, change = (
            patient.skills.get(robots[0].trains),
            {"max_minutes": value} if kind == "skill_max" else {"attendants": value or 0},
        )
        return entry and setup_edits.set_skill(gym, patient.id, robots[0].trains, entry.changed(**change))
    return setup_edits.change_patient(gym, patient.id, **{kind: value or 0 if kind in NEEDS else value})


def strictness(kind, value):
    """The higher, the stricter."""
    return -(value or 1e9) if kind in (*CEILINGS, "skill_max") else value or 0


def strictness_in(gym, patient, limit):
    """None where the gym has no place for the limit."""
    kind, mark = limit
    if not mark:
        return strictness(kind, getattr(patient, kind))
    robots = robots_marked(gym, mark)
    if kind == "precaution":
        return int(f"Care {mark}" in patient.precautions)
    if kind == "avoid":
        return int(all(robot.id in patient.avoid for robot in robots))
    entry = patient.skills.get(robots[0].trains) if robots else None
    return entry and strictness(kind, entry.max_minutes if kind == "skill_max" else entry.attendants)


class Window:
    def __init__(self, folder, monkeypatch):
        monkeypatch.setenv("REHABGYM_HOME", str(folder))
        self.widget = QWidget()
        self.document, self.records = Document(self.widget), Records(self.widget)
        self.messages = gate_messages.GateMessages(self.widget, self.document, self.records, Notice(self.widget))
        self.typed_scores = {}
        """By the text of their undo step."""

    def close(self):
        self.widget.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class Clinic:
    def __init__(self, folder, monkeypatch, seed):
        monkeypatch.setattr(gate_messages, "confirm_risk", self.answer)
        monkeypatch.setattr(dialogs, "run", lambda form: form.accept() or True)
        self.folder, self.monkeypatch, self.random, self.numbers = folder, monkeypatch, random.Random(seed), count(1)
        self.windows = [Window(folder / "here", monkeypatch) for _ in range(2)]
        self.seen, self.files = Counter(), [gym_file.dumps(CLINIC)]
        self.limits, self.scores, self.minutes, self.backed_up = {}, set(), {}, None
        self.agrees = self.has_agreed = False
        self.limits_in_turn = cycle(self.random.sample(LIMITS, len(LIMITS)))
        self.windows[0].records.write(lambda db: groups.save_gym(db, CLINIC, "Group"))
        for window in self.windows:
            self.window = window
            self.new_session()
        for limit in LIMITS[seed % 3 :: 3]:
            self.limit_on_record(("Ana", limit, VALUES[limit[0]][0]))

    def answer(self, *_, **__):
        self.has_agreed = self.agrees
        self.seen["lifted" if self.agrees else "kept"] += 1
        return self.agrees

    @property
    def gym(self):
        return self.window.document.gym

    def record(self, person):
        return self.window.records.read(lambda db: patients.called(db, person))

    def edit(self, gym, text="Edit", *, agrees=False):
        self.agrees, self.has_agreed = agrees, False
        self.window.document.edit(text, gym)
        QApplication.processEvents()

    def open(self, gym, *, follows=False):
        self.window.document.open(gym, "")
        self.window.document.follows, self.window.typed_scores = follows, {}

    def pick_limit(self, *, may_clear=True):
        limit = next(self.limits_in_turn)
        held = [(person, each) for person, each in self.limits]
        person, limit = (
            self.random.choice(held) if held and self.random.random() < 0.4 else (self.random.choice(PEOPLE), limit)
        )
        return person, limit, self.random.choice([*VALUES[limit[0]], *[None] * may_clear])

    def note_limit(self, person, limit, value, *, replaces=False):
        least = strictness(limit[0], value)
        self.limits[person, limit] = least if replaces else max(least, self.limits.get((person, limit), least))

    def new_score(self, person):
        """Each has a day of its own, so that none corrects another."""
        return person, DAY + datetime.timedelta(next(self.numbers)), self.random.randint(1, 60)

    def on_record(self, who=PEOPLE):
        return self.window.records.read(
            lambda db: gyms.gym_of(
                db, CLINIC.changed(robots=(), patients=()), [patients.called(db, each) for each in who], gyms.robots(db)
            )
        )

    def limit_in_setup(self):
        person, limit, value = self.pick_limit()
        if (gym := with_limit(self.gym, person, limit, value)) and gym != self.gym and entry_of(gym, person).is_linked:
            self.edit(gym, agrees=self.random.random() < 0.5)
            self.note_limit(person, limit, value, replaces=self.has_agreed)

    def limit_on_record(self, chosen=None):
        person, limit, value = chosen or self.pick_limit()
        if after := with_limit(before := self.on_record([person]), person, limit, value):
            self.window.records.write(lambda db: gyms.store_edited(db, before, after))
            self.note_limit(person, limit, value, replaces=True)

    def score_in_setup(self):
        person, day, points = score = self.new_score(self.random.choice(PEOPLE))
        if (patient := entry_of(self.gym, person)) and patient.skills and patient.is_linked:
            self.edit(
                setup_edits.set_score_now(self.gym, patient.id, next(iter(patient.skills)), points, day), str(score)
            )
            self.window.typed_scores[str(score)] = score
            self.scores.add(score)

    def import_curves(self):
        person = self.random.choice(PEOPLE)
        table = f"id,skill,c2,c3\n{person},{self.gym.skills[0]},0,{1 + next(self.numbers)}"
        if self.random.random() < 0.5:
            self.edit(self.window.records.read(lambda db: importing.into_gym(self.gym, table, db)).result)
        else:
            self.window.records.write(lambda db: importing.into_records(db, table))

    def rename_patient(self):
        person = self.random.choice(PEOPLE)
        record, name = self.record(person), f"{person} {next(self.numbers)}"
        self.window.records.write(lambda db: patients.describe(db, record, name, person, ""))

    def remove_and_type_the_name(self):
        if patient := entry_of(self.gym, self.random.choice(PEOPLE)):
            self.edit(setup_edits.add_patient(setup_edits.remove(self.gym, patients=[patient.id])))
            self.edit(setup_edits.change_patient(self.gym, self.gym.patients[-1].id, name=patient.name))

    def rename_robot_or_skill(self):
        on_record, renames_robot = (self.random.random() < 0.5 for _ in range(2))
        gym, skill = self.on_record([]) if on_record else self.gym, f"Skill {next(self.numbers)}"
        for robot in robots_marked(gym, self.random.choice(list(MARKS))):
            if renames_robot:
                gym = setup_edits.change_robot(gym, robot.id, name=f"Machine {next(self.numbers)}")
            else:
                gym = setup_edits.set_robot_skill(gym, robot.id, skill)
        if on_record:
            self.window.records.write(lambda db: gyms.set_robots(db, gym))
        elif renames_robot or all(each.is_linked for each in gym.patients):
            self.edit(gym)

    def add_a_twin(self):
        if len(self.gym.robots) < 4 and (alike := robots_marked(self.gym, mark := self.random.choice(list(MARKS)))):
            twin = RobotEntry(id=f"twin{next(self.numbers)}", skill=alike[0].trains, max_block_minutes=mark)
            self.edit(self.gym.changed(robots=(*self.gym.robots, twin)))
            if self.random.random() < 0.5:
                self.edit(setup_edits.remove(self.gym, robots=[alike[0].id]))

    def save_or_reopen(self):
        self.files.append(gym_file.dumps(self.gym))
        if self.random.random() < 0.7:
            self.open(gym_file.loads(self.random.choice(self.files), "").gym)

    def undo_or_redo(self):
        history, back, self.agrees = self.window.document.history, self.random.random() < 0.7, False
        for _ in range(self.random.randint(1, 3)):
            if back and (score := self.window.typed_scores.get(history.undoText())):
                self.scores.discard(score)
            (history.undo if back else history.redo)()
            QApplication.processEvents()

    def back_up_or_restore(self):
        """A restore is asked about, and takes the scores and minutes back to the backup's. The limits stay."""
        if self.backed_up is None:
            self.window.records.database.back_up(self.folder / "mine.sqlite3")
            self.backed_up = set(self.scores), dict(self.minutes)
        else:
            self.window.records.restore_from(self.folder / "mine.sqlite3")
            (scores, self.minutes), self.backed_up = self.backed_up, None
            self.scores &= scores

    def finish(self, gym=None, records=None):
        gym = (gym or self.gym).changed(date=DAY)
        gym = gym.changed(session=gym.session or patients.new_id())
        minutes = {(each.id, gym.robots[0].id): next(self.numbers) for each in gym.patients if each.identifier}
        self.minutes[gym.session] = sum(minutes.values())
        return (records or self.window.records).write(lambda db: stored_sessions.finish(db, gym, minutes))

    def send_to_a_colleague(self):
        """She adds a limit and a score and records the session. The file is then opened and finished here."""
        hers, (person, limit, value) = (
            Window(self.folder / f"hers{next(self.numbers)}", self.monkeypatch),
            self.pick_limit(may_clear=False),
        )
        hers.document.open(gym_file.loads(gym_file.dumps(self.gym), "").gym, "")
        _, day, points = score = self.new_score(person)
        patient, gym = entry_of(hers.document.gym, person), with_limit(hers.document.gym, person, limit, value)
        if gym and patient.skills:
            hers.document.edit(
                "Edit", setup_edits.set_score_now(gym, patient.id, next(iter(patient.skills)), points, day)
            )
            self.open(gym_file.loads(gym_file.dumps(self.finish(hers.document.gym, hers.records)), "").gym)
            done = finished_sessions.minutes_in_file(self.gym)
            self.window.records.write(lambda db: stored_sessions.finish(db, self.gym, done))
            self.scores.add(score)
            if strictness_in(gym, entry_of(gym, person), limit) > strictness_in(gym, patient, limit):
                self.note_limit(person, limit, value)
        hers.close()

    def merge_a_duplicate(self):
        person, limit, value = self.pick_limit(may_clear=False)
        record, score = self.record(person), self.new_score(person)
        twin = with_limit(self.on_record([person]), person, limit, value)

        def merge(db):
            stranger = twin.patients[0].changed(record=patients.someone_new(), name="Twin", identifier="")
            duplicate = gyms.store(db, twin.changed(patients=(stranger,)))["p1"]
            patients.add_score(db, Assessment(duplicate, twin.skills[0], 0, score[2], 100, score[1]))
            merging.merge(db, *self.random.sample([record, duplicate], 2))

        if twin:
            self.window.records.write(merge)
            self.scores.add(score)
            self.note_limit(person, limit, value)

    def change_the_group(self):
        members = {self.record(person): () for person in self.random.sample(PEOPLE, self.random.randint(1, 2))}
        self.window.records.write(
            lambda db: week_rosters.save_group(db, replace(groups.called(db, "Group"), patients=members), DAY)
        )

    def new_session(self):
        self.open(
            self.window.records.read(lambda db: groups.session_of(db, groups.called(db, "Group"), DAY)), follows=True
        )

    ACTIONS = (
        *[limit_in_setup] * 4,
        *[limit_on_record, score_in_setup, undo_or_redo, save_or_reopen] * 2,
        *(import_curves, rename_patient, remove_and_type_the_name, rename_robot_or_skill, add_a_twin),
        *(back_up_or_restore, finish, send_to_a_colleague, merge_a_duplicate, change_the_group, new_session),
    )

    def step(self):
        self.window, action = self.random.choice(self.windows), self.random.choice(self.ACTIONS)
        print(self.windows.index(self.window), action.__name__)
        action(self)
        self.seen[action.__name__] += 1
        for window in self.windows:
            QApplication.processEvents()
            window.document.refresh()
            self.check_limits(window.document.gym)
        self.check_limits(self.on_record())
        self.check_plan()
        self.window.records.read(self.check_scores_and_minutes)

    def check_limits(self, gym):
        for (person, limit), least in self.limits.items():
            if (patient := entry_of(gym, person)) and (found := strictness_in(gym, patient, limit)) is not None:
                assert found >= least, (person, limit)
                self.seen[limit[0]] += 1

    def check_plan(self):
        if not self.gym.current_plan and (result := solve(self.gym.problem)).has_plan:
            self.window.document.amend("Plan", self.gym.with_result(result))
        for (person, (kind, mark)), least in self.limits.items() if self.gym.current_plan else ():
            own = [block for block in self.gym.plan.blocks if self.gym.patient[block.patient].identifier == person]
            lengths = [5 * block.steps for block in own if mark in (0, self.gym.robot[block.robot].max_block_minutes)]
            if kind in ("max_minutes", "skill_max", "max_block_minutes"):
                assert (max if kind == "max_block_minutes" else sum)([0, *lengths]) <= -least
            assert not (kind == "avoid" and least and lengths)

    def check_scores_and_minutes(self, db):
        query = "SELECT identifier, date, score FROM assessments JOIN patients ON id = patient WHERE date != ''"
        assert self.scores <= {(who, datetime.date.fromisoformat(day), score) for who, day, score in db.execute(query)}
        query = "SELECT id, total(minutes) FROM sessions LEFT JOIN training ON session = number GROUP BY id"
        assert dict(db.execute(query)) == self.minutes


def test_nothing_entered_is_lost_or_changed_without_a_question(qapp, tmp_path, monkeypatch):
    seen = Counter()
    for seed in range(RUNS):
        print("seed", seed)
        clinic = Clinic(tmp_path / str(seed), monkeypatch, seed)
        try:
            for _ in range(STEPS):
                clinic.step()
        finally:
            for window in clinic.windows:
                window.close()
        seen += clinic.seen
    assert seen.keys() >= {*VALUES, "kept", "lifted", *(action.__name__ for action in Clinic.ACTIONS)}
