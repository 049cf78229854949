"""From the records to a self-contained gym, and back."""

from collections.abc import Iterable
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS, MAX_ROBOTS, PatientEntry, RobotEntry, Scale
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.store import (
    clinic_robots,
    curves,
    patients,
    prescriptions,
    recorded_limits,
    skill_names,
    skill_writes,
    stored_goals,
)
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from solver.fitting import STEP_MINUTES

LIMITS = {limits.AVOID, *limits.FIELDS, *patients.PREFERENCES}


def robots(db: Connection) -> dict[str, RobotEntry]:
    """By id, which is also each one's `record`."""
    return clinic_robots.robots(db)


def skills(db: Connection) -> list[str]:
    """The skills that the clinic's robots train."""
    return list(dict.fromkeys(skill for robot in robots(db).values() for skill in robot.trained_skills))


def patient_entry(db: Connection, patient: str, gym: Gym, known: curves.Curves | None = None) -> PatientEntry:
    """A patient as they stand today, for this gym's robots and step length."""
    entry, spelt = recorded_limits.bare_entry(db, patient), {skill.casefold(): skill for skill in gym.skills}
    stored = stored_goals.entries(db, patient, known or curves.Curves(db))
    names = {skill: spelt.get(skill.casefold(), skill) for skill in stored}
    trained = [names[skill] for skill, is_prescribed in prescriptions.of(db, patient).items() if is_prescribed]
    seen = tuple(lifting.id for lifting in recorded_limits.liftings(db, patient))
    entry = entry.changed(skills={names[skill]: each for skill, each in stored.items()}, liftings_seen=seen)
    entry = entry.with_prescription(trained).changed(first_time=unused_robots(db, patient, gym))
    here = recorded_limits.in_gym(recorded_limits.of(db, patient), ClinicRobots(db), gym, entry.all_skills)
    return setup_edits.rescaled(limits.applied(entry, here), gym.step_minutes / STEP_MINUTES)


def unused_robots(db: Connection, patient: str, gym: Gym) -> tuple[str, ...]:
    """The gym's robots that a patient never trained on before this session.

    Schema 1 recorded no robot, so its training counts for every robot of that skill.
    """
    query = """SELECT DISTINCT robot, skill FROM training
               WHERE patient = ? AND session IS NOT (SELECT number FROM sessions WHERE id = ?)"""
    used = db.execute(query, (patient, gym.session)).fetchall()
    return tuple(
        each.id
        for each in gym.robots
        if not any(robot == each.record if robot else skill in each.trained_skills for robot, skill in used)
    )


def gym_of(db: Connection, like: Gym, who: Iterable[str], what: Iterable[str]) -> Gym:
    """A gym of these patients and robots, with the times and rules of `like`."""
    known, chosen, machines, in_use = curves.Curves(db), list(who), list(what), robots(db)
    if len(chosen) > MAX_PATIENTS or len(machines) > MAX_ROBOTS:
        raise InputError(f"A session has at most {MAX_PATIENTS} patients and {MAX_ROBOTS} robots.")
    gym = like.changed(
        robots=tuple(in_use[key].changed(id=f"r{n}") for n, key in enumerate(machines, 1)), scales=patients.scales(db)
    )
    entries = (patient_entry(db, key, gym, known).changed(id=f"p{n}") for n, key in enumerate(chosen, 1))
    return gym.changed(patients=tuple(entries), session=patients.new_id())


def with_the_clinics_robots(db: Connection) -> Gym:
    """A new gym that has no patients yet."""
    return gym_of(db, Gym.new(), (), robots(db)).changed(session="")


def with_recorded_scales(db: Connection, gym: Gym) -> Gym:
    """A skill that has no scores in the gym yet takes its scale from the records."""
    scored = {skill for patient in gym.patients for skill in patient.all_skills}
    scales = {skill: scale for skill, scale in patients.scales(db).items() if skill not in scored}
    return gym.changed(scales=gym.scales | scales)


def with_patients(db: Connection, gym: Gym, who: Iterable[str]) -> Gym:
    gym, known = with_recorded_scales(db, gym), curves.Curves(db)
    for patient in who:
        gym = setup_edits.append_patient(gym, patient_entry(db, patient, gym, known))
    return gym


def linked(gym: Gym, records: dict[str, str]) -> Gym:
    """The gym, once its patients have been stored under these records."""
    return gym.changed(patients=tuple(each.changed(record=records.get(each.id, each.record)) for each in gym.patients))


def store_robots(db: Connection, gym: Gym, *, replace: bool) -> dict[str, str]:
    """Add the gym's robots, and with `replace` update those on record. Returns their records by their ids."""
    before = ClinicRobots(db)
    records = recorded_limits.add_robots(db, gym.robots)
    if len(robots(db)) > MAX_ROBOTS:
        raise InputError(f"The records hold at most {MAX_ROBOTS} robots. Remove some on the Patients screen first.")
    for robot in gym.robots if replace else ():
        _update_robot(db, records[robot.id], robot, before)
    store_scales(db, gym.scales, replace=replace)
    return records


