"""Taking a table into the records."""

import datetime
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import RobotEntry, Scale, SkillEntry
from rehabgym_gui.clinic.document.goals import UNCHOSEN, Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import curves, measurements, patients, stored_goals
from rehabgym_gui.clinic.records.store.measurements import Measurement
from rehabgym_gui.clinic.tables.matching.matching import LEFT_OUT, NEW
from rehabgym_gui.clinic.tables.matching.outlook import Outlook, Replacement, entry_in_words
from rehabgym_gui.clinic.tables.meaning import kinds
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from rehabgym_gui.clinic.tables.meaning.known import History, KnownSkill
from rehabgym_gui.clinic.tables.meaning.lines import Line, by_series
from rehabgym_gui.clinic.tables.meaning.people import Person
from rehabgym_gui.clinic.tables.meaning.reading import Reading
from solver.fitting import STEP_MINUTES

REPLACE, KEEP_OLD, KEEP_BOTH = "replace", "old", "both"
CORRECTIONS = {REPLACE: "Replace them with the table’s", KEEP_OLD: "Keep those on record", KEEP_BOTH: "Keep both"}


def known_skills(db: Connection) -> dict[str, KnownSkill]:
    query = """SELECT skill, coalesce((SELECT max(score) FROM assessments a WHERE a.skill = s.skill), 0)
               FROM (SELECT DISTINCT skill FROM skills) s"""
    highest, scales = dict(db.execute(query)), patients.scales(db)
    names = [*gyms.skills(db), *scales, *highest]
    return {skill: KnownSkill(scales.get(skill), highest.get(skill)) for skill in names}


def history(db: Connection, patient: str, skill: str) -> History:
    trained = (each for each in finished_sessions.training(db, patient) if each.skill.casefold() == skill.casefold())
    scores = patients.assessments(db, patient, skill).values()
    return History(
        [(datetime.date.fromisoformat(each.date), each.minutes) for each in trained],
        sorted((each.date, each.minutes) for each in scores if each.date),
    )


