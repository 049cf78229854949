"""Brings a session up to date from the owners in `document.owners`. It is the only recipe for that."""

import datetime
from contextlib import suppress
from sqlite3 import Connection
from typing import Any

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.owners import MEMBER, ROBOT_USED, SCALE, Setting
from rehabgym_gui.clinic.edits import setup_edits, start_time, weekly_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.clinic.records.store import robot_settings
from rehabgym_gui.clinic.records.sync import booking, day_settings, gate, preferring
from solver import check

_PASSES = 2
"""The second pass gives a patient who has just joined what the group keeps for them."""


def up_to_date(db: Connection, gym: Gym, *, follows: bool = False, keep_plan: bool = False) -> Gym:
    """The gym as its owners now have it. It writes nothing, and a second call changes nothing more.

    Every gym is held to its patients' records, to the therapist's preferences, and to others' bookings.
    One that `follows` is a stored session: until it starts, it also takes
    each setting that is not marked as made for its day. With `keep_plan`, new curves alone do not outdate its plan.
    """
    followed = _with_the_records(db, gym, follows=follows, keep_plan=keep_plan)
    return booking.around_others(db, preferring.with_preferences(db, followed))


def _with_the_records(db: Connection, gym: Gym, *, follows: bool, keep_plan: bool) -> Gym:
    follows = follows and gym.progress is None
    linked = gate.linked(db, gym)
    followed = _following(db, day_settings.marked(db, gym, linked)) if follows else linked
    new = _with_first_times(db, gate.with_limits(db, gate.with_skills(db, followed, follows=follows)))
    new = _with_robot_settings(db, new)
    if new.current_plan or not gym.current_plan or not _plan_may_stay(linked, followed, new, keep_plan):
        return new
    plan = linked.plan
    assert plan
    blocks = [block for block in plan.blocks if block.patient in new.patient]
    share = plan.share if len(new.patients) == len(gym.patients) else None
    return new if check(new.problem, blocks, share=share) else new.with_plan(blocks, share=share)


def current(db: Connection, key: str, today: datetime.date, *, keep_plan: bool = False) -> Gym:
    """A stored session as it stands now. One that is finished, or whose day is past, no longer follows."""
    gym = stored_sessions.load(db, key)
    follows = stored_sessions.is_prepared(db, gym, today)
    gym = up_to_date(db, gym, follows=follows, keep_plan=keep_plan)
    return weekly_edits.staying_put(gym) if follows and weekly_edits.is_reviewed(gym) else gym


def save(db: Connection, key: str, today: datetime.date, *, keep_plan: bool = False) -> Gym:
    """Bring a stored session up to date, and save the result whole."""
    gym = current(db, key, today, keep_plan=keep_plan)
    if gym != stored_sessions.load(db, key):
        stored_sessions.save(db, gym)
    return gym


def move(db: Connection, key: str, date: datetime.date, today: datetime.date) -> Gym:
    """Hold a prepared session on this day. It keeps its patients, though some may not usually come on that weekday."""
    gym = current(db, key, today)
    if date != gym.date:
        moved = gym.changed(date=date)
        apart = day_settings.differences(db, moved).keys() - day_settings.differences(db, gym).keys()
        stored_sessions.save(db, day_settings.with_marks(moved, day_settings.marks(gym) | apart))
    return save(db, key, today)


def save_prepared(db: Connection, today: datetime.date, *, group: str = "", patient: str = "") -> None:
    """Save a group's or a patient's coming sessions anew, since the lists of sessions show their times and members."""
    for session in stored_sessions.current(db, today):
        if session.is_prepared(today) and ((group and session.group == group) or patient in session.patients):
            save(db, session.key, today, keep_plan=True)


def _with_first_times(db: Connection, gym: Gym) -> Gym:
    unused = {each.id: gyms.unused_robots(db, each.record, gym) if each.is_linked else () for each in gym.patients}
    if all(each.first_time == unused[each.id] for each in gym.patients):
        return gym
    return gym.changed(patients=tuple(each.changed(first_time=unused[each.id]) for each in gym.patients))


