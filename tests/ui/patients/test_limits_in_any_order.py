"""Whatever is done in whatever order, no current plan breaks a limit that was set and not explicitly lifted.

It runs through the real document, gate, records and solver. What must hold is kept apart from all of them, by the
patient's identifier and by a mark on each robot that renaming and duplicating leave alone.
"""

import datetime
from collections import Counter
from itertools import count

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QWidget

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.ui.patients import gate_messages
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.notice import Notice
from solver import solve
from tests import importing

EXAMPLES = 6
DAY = datetime.date(2026, 3, 2)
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
        for name in ("Ana", "Ben")
    ),
)
who, mark, flag = st.sampled_from(["Ana", "Ben"]), st.sampled_from(list(MARKS)), st.booleans()
limit = st.one_of(
    st.tuples(st.just("avoid"), mark),
    st.tuples(st.just("skill"), mark),
    st.tuples(st.sampled_from(["max_minutes", "max_block_minutes"]), st.just(0)),
)
minutes = st.sampled_from([5, 10, 20])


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
        ticked = [] if value is None else [robot.id for robot in robots]
        return setup_edits.change_patient(gym, patient.id, avoid=(*others, *ticked))
    if kind == "skill":
        entry = patient.skills.get(robots[0].trains)
        return entry and setup_edits.set_skill(gym, patient.id, robots[0].trains, entry.changed(max_minutes=value))
    return setup_edits.change_patient(gym, patient.id, **{kind: value})


def used(gym, person, limit):
    """The minutes of the current plan that count against a limit."""
    kind, mark = limit
    own = [block for block in gym.current_plan.blocks if gym.patient[block.patient].identifier == person]
    lengths = [5 * block.steps for block in own if mark in (0, gym.robot[block.robot].max_block_minutes)]
    return max(lengths, default=0) if kind == "max_block_minutes" else sum(lengths)


