"""Treatment notes and progress reports. They hold only what was done and measured, and nothing predicted."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.reports import measure_parts, note_text
from rehabgym_gui.clinic.records.reports.note_text import NoteText
from rehabgym_gui.clinic.records.sessions import discharge, finished_sessions, session_notes, stored_sessions
from rehabgym_gui.clinic.records.store import history, patients
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.papers import Heading, Paper, Part, ScoreChart, Signature, Table
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment

_UNDATED = "No date"


@dataclass(frozen=True)
class Period:
    """Both days count. None leaves that end open."""

    first: datetime.date | None = None
    last: datetime.date | None = None

    def __post_init__(self) -> None:
        if self.first and self.last and self.first > self.last:
            raise InputError(f"The period ends on {self.last}, before it starts on {self.first}.")

    def holds(self, date: datetime.date | None) -> bool:
        """What has no date belongs only to the whole course."""
        if date is None:
            return self.first is None and self.last is None
        return (self.first or date) <= date <= (self.last or date)

    def __str__(self) -> str:
        if self.first and self.last:
            return str(self.first) if self.first == self.last else f"{self.first} to {self.last}"
        return f"from {self.first}" if self.first else f"up to {self.last}" if self.last else "the whole course"


class _Visit(NamedTuple):
    """A patient's part in one session."""

    heading: str
    """It tells two sessions in a day apart."""
    session: str
    date: datetime.date
    rows: list[finished_sessions.Training]
    notes: Sequence[session_notes.Kept | None]
    """None stands for a note that was never kept."""

    @property
    def minutes(self) -> list[float]:
        return sorted(row.minutes for row in self.rows)


def _visits(db: Connection, patient: str, period: Period, only: str = "") -> list[_Visit]:
    """The earliest first. A session without training counts if its note has something to say."""
    trained, noted = defaultdict(list), defaultdict(list)
    for row in finished_sessions.training(db, patient):
        trained[row.session].append(row)
    for kept in session_notes.of(db, patient, only):
        if kept.session in trained or session_notes.has_something_to_say(kept):
            noted[kept.session].append(kept)
    visits = []
    for key in (each for each in trained | noted if only in ("", each)):
        rows, kept_notes = trained.get(key, []), noted.get(key, [])
        if period.holds(date := datetime.date.fromisoformat((rows or kept_notes)[0].date)):
            visits.append(_Visit(_heading(db, patient, key, date), key, date, rows, kept_notes or [None]))
    return sorted(visits, key=lambda visit: visit.heading)


def _heading(db: Connection, patient: str, session: str, date: datetime.date) -> str:
    start, group = db.execute("SELECT start, group_name FROM agenda WHERE id = ?", (session,)).fetchone() or ("", "")
    return ", ".join(filter(None, (str(date), stored_sessions.times_of(db, session, patient) or start[:5], group)))


class _Course:
    """What one patient did and scored in a period, the earliest first."""

    def __init__(self, db: Connection, patient: str, period: Period, *, with_precautions: bool = True) -> None:
        details = patients.details(db, patient)
        if details is None:
            raise InputError("That patient is no longer in the records.")
        self.label, self._scales = details.label, patients.scales(db)
        facts = [
            f"ID: {details.identifier}" * bool(details.identifier),
            f"Affected side: {details.side}" * bool(details.side),
            f"Stroke: {details.onset}" * bool(details.onset),
            f"Precautions: {details.precautions}" * bool(with_precautions and details.precautions),
            discharge.status(db, patient),
        ]
        self.facts = [fact for fact in facts if fact]
        self.visits = _visits(db, patient, period)
        query = "SELECT DISTINCT skill FROM assessments WHERE patient = ? ORDER BY skill"
        skills = [skill for (skill,) in db.execute(query, (patient,))]
        scores = (each for skill in skills for each in patients.assessments(db, patient, skill).values())
        in_period = (each for each in scores if period.holds(each.date))
        self.scores = sorted(in_period, key=lambda each: each.date or datetime.date.min)

    def scale_name(self, score: Assessment) -> str:
        scale = self._scales.get(score.skill)
        named = scale is not None and scale.name and scale.max == score.scale_max
        return f"{score.skill} ({scale.name})" if scale and named else score.skill


def _minutes(rows: list[finished_sessions.Training]) -> str:
    return f"{sum(row.minutes for row in rows):g}"


def _points(score: Assessment) -> str:
    return f"{score.score:g} of {score.scale_max:g}"


def _score_table(course: _Course, scores: list[Assessment]) -> list[Part]:
    lines = [(str(each.date or _UNDATED), course.scale_name(each), _points(each)) for each in scores]
    return [Heading("Measured scores"), Table(("Measured on", "Skill", "Score"), lines)] if lines else []


def _visit_parts(
    db: Connection, visit: _Visit, kept: session_notes.Kept | None, recorders: dict[str, str]
) -> list[Part]:
    lines = [(row.robot_label, row.skill, f"{row.minutes:g}") for row in visit.rows]
    table = Table(("Robot", "Skill", "Minutes"), [*lines, ("Total, without rest", "", _minutes(visit.rows))])
    written = note_text.written(db, kept.content) if kept else []
    if visit.rows and (who := recorders.get(str(visit.date))):
        written.insert(0, f"Session recorded by {who}")
    return [Heading(visit.heading), table if lines else "No training is on record for this session.", *written]