def _update_robot(db: Connection, key: str, robot: RobotEntry, before: ClinicRobots) -> None:
    clinic_robots.put(db, key, robot)
    if key in before.in_use and not set(robot.trained_skills) <= set(before.in_use[key].trained_skills):
        recorded_limits.avoid_like_its_twins(db, key, robot, before)


def store_scales(db: Connection, scales: dict[str, Scale], *, replace: bool) -> None:
    on_record = patients.scales(db)
    for skill, scale in scales.items():
        if skill not in on_record or (replace and scale != on_record[skill]):
            stored_goals.carry_to_scale(db, skill, scale)
            query = "INSERT INTO scales VALUES (?, ?) ON CONFLICT (skill) DO UPDATE SET entry = excluded.entry"
            db.execute(query, (skill, scale.model_dump_json(exclude_defaults=True)))


def set_robots(db: Connection, gym: Gym) -> None:
    """The clinic's robots become exactly the gym's. A skill that has only been renamed keeps all that it has."""
    for old, new in _renamed_skills(robots(db), gym).items():
        if skill_names.can_rename(db, old, new):
            skill_names.rename(db, old, new)
    before = ClinicRobots(db)
    kept = {robot.record: robot for robot in gym.robots if robot.record in before.in_use}
    for key, robot in before.in_use.items():
        if key in kept:
            _update_robot(db, key, kept[key], before)
        else:
            clinic_robots.retire(db, robot)
    recorded_limits.add_robots(db, [robot for robot in gym.robots if robot.record not in kept])
    store_scales(db, {skill: scale for skill, scale in gym.scales.items() if skill in gym.skills}, replace=False)


def _renamed_skills(in_use: dict[str, RobotEntry], gym: Gym) -> dict[str, str]:
    """The skills that no robot trains any longer, because all their robots now train one other."""
    successors: dict[str, set[str]] = {}
    for robot in gym.robots:
        if robot.record in in_use:
            had, has = set(in_use[robot.record].trained_skills), set(robot.trained_skills)
            for skill in had - has:
                successors.setdefault(skill, set()).update(has - had if len(had - has) == 1 else ())
    return {old: new.pop() for old, new in successors.items() if old not in gym.skills and len(new) == 1}


def store(db: Connection, gym: Gym, *, replace: bool = False) -> dict[str, str]:
    """Add the patients, robots, scores and limits that the records lack. Returns the records by the gym's ids.

    Only with `replace` do the curves, doses and prescriptions on record give way to the gym's. A limit never does.
    """
    store_robots(db, gym, replace=replace)
    found = {entry.id: patients.record_of(db, entry) for entry in gym.patients}
    records: dict[str, str] = {}
    for entry in gym.patients:
        if found[entry.id] in records.values() and not patients.linked_record(db, entry.record):
            raise InputError(
                f"Two patients in this gym would share the record of {entry.plain_name}."
                " Say who is who in Setup, in the Record column."
            )
        records[entry.id] = record = found[entry.id] or patients.add(db, entry.plain_name, entry.record)
        if replace or not found[entry.id]:
            patients.describe(db, record, entry.plain_name, entry.identifier, entry.side)
            patients.set_preferences(db, record, entry)
        if entry.onset and (replace or not patients.onset_of(db, record)):
            patients.set_onset(db, record, entry.onset)
        skill_writes.store(db, record, gym, entry, replace=replace)
        recorded_limits.tighten_from_gym(db, record, gym, entry)
    return records


def store_edited(db: Connection, before: Gym, after: Gym) -> None:
    """Save a record that was edited as a gym of one patient.

    Only what was edited is written, so that a limit which another window has set meanwhile stays.
    """
    old, new = before.patients[0], after.patients[0]
    recorded_limits.bare_entry(db, old.record)  # refuses a patient who has been deleted meanwhile
    store_scales(
        db, {skill: scale for skill, scale in after.scales.items() if scale != before.scales.get(skill)}, replace=True
    )
    patients.describe(db, old.record, new.plain_name, new.identifier, new.side)
    if new.onset != old.onset:
        patients.set_onset(db, old.record, new.onset)
    patients.set_preferences(db, old.record, new)
    skill_writes.store_edit(db, before, after, new)
    for skill, entry in new.all_skills.items():
        if entry.min_minutes != (old.all_skills[skill].min_minutes if skill in old.all_skills else 0):
            prescriptions.set_minimum(db, old.record, skill, entry.min_minutes)
    old_limits, new_limits = limits.of(old), limits.of(new)
    for key in old_limits | new_limits:
        if old_limits.get(key) != new_limits.get(key):
            recorded_limits.set_from_gym(db, old.record, after, key, new_limits.get(key))


def remember_avoid(db: Connection, gym: Gym, patient: str, robot: str) -> None:
    """From now on the patient avoids this robot."""
    only = setup_edits.remove(gym, patients=set(gym.patient) - {patient})
    record = store(db, only, replace=False)[patient]
    recorded_limits.set_from_gym(db, record, gym, limits.Key(limits.AVOID, robot), 1)