@dataclass
class RecordsImport:
    """Worked out without writing anything. `write` then does just what `outlook` shows."""

    who: Mapping[Person, str]
    """Each person's record, `NEW` or `LEFT_OUT`."""
    today: datetime.date
    goal_hours: float
    corrections: str
    """What to do where a visit is on record with other figures: one of `CORRECTIONS`."""
    outlook: Outlook = field(default_factory=Outlook)
    has_corrections: bool = False
    _scores: list[tuple[Person, Assessment]] = field(default_factory=list)
    _curves: list[tuple[Line, SkillEntry]] = field(default_factory=list)
    _dropped: dict[int, Assessment] = field(default_factory=dict)
    onsets: dict[Person, datetime.date] = field(default_factory=dict)
    """The dates of strokes that are new to the records."""
    _values: list[tuple[Line, Measurement]] = field(default_factory=list)
    _dropped_values: dict[int, tuple[Person, Measurement]] = field(default_factory=dict)

    def work_out(self, db: Connection, found: Reading) -> None:
        for line in (*found.lines, *found.measured):
            if (
                line.score is not None
                and (latest := max(line.date or self.today, line.onset or self.today)) > self.today
            ):
                raise InputError(f"row {line.row}: the date {latest} has not come yet.")
        for person in (person for person in found.people if person in found.onsets and self.who[person] != LEFT_OUT):
            on_record = patients.onset_of(db, self.who[person])
            if on_record != found.onsets[person]:
                self.onsets[person] = found.onsets[person]
                self.outlook.change_onset(person, on_record, found.onsets[person])
        for (person, _), series in by_series(found.measured).items():
            if self.who[person] != LEFT_OUT:
                self._take_values(db, series)
        fits = curves.Curves(db)
        for (person, skill), series in by_series(found.lines).items():
            if (record := self.who[person]) == LEFT_OUT:
                continue
            stored = {} if record == NEW else patients.assessments(db, record, skill)
            scored = [(line, self._assessment(db, line, fits)) for line in series if line.score is not None]
            taken = self._take_scores(scored, stored)
            for line in series:
                if (line.goal is not None or line.curve) and self._take_curve(db, line, fits):
                    taken.add(id(line))
                if id(line) in taken:
                    self.outlook.taken.append(line)

    def _assessment(self, db: Connection, line: Line, fits: curves.Curves) -> Assessment:
        """A score now is today's, at the minutes that are on record."""
        assert line.score is not None
        if line.minutes is not None:
            return Assessment("", line.skill, line.minutes, line.score, line.top, line.date)
        record, date = self.who[line.person], line.date or self.today
        since = sum(minutes for day, minutes in history(db, record, line.skill).training if day > date)
        return Assessment("", line.skill, max(0, fits.minutes(record, line.skill) - since), line.score, line.top, date)

    def _take_scores(self, scored: list[tuple[Line, Assessment]], stored: dict[int, Assessment]) -> set[int]:
        """Returns the ids of the lines that are taken."""
        on_record, in_table = set(map(_figures, stored.values())), {_figures(new) for _, new in scored}
        others = {number: old for number, old in stored.items() if _figures(old) not in in_table}
        taken, seen = set(), set()
        for line, new in scored:
            if _figures(new) in on_record or _figures(new) in seen:
                if line.goal is None:
                    self.outlook.skip(line, "it is on record already." if _figures(new) in on_record else "a repeat.")
                continue
            seen.add(_figures(new))
            rivals = {number: old for number, old in others.items() if _is_same_visit(old, new)}
            self.has_corrections |= bool(rivals)
            if rivals and self.corrections == KEEP_OLD:
                self.outlook.skip(line, "the score on record is kept.")
                continue
            if rivals and self.corrections != KEEP_BOTH:
                self._dropped |= rivals
                self.outlook.replaced += [Replacement(line, _in_words(old)) for old in rivals.values()]
            self._scores.append((line.person, new))
            taken.add(id(line))
        return taken

    def _take_values(self, db: Connection, series: list[Line]) -> None:
        """The same for one patient's values of a measure."""
        person, measure = series[0].person, series[0].measure
        assert measure
        on_record = measurements.of(db, self.who[person]).items()
        stored = next((values for each, values in on_record if each.label == measure.label), {})
        in_order = sorted(series, key=lambda line: (line.week or 0, 0 if line.date else line.minutes or 0))
        new = [(line, self._measurement(line)) for line in in_order]
        in_table, seen = {each for _, each in new}, set(stored.values())
        by_visit: dict[str, dict[int, Measurement]] = defaultdict(dict)
        for number, old in stored.items():
            if old not in in_table:
                by_visit[old.when][number] = old
        for line, measured in new:
            rivals = by_visit[measured.when] if measured not in seen else {}
            self.has_corrections |= bool(rivals)
            if measured in seen or (rivals and self.corrections == KEEP_OLD):
                self.outlook.skip(line, "the value on record is kept." if rivals else "it is on record already.")
                continue
            for number, old in rivals.items() if self.corrections != KEEP_BOTH else ():
                self._dropped_values[number] = person, old
                self.outlook.replaced.append(Replacement(line, measure.shown(old.value)))
            seen.add(measured)
            self._values.append((line, measured))
            self.outlook.taken.append(line)

    def _measurement(self, line: Line) -> Measurement:
        """A value whose table says nothing of its visit is today's."""
        assert line.score is not None
        week = "" if line.week is None else f"week {line.week:g}"
        visit = line.visit or week or ("" if line.minutes is None else f"after {line.minutes:g} min")
        return (
            Measurement(line.score, None, visit)
            if visit and not line.date
            else Measurement(line.score, line.date or self.today)
        )

    def _take_curve(self, db: Connection, line: Line, fits: curves.Curves) -> bool:
        record = self.who[line.person]
        old = None if record == NEW else stored_goals.entries(db, record, fits).get(line.skill)
        if old is None and line.score is None and not line.curve:
            self.outlook.skip(line, "a goal needs a score now, and there is none.")
            return False
        scoring = Scoring(line.scale or UNCHOSEN, STEP_MINUTES)
        entry = kinds.entry_of(line, old, scoring, self.goal_hours)
        self._curves.append((line, entry))
        if old and old.curve != entry.curve:
            self.outlook.replaced.append(Replacement(line, entry_in_words(old, scoring)))
        return True

    def write(self, db: Connection) -> None:
        self._write_skills(db)
        people = dict.fromkeys([*(line.person for line in self.outlook.taken), *self.onsets])
        records = {person: _record(db, person, self.who[person]) for person in people}
        for person, onset in self.onsets.items():
            patients.set_onset(db, records[person], onset)
        for number, old in self._dropped.items():
            if patients.assessments(db, old.patient, old.skill).get(number) == old:
                patients.delete_assessment(db, number)
        for person, new in self._scores:
            score = Assessment(records[person], new.skill, new.minutes, new.score, new.scale_max, new.date)
            patients.add_score(db, score)
        for line, entry in self._curves:
            stored_goals.keep(db, records[line.person], line.skill, entry)
        for number, (person, value) in self._dropped_values.items():
            if any(values.get(number) == value for values in measurements.of(db, records[person]).values()):
                measurements.delete(db, number)
        for line, value in self._values:
            assert line.measure
            measurements.add(db, records[line.person], line.measure, value)

    def _write_skills(self, db: Connection) -> None:
        """With a stand-in robot where none trains a skill that gets a curve."""
        trained, on_record = gyms.skills(db), patients.scales(db)
        lacking = dict.fromkeys(line.skill for line, _ in self._curves if line.skill not in trained)
        robots = tuple(RobotEntry(id=skill, name=skill, skill=skill) for skill in lacking)
        gyms.store_robots(db, Gym.new().changed(robots=robots), replace=False)
        scales: dict[str, Scale] = {line.skill: line.scale for line in self.outlook.taken if line.scale}
        new = {skill: scale for skill, scale in scales.items() if scale != on_record.get(skill)}
        gyms.store_robots(db, Gym.new().changed(scales=new), replace=True)


def _record(db: Connection, person: Person, record: str) -> str:
    """Someone who has no id on record gets the table's."""
    record = patients.add(db, person.name) if record == NEW else record
    if (who := patients.details(db, record)) is None:
        raise InputError(f"{person.label} has been deleted from the records meanwhile.")
    if person.identifier and not who.identifier:
        patients.describe(db, record, who.name, person.identifier, who.side)
    return record


def _figures(score: Assessment) -> tuple[datetime.date | None, float, float]:
    return score.date, score.minutes, score.score


def _is_same_visit(old: Assessment, new: Assessment) -> bool:
    """By its date, or without one by its minutes. The same score at the same minutes has had its date corrected."""
    if old.date and new.date:
        return old.date == new.date or (old.minutes, old.score) == (new.minutes, new.score)
    return old.minutes == new.minutes


def _in_words(score: Assessment) -> str:
    when = f" on {score.date}" if score.date else ""
    return f"{score.score:.4g} of {score.scale_max:g}{when}, after {score.minutes:g} min"
