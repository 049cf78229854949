"""What importing a table would do to the open gym or the records, worked out in the light of both."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.identity import NEW, Match, Matcher
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import importing as into_gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.importing import importing
from rehabgym_gui.clinic.records.importing.importing import RecordsImport
from rehabgym_gui.clinic.records.store import measurements, patients, skill_names
from rehabgym_gui.clinic.records.sync import refresh
from rehabgym_gui.clinic.tables.columns.table import Table, at
from rehabgym_gui.clinic.tables.matching.matching import LEFT_OUT, match_all
from rehabgym_gui.clinic.tables.matching.outlook import Outlook
from rehabgym_gui.clinic.tables.meaning import reading
from rehabgym_gui.clinic.tables.meaning.known import History, Known, KnownSkill
from rehabgym_gui.clinic.tables.meaning.people import Person
from rehabgym_gui.clinic.tables.meaning.reading import Reading

_ON_RECORD = "record:"
"""Begins the key of a candidate who is on record, and not yet in the gym."""


@dataclass(frozen=True)
class Answers:
    """What the user has decided, besides how the table is read."""

    today: datetime.date
    who: Mapping[Person, str] = field(default_factory=dict)
    corrections: str = ""


@dataclass(frozen=True)
class Proposal:
    reading: Reading
    matches: dict[Person, Match]
    outlook: Outlook
    """Leaves out those of whom the user has yet to say who they are."""
    result: Gym | RecordsImport

    @property
    def new_onsets(self) -> int:
        """How many dates of a stroke the records would gain. A table may bring nothing else that is new."""
        return len(self.result.onsets) if isinstance(self.result, RecordsImport) else 0

    @property
    def undecided(self) -> list[Person]:
        return [person for person, match in self.matches.items() if match.chosen is None]


def known_to(db: Connection | None, gym: Gym, *, records_first: bool, who: Mapping[Person, str]) -> Known:
    """The skills of where the table is going. The other place gives a scale where that has none."""
    in_gym = into_gym.known_skills(gym)
    if db is None:
        return Known(in_gym, has_usual_skills=True)
    on_record, matcher = importing.known_skills(db), Matcher(patients.everyone(db))
    own, other = (on_record, in_gym) if records_first else (in_gym, on_record)
    skills, spelt = dict(own), {name.casefold(): name for name in own}
    for spelling, skill in other.items():
        name = spelt.get(spelling.casefold(), spelling)
        here = own.get(name, KnownSkill())
        is_only_a_guess = not records_first and here.highest is None and skill.scale is not None
        if here == KnownSkill() or is_only_a_guess:
            skills[name] = KnownSkill(skill.scale, skill.highest if skill.scale else None)

    def history(person: Person, skill: str) -> History:
        record = who.get(person) or matcher.match(*person).chosen
        return History() if record in (None, NEW, LEFT_OUT) else importing.history(db, str(record), skill)

    return Known(skills, skill_names.present(db), history, has_usual_skills=True, own_measures=measurements.in_use(db))


def for_records(db: Connection, table: Table, gym: Gym, answers: Answers) -> Proposal:
    found = reading.with_minutes(table, known_to(db, gym, records_first=True, who=answers.who))
    matches = match_all(Matcher(patients.everyone(db)), found.people, answers.who)
    who = {person: match.chosen or LEFT_OUT for person, match in matches.items()}
    result = RecordsImport(who, answers.today, gym.goal_hours, answers.corrections)
    with at(table.path):
        result.work_out(db, found)
    return Proposal(found, matches, result.outlook, result)


def for_gym(db: Connection | None, table: Table, gym: Gym, answers: Answers) -> Proposal:
    """Someone who is on record joins the gym from there, with their limits."""
    found = reading.for_gym(table, known_to(db, gym, records_first=False, who={}))
    linked = {patient.record for patient in gym.patients}
    absent = [each for each in patients.everyone(db) if each.key not in linked] if db else []
    in_gym = Matcher(into_gym.candidates(gym))
    on_record = Matcher(each._replace(key=_ON_RECORD + each.key, is_absent=True) for each in absent)
    strangers = [person for person in found.people if not in_gym.match(*person).candidates]
    matches = match_all(in_gym, found.people, answers.who) | match_all(on_record, strangers, answers.who)
    with at(table.path):
        chosen = {person: match.chosen for person, match in matches.items() if match.chosen not in (None, LEFT_OUT)}
        lines = [line for line in found.lines if line.person in chosen]
        can_start = {line.person for line in lines if line.score is not None or line.curve}
        ids, unscored = {}, []
        for person, key in chosen.items():
            if key == NEW and person not in can_start:
                unscored += [line for line in lines if line.person == person]
            else:
                gym, ids[person] = _with_person(
                    db, gym, person, str(key), has_namesake=bool(matches[person].candidates)
                )
        gym = into_gym.with_scales(gym, {line.skill: line.scale for line in lines})
        gym, outlook = into_gym.with_lines(gym, [line for line in lines if line.person in ids], ids, answers.today)
    for line in unscored:
        outlook.skip(line, "a goal needs a score now, and there is none.")
    return Proposal(found, matches, outlook, gym)


def _with_person(db: Connection | None, gym: Gym, person: Person, key: str, *, has_namesake: bool) -> tuple[Gym, str]:
    """Returns their id in the gym."""
    if key == NEW:
        is_known_name = has_namesake or (db is not None and bool(patients.namesakes(db, *person)))
        record = patients.someone_new() if is_known_name else ""
        gym = setup_edits.append_patient(gym, PatientEntry.checked(id=NEW, name=person.name, record=record, skills={}))
        key = gym.patients[-1].id
    elif db and key not in gym.patient:
        gym = gyms.with_patients(db, gym, [key.removeprefix(_ON_RECORD)])
        key = gym.patients[-1].id
    if person.identifier and not gym.patient[key].identifier:
        gym = setup_edits.change_patient(gym, key, identifier=person.identifier)
    return gym, key


def as_before(db: Connection, now: Gym, before: Gym, after: Gym) -> Gym:
    """The open gym, once an import that took it from `before` to `after` is undone. Later edits stay."""
    unedited = refresh.up_to_date(db, after)
    if now == unedited:
        return before
    if (now.step_minutes, now.scales, now.robots) != (unedited.step_minutes, unedited.scales, unedited.robots):
        return now
    entries = (before.patient[each.id] if each == unedited.patient.get(each.id) else each for each in now.patients)
    return now.changed(patients=tuple(entries))