def _with_robot_settings(db: Connection, gym: Gym) -> Gym:
    last = {each.id: robot_settings.for_entry(db, each, gym) for each in gym.patients}
    if all(each.robot_settings == last[each.id] for each in gym.patients):
        return gym
    return gym.changed(patients=tuple(each.changed(robot_settings=last[each.id]) for each in gym.patients))


def _following(db: Connection, gym: Gym) -> Gym:
    gym = _each_patient_once(gym)
    for _ in range(_PASSES):
        marks = day_settings.marks(gym)
        due = {setting: value for setting, value in day_settings.differences(db, gym).items() if setting not in marks}
        if not due:
            break
        for setting, value in due.items():
            with suppress(InputError):  # such as pins that fall between the group's new steps
                gym = _with_setting(db, gym, setting, value)
        gym = setup_edits.with_share_in_step(gym)
    return gym


def _each_patient_once(gym: Gym) -> Gym:
    """Two rows are one patient once their records are merged. The first stays, with the stricter of each limit."""
    first: dict[str, str] = {}
    for patient in (each for each in gym.patients if each.is_linked):
        if (kept := gym.patient[first.setdefault(patient.record, patient.id)]).id != patient.id:
            joined = kept.changed(today_only=tuple({*kept.today_only, *patient.today_only}))
            joined = limits.applied(joined, limits.strictest(limits.of(kept), limits.of(patient)))
            gym = setup_edits.remove(setup_edits.replace_patient(gym, joined), patients=[patient.id])
    return gym


def _with_setting(db: Connection, gym: Gym, setting: Setting, value: Any) -> Gym:
    if setting.topic == SCALE.key:
        return setup_edits.set_scale(gym, setting.skill, value)
    if not setting.who:
        return _with_rule(gym, setting.topic, value)
    patients = [each for each in gym.patients if each.record == setting.who]
    robots = [each.id for each in gym.robots if each.record == setting.who]
    if value is False:
        return setup_edits.remove(gym, patients=[each.id for each in patients], robots=robots)
    if setting.topic == MEMBER.key:
        return gyms.with_patients(db, gym, [setting.who])
    if setting.topic == ROBOT_USED.key:
        robot = gyms.robots(db)[setting.who].changed(id=setup_edits.unused("r", gym.robot))
        return gym.changed(robots=(*gym.robots, robot))
    for each in patients:
        skills = {setting.skill: each.all_skills[setting.skill].changed(**value)} if setting.skill else None
        gym = setup_edits.replace_patient(gym, each.with_entries(skills) if skills else each.changed(**value))
    for each_robot in robots:
        gym = setup_edits.change_robot(gym, each_robot, **value)
    return gym


def _with_rule(gym: Gym, topic: str, fields: dict[str, Any]) -> Gym:
    if topic == "step_minutes":
        return setup_edits.set_step(gym, **fields)
    if topic == "start":
        return start_time.moved(gym, **fields)
    if topic == "steps":
        return setup_edits.set_length(gym, **fields)
    return setup_edits.with_share_in_step(gym.changed(**fields))


def _plan_may_stay(before: Gym, followed: Gym, new: Gym, keep_plan: bool) -> bool:
    """Whether a plan that still keeps the rules stays in use, without its proof.

    A week's day may be on the patients' slips, so it outlasts new curves. It is planned again after a change that may
    free time, unless it has been reviewed.
    """
    if followed.step_minutes != before.step_minutes or not new.patient.keys() <= before.patient.keys():
        return False
    is_same_day = before.question in (followed.question, followed.changed(days=before.days, plan=None).question)
    if new.by_hand or (is_same_day and (keep_plan or _worth(new) == _worth(before))):
        return True
    if not weekly_edits.belongs_to_a_week(new):
        return False
    left = setup_edits.remove(before, patients=before.patient.keys() - new.patient.keys())
    has_only_lost_patients = followed.question == left.question
    return is_same_day or weekly_edits.is_reviewed(new) or (has_only_lost_patients and not weekly_edits.is_short(new))


def _worth(gym: Gym) -> list[object]:
    return [(each.tires_after_minutes, {name: own.curve for name, own in each.skills.items()}) for each in gym.patients]