def _is_signed(visits: list[_Visit]) -> bool:
    return bool(visits) and all(kept and kept.signed for visit in visits for kept in visit.notes)


def treatment_note(db: Connection, patient: str, period: Period) -> Paper:
    """Each session in the period, with what was written and signed, and then the scores."""
    course = _Course(db, patient, period)
    parts: list[Part] = [*course.facts]
    recorders = history.first_to_record_minutes(db, patient)
    for visit in course.visits:
        for kept in visit.notes:
            if kept and kept.signed:
                text = NoteText.loads(kept.signed.text)
                parts += [*text.visit, *note_text.signatures(kept, text, visit.minutes)]
            else:
                parts += _visit_parts(db, visit, kept, recorders)
    if not course.visits:
        parts.append(f"No training is on record ({period}).")
    parts += [*_score_table(course, course.scores), *measure_parts.for_note(db, patient, period.holds)]
    return Paper(f"Treatment note: {course.label}", parts if _is_signed(course.visits) else [*parts, Signature()])


def _visit_in(db: Connection, patient: str, session: str) -> _Visit:
    """Someone who was to come and did not train can be given a note too."""
    if found := _visits(db, patient, Period(), session):
        return found[0]
    if (listed := stored_sessions.find(db, session)).finished and patient in listed.patients:
        kept = session_notes.of(db, patient, session)
        return _Visit(_heading(db, patient, session, listed.date), session, listed.date, [], kept or [None])
    raise InputError("That session is no longer on record for this patient.")


def _text_of(db: Connection, patient: str, visit: _Visit, kept: session_notes.Kept | None) -> NoteText:
    """As it was signed, or else as it stands, with the last score in each skill by that day."""
    if kept and kept.signed:
        return NoteText.loads(kept.signed.text)
    day = Period(visit.date, visit.date)
    has_precautions = kept is not None and kept.content.precautions is not None
    course = _Course(db, patient, Period(last=visit.date), with_precautions=not has_precautions)
    own = [each for each in course.scores if day.holds(each.date)]
    earlier = [each for each in {each.skill: each for each in course.scores}.values() if each not in own]
    scores = [*_score_table(course, earlier + own), *measure_parts.for_note(db, patient, day.holds)]
    title = f"Treatment note: {course.label}"
    done = _visit_parts(db, visit, kept, history.first_to_record_minutes(db, patient))
    return NoteText(title, [*course.facts], done, scores, visit.minutes)


def session_note(db: Connection, patient: str, session: str) -> Paper:
    visit, title = _visit_in(db, patient, session), ""
    parts: list[Part] = []
    for kept in visit.notes:
        text = _text_of(db, patient, visit, kept)
        signatures = note_text.signatures(kept, text, visit.minutes) if kept and kept.signed else [Signature()]
        title, parts = text.title, [*parts, *text.facts, *text.visit, *text.scores, *signatures]
    return Paper(title, parts)


def sign(db: Connection, patient: str, session: str, name: str) -> datetime.date:
    """Fix the text of the patient's note on a session. Returns the session's day."""
    visit, unsigned = _visit_in(db, patient, session), session_notes.to_sign(db, patient, session)
    session_notes.sign(db, name, {kept.id: _text_of(db, patient, visit, kept).dumps() for kept in unsigned})
    return visit.date


def progress_report(db: Connection, patient: str, period: Period) -> Paper:
    course = _Course(db, patient, period)
    parts: list[Part] = [*course.facts, f"Period: {period}", Heading("Training"), *_training_summary(course)]
    parts += [Heading("Measured scores"), *_score_summary(course), *measure_parts.for_report(db, patient, period.holds)]
    return Paper(f"Progress report: {course.label}", [*parts, Signature()])


def _training_summary(course: _Course) -> list[Part]:
    rows = [row for visit in course.visits for row in visit.rows]
    if not rows:
        return ["No training is on record for this period."]
    by_robot = defaultdict(list)
    for row in rows:
        by_robot[row.robot_label, row.skill].append(row)
    lines = [(*key, str(len({row.session for row in same})), _minutes(same)) for key, same in by_robot.items()]
    count = words.counted(len({row.session for row in rows}), "session")
    days = f"on {rows[0].date}" if rows[0].date == rows[-1].date else f"from {rows[0].date} to {rows[-1].date}"
    return [
        f"{count} {days}: {_minutes(rows)} minutes of training, without rest.",
        Table(("Robot", "Skill", "Sessions", "Minutes"), lines),
    ]


def _score_summary(course: _Course) -> list[Part]:
    """Scores on different scales are never compared."""
    series = defaultdict(list)
    for score in course.scores:
        series[course.scale_name(score), score.scale_max].append(score)
    if not series:
        return ["No score was measured in this period."]

    def dated(score: Assessment) -> str:
        return f"{_points(score)} on {score.date}" if score.date else _points(score)

    lines, charts = [], []
    for (name, top), scores in series.items():
        first, last = scores[0], scores[-1]
        if len(scores) == 1:
            lines.append((name, dated(first), "Measured once", ""))
            continue
        lines.append((name, dated(first), dated(last), f"{round(last.score - first.score, 2):+g} points"))
        charts.append(ScoreChart(name, top, [(each.date, each.minutes, each.score) for each in scores]))
    return [Table(("Skill", "First", "Last", "Change"), lines), *charts]
