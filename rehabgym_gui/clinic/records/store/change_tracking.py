"""Adds to the history what a transaction did to patients' limits, prescriptions, scores and minutes.

Triggers see every write, so no command can leave one out. Only the net change of a transaction is kept.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.records.store import history, measurements, patients, recorded_limits, skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.reports import limit_words, words

ORDERS = ("Limit", "Precaution", "Prescription", "Least minutes", "Minutes a week", "Training alone")
"""How the entries begin that are about what a patient may or must train."""


class _Fact(NamedTuple):
    what: str
    """Its name in the history, where `{skill}` stands for the skill."""
    skill: str = ""
    about: tuple[str, ...] = ()
    """Tells it from others of that name."""


_Facts = dict[_Fact, str]
"""Each value in words. What is not set is left out."""


def _limits(db: Connection, patient: str) -> _Facts:
    own = recorded_limits.of(db, patient)
    robots = ClinicRobots(db).ever if any(key.kind == limits.AVOID for key in own) else {}
    names = {key: robot.label for key, robot in robots.items()}
    found = {}
    for key, value in own.items():
        if key.kind in limits.ABOUT_A_SKILL:
            phrase = limit_words.phrase(key._replace(about="this skill"), value, names)
            found[_Fact("Limit, {skill}", key.about, (key.kind,))] = phrase
        elif value != limits.NO_BREAK:
            what = "Precaution" if key.kind == limits.PRECAUTION else "Limit"
            found[_Fact(what, about=key)] = limit_words.phrase(key, value, names)
    return found


def _prescription(db: Connection, patient: str) -> _Facts:
    entry = recorded_limits.bare_entry(db, patient)
    found = {
        _Fact("Least minutes in a session"): f"{entry.min_minutes:g}" if entry.min_minutes else "",
        _Fact("Priority"): f"{entry.priority:g}",
    }
    query = "SELECT skill, prescribed, min_minutes, week_minutes, trains_alone FROM skills WHERE patient = ?"
    for skill, prescribed, least, weekly, alone in db.execute(query, (patient,)):
        found |= {
            _Fact("Prescription, {skill}", skill): {None: "", 0: "not prescribed", 1: "prescribed"}[prescribed],
            _Fact("Least minutes in a session, {skill}", skill): f"{least:g}" if least else "",
            _Fact("Minutes a week, {skill}", skill): f"{weekly:g}" if weekly else "",
            _Fact("Training alone, {skill}", skill): "allowed" if alone else "",
        }
    return found


def _scores(db: Connection, patient: str) -> _Facts:
    found = defaultdict(list)
    query = "SELECT skill, date, score, scale_max FROM assessments WHERE patient = ? ORDER BY score"
    for skill, date, score, top in db.execute(query, (patient,)):
        found[_Fact("Score, {skill}" + f", {date}" * bool(date), skill)].append(f"{score:g} of {top:g}")
    return {fact: f"{len(each)} scores: " * (len(each) > 1) + words.listing(each) for fact, each in found.items()}


def _measures(db: Connection, patient: str) -> _Facts:
    found = defaultdict(list)
    for measure, values in measurements.of(db, patient).items():
        for each in values.values():
            found[_Fact(", ".join(filter(None, ("Measure", measure.label, each.when))))].append(f"{each.value:g}")
    return {fact: ", ".join(values) for fact, values in found.items()}


def _minutes(db: Connection, patient: str) -> _Facts:
    query = """SELECT s.id, s.date, skill, robot, robot_name, minutes FROM training JOIN sessions s ON number = session
               WHERE patient = ?"""
    return {
        _Fact(f"Minutes, {{skill}}, {date}", skill, (session, robot)): f"{minutes:g}" + f" on {name}" * bool(name)
        for session, date, skill, robot, name, minutes in db.execute(query, (patient,))
    }


def _limits_and_prescription(db: Connection, patient: str) -> _Facts:
    return _limits(db, patient) | _prescription(db, patient)


_READERS: dict[str, Callable[[Connection, str], _Facts]] = {
    "skills": _limits_and_prescription,
    "assessments": _scores,
    "measurements": _measures,
    "training": _minutes,
}
"""By the table whose rows they put into words."""


def _triggers() -> Iterator[tuple[str, str]]:
    """Each event, with the statement that names the patients whom it is about to change."""
    for table in _READERS:
        old, new = (f"about_to_change('{table}', {row}.patient)" for row in ("old", "new"))
        yield f"INSERT ON {table}", f"SELECT {new}"
        yield f"UPDATE ON {table}", f"SELECT {old}, {new}"
        yield f"DELETE ON {table}", f"SELECT {old}"
    for event in ("UPDATE", "DELETE"):
        yield f"{event} ON patients", "SELECT about_to_change('skills', old.id)"
        yield (
            f"{event} ON sessions",
            "SELECT about_to_change('training', patient) FROM training WHERE session = old.number",
        )


@contextmanager
def tracked(db: Connection, who: str) -> Iterator[None]:
    """The triggers last as long as the connection, so it must not be used for another transaction."""
    before: dict[tuple[str, str], _Facts] = {}

    def about_to_change(table: str, patient: str) -> None:
        if (table, patient) not in before:
            before[table, patient] = _READERS[table](db, patient) if patients.is_on_record(db, patient) else {}

    db.create_function("about_to_change", 2, about_to_change)
    for number, (event, statement) in enumerate(_triggers()):
        db.execute(f"CREATE TEMP TRIGGER track_{number} BEFORE {event} BEGIN {statement}; END")
    yield
    renamed = skill_names.present(db) if before else {}
    gone = set()
    for (table, patient), old in before.items():
        record = patients.linked_record(db, patient)
        if record is None:
            gone.add(patient)
        elif record == patient:
            new = _READERS[table](db, patient)
            for fact, was, now in _differences(old, new, renamed):
                history.add(db, who, fact.what.replace("{skill}", fact.skill), patient, was, now)
        elif table == "skills":
            history.add(db, who, "Merged two records", record)
    if gone:
        history.erase(db, gone)


def _differences(old: _Facts, new: _Facts, renamed: dict[str, str]) -> Iterator[tuple[_Fact, str, str]]:
    """A skill's new name changes nothing about a patient."""
    old = {fact._replace(skill=renamed.get(fact.skill, fact.skill)): value for fact, value in old.items()}
    new = {fact._replace(skill=renamed.get(fact.skill, fact.skill)): value for fact, value in new.items()}
    for fact in old | new:
        if old.get(fact, "") != new.get(fact, ""):
            yield fact, old.get(fact, ""), new.get(fact, "")
