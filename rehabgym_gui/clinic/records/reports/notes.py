"""Treatment notes and progress reports. They hold only what was done and measured, and nothing predicted."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.reports import measure_parts
from rehabgym_gui.clinic.records.sessions import discharge, finished_sessions, stored_sessions
from rehabgym_gui.clinic.records.store import patients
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


class _Course:
    """What one patient did and scored in a period, the earliest first."""

    def __init__(self, db: Connection, patient: str, period: Period, session: str = "") -> None:
        details = patients.details(db, patient)
        if details is None:
            raise InputError("That patient is no longer in the records.")
        self.label, self._scales = details.label, patients.scales(db)
        facts = [
            f"ID: {details.identifier}" * bool(details.identifier),
            f"Affected side: {details.side}" * bool(details.side),
            f"Stroke: {details.onset}" * bool(details.onset),
            f"Precautions: {details.precautions}" * bool(details.precautions),
            discharge.status(db, patient),
        ]
        self.facts = [fact for fact in facts if fact]
        self.visits = self._visits(db, patient, period, session)
        query = "SELECT DISTINCT skill FROM assessments WHERE patient = ? ORDER BY skill"
        skills = [skill for (skill,) in db.execute(query, (patient,))]
        scores = (each for skill in skills for each in patients.assessments(db, patient, skill).values())
        in_period = (each for each in scores if period.holds(each.date))
        self.scores = sorted(in_period, key=lambda each: each.date or datetime.date.min)

    @staticmethod
    def _visits(db: Connection, patient: str, period: Period, only: str) -> dict[str, list[finished_sessions.Training]]:
        """By a heading that tells two sessions in a day apart."""
        by_session = defaultdict(list)
        for row in finished_sessions.training(db, patient):
            if period.holds(datetime.date.fromisoformat(row.date)) and only in ("", row.session):
                by_session[row.session].append(row)
        visits: dict[str, list[finished_sessions.Training]] = defaultdict(list)
        for key, rows in by_session.items():
            start, group = db.execute("SELECT start, group_name FROM agenda WHERE id = ?", (key,)).fetchone() or (
                "",
                "",
            )
            visits[
                ", ".join(filter(None, (rows[0].date, stored_sessions.times_of(db, key, patient) or start[:5], group)))
            ] += rows
        return dict(sorted(visits.items()))

    def scale_name(self, score: Assessment) -> str:
        scale = self._scales.get(score.skill)
        named = scale is not None and scale.name and scale.max == score.scale_max
        return f"{score.skill} ({scale.name})" if scale and named else score.skill


def _minutes(rows: list[finished_sessions.Training]) -> str:
    return f"{sum(row.minutes for row in rows):g}"


def _points(score: Assessment) -> str:
    return f"{score.score:g} of {score.scale_max:g}"


def treatment_note(db: Connection, patient: str, period: Period, session: str = "") -> Paper:
    """With `session`, the training of that one alone, and the last score in each skill by then."""
    course = _Course(db, patient, period, session)
    parts: list[Part] = [*course.facts]
    for heading, rows in course.visits.items():
        lines = [(row.robot_label, row.skill, f"{row.minutes:g}") for row in rows]
        table = Table(("Robot", "Skill", "Minutes"), [*lines, ("Total, without rest", "", _minutes(rows))])
        parts += [Heading(heading), table]
    if not course.visits:
        parts.append(f"No training is on record ({period}).")
    scores = course.scores
    if session:
        earlier = _Course(db, patient, Period(last=period.last)).scores
        latest = {each.skill: each for each in earlier}.values()
        scores = [*(each for each in latest if each not in scores), *scores]
    if scores:
        lines = [(str(each.date or _UNDATED), course.scale_name(each), _points(each)) for each in scores]
        parts += [Heading("Measured scores"), Table(("Measured on", "Skill", "Score"), lines)]
    parts += measure_parts.for_note(db, patient, period.holds)
    return Paper(f"Treatment note: {course.label}", [*parts, Signature()])


def progress_report(db: Connection, patient: str, period: Period) -> Paper:
    course = _Course(db, patient, period)
    parts: list[Part] = [*course.facts, f"Period: {period}", Heading("Training"), *_training_summary(course)]
    parts += [Heading("Measured scores"), *_score_summary(course), *measure_parts.for_report(db, patient, period.holds)]
    return Paper(f"Progress report: {course.label}", [*parts, Signature()])


def _training_summary(course: _Course) -> list[Part]:
    rows = [row for visit in course.visits.values() for row in visit]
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