class Clinic(RuleBasedStateMachine):
    def __init__(self, folder, monkeypatch, seen):
        super().__init__()
        monkeypatch.setenv("REHABGYM_HOME", str(folder))
        monkeypatch.setattr(gate_messages, "ask", self.answer)
        monkeypatch.setattr(Form, "exec", lambda form: form.accept() or 1)
        self.window, self.folder, self.seen, self.numbers = QWidget(), folder, seen, count()
        self.document, self.records, self.notice = Document(self.window), Records(self.window), Notice(self.window)
        self.messages = gate_messages.GateMessages(self.window, self.document, self.records, self.notice)
        self.record = self.records.write(lambda db: gyms.store(db, CLINIC, replace=False))
        self.must_hold, self.files = {}, [gym_file.dumps(CLINIC)]
        self.agrees = self.has_agreed = False
        self.new_session()

    def teardown(self):
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def answer(self, _parent, _text, keep, lift, _cancel):
        self.has_agreed = self.agrees
        self.seen["lifted" if self.agrees else "kept"] += 1
        return lift if self.agrees else keep

    def edit(self, gym, text="Edit", *, agrees=False):
        self.agrees, self.has_agreed = agrees, False
        self.document.edit(text, gym)
        QApplication.processEvents()

    def note_set(self, person, limit, value):
        value = 0 if limit[0] == "avoid" else value
        self.must_hold[person, limit] = min(value, self.must_hold.get((person, limit), value))

    def note_lifted(self, person, limit, value):
        self.must_hold.pop((person, limit), None)
        if value is not None:
            self.note_set(person, limit, value)

    @property
    def gym(self):
        return self.document.gym

    @rule(person=who, limit=limit, value=st.none() | minutes, agrees=flag)
    def edit_in_setup(self, person, limit, value, agrees):
        if (gym := with_limit(self.gym, person, limit, value)) and gym != self.gym:
            self.edit(gym, agrees=agrees)
            if self.has_agreed:
                self.note_lifted(person, limit, value)
            elif value is not None:
                self.note_set(person, limit, value)

    @rule(person=who, limit=limit, value=st.none() | minutes, elsewhere=flag)
    def edit_the_record(self, person, limit, value, elsewhere):
        before = self.records.read(lambda db: gyms.gym_of(db, Gym.new(), [self.record[person]], gyms.robots(db)))
        if not (after := with_limit(before, person, limit, value)):
            return
        if elsewhere:
            with Database(self.folder).work(writing=True) as db:
                gyms.store_edited(db, before, after)
        else:
            self.records.write(lambda db: gyms.store_edited(db, before, after))
        self.note_lifted(person, limit, value)

    @rule(person=who, into_gym=flag)
    def import_curves(self, person, into_gym):
        name = self.records.read(lambda db: patients.name_of(db, self.record[person]))
        skill = self.gym.skills[0]
        table = f"patient,skill,c2,c3\n{name},{skill},0,{1 + next(self.numbers)}"
        if into_gym:
            self.edit(self.records.read(lambda db: importing.into_gym(self.gym, table, db)).result)
        else:
            self.records.write(lambda db: importing.into_records(db, table))
            scores = f"patient,skill,date,minutes,score\n{name},{skill},{DAY},0,20"
            self.records.write(lambda db: importing.into_records(db, scores))

    @rule(person=who)
    def rename_patient(self, person):
        name = f"{person} {next(self.numbers)}"
        self.records.write(lambda db: patients.describe(db, self.record[person], name, person, ""))

    @rule(person=who)
    def remove_and_type_the_name(self, person):
        if patient := entry_of(self.gym, person):
            self.edit(setup_edits.add_patient(setup_edits.remove(self.gym, patients=[patient.id])))
            self.edit(setup_edits.change_patient(self.gym, self.gym.patients[-1].id, name=patient.name))

    @rule(mark=mark, what=st.sampled_from(["name", "skill"]), on_record=flag)
    def rename_robot_or_skill(self, mark, what, on_record):
        gym = self.records.read(lambda db: gyms.gym_of(db, Gym.new(), [], gyms.robots(db))) if on_record else self.gym
        skill = f"Skill {next(self.numbers)}"
        for robot in robots_marked(gym, mark):
            if what == "name":
                gym = setup_edits.change_robot(gym, robot.id, name=f"Machine {next(self.numbers)}")
            else:
                gym = setup_edits.set_robot_skill(gym, robot.id, skill)
            if not on_record:
                self.edit(gym)
                gym = self.gym
        if on_record:
            self.records.write(lambda db: gyms.set_robots(db, gym))

    @precondition(lambda self: len(self.gym.robots) < 4)
    @rule(mark=mark, instead=flag)
    def add_a_twin(self, mark, instead):
        like = robots_marked(self.gym, mark)[0]
        twin = RobotEntry(id=f"twin{next(self.numbers)}", skill=like.trains, max_block_minutes=mark)
        self.edit(self.gym.changed(robots=(*self.gym.robots, twin)))
        if instead:
            self.edit(setup_edits.remove(self.gym, robots=[like.id]))

    @rule()
    def save(self):
        self.files.append(gym_file.dumps(self.gym))

    @rule(which=st.integers(0, 9))
    def reopen(self, which):
        self.document.open(gym_file.loads(self.files[which % len(self.files)], "").gym, "")

    @rule(back=flag, steps=st.integers(1, 4))
    def undo_or_redo(self, back, steps):
        self.agrees = False
        for _ in range(steps):
            (self.document.history.undo if back else self.document.history.redo)()
            QApplication.processEvents()

    @rule()
    def back_up_or_restore(self):
        backup = self.folder / "mine.sqlite3"
        if backup.exists():
            self.records._restore(backup)
        else:
            Database(self.folder).back_up(backup)

    @precondition(lambda self: self.gym.current_plan)
    @rule()
    def finish(self):
        gym, key = self.gym, finished_sessions.key_of(self.gym, DAY)
        self.records.write(
            lambda db: finished_sessions.finish(db, gym, key, finished_sessions.minutes_of(gym, gym.plan.blocks), DAY)
        )

    @rule()
    def new_session(self):
        like = CLINIC.changed(robots=(), patients=())
        self.document.open(
            self.records.read(lambda db: gyms.gym_of(db, like, self.record.values(), gyms.robots(db))), ""
        )

    @invariant()
    def no_plan_breaks_a_limit(self):
        QApplication.processEvents()
        self.document.refresh(afresh=False)  # as the window does each second
        if not self.gym.current_plan:
            result = solve(self.gym.problem)
            if result.has_plan:
                self.document.amend("Plan", self.gym.with_result(result))
        if self.gym.current_plan:
            for (person, limit), most in self.must_hold.items():
                assert used(self.gym, person, limit) <= most, (person, limit)
                self.seen[limit[0]] += 1


def test_no_current_plan_breaks_a_limit_that_was_set_and_not_lifted(qapp, tmp_path, monkeypatch):
    seen, folders = Counter(), (tmp_path / str(number) for number in count())
    run_state_machine_as_test(
        lambda: Clinic(next(folders), monkeypatch, seen),
        settings=settings(max_examples=EXAMPLES, phases=[Phase.generate], stateful_step_count=30),
    )
    assert seen.keys() == {"avoid", "skill", "max_minutes", "max_block_minutes", "kept", "lifted"}
