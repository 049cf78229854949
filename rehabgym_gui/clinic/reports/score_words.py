"""A score in words that never let a prediction pass for a measurement."""

import datetime
from dataclasses import dataclass

from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.entries import Measured, PatientEntry, Scale, SkillEntry
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym

OLD_AFTER_WEEKS = 3
PREDICTED = "≈"
_WORTH_SAYING = 0.05


def day_in_words(date: datetime.date, today: datetime.date) -> str:
    return f"{date.day} {date:%b}" + (f" {date.year}" if date.year != today.year else "")


@dataclass(frozen=True)
class ScoreNow:
    """Where a patient stands in one skill: what was last measured, and where the curve that plans use begins."""

    entry: SkillEntry
    scale: Scale
    today: datetime.date
    on_record: bool

    @classmethod
    def of(cls, gym: Gym, patient: PatientEntry, skill: str, today: datetime.date) -> "ScoreNow | None":
        entry = patient.all_skills.get(skill)
        return cls(entry, gym.scale(skill), today, patient.is_linked) if entry else None

    @property
    def _level(self) -> str:
        return scores.shown(self.scale.points(self.entry.curve.level(0)))

    @property
    def is_predicted(self) -> bool:
        """Whether a linked patient has only a curve. For an unlinked patient, the curve is simply what was entered."""
        return self.entry.measured is None and self.on_record

    @property
    def starts_from_prediction(self) -> bool:
        measured = self.entry.measured
        return self._on_this_scale(measured) != self._level if measured else self.on_record

    @property
    def ends_in_prediction(self) -> bool:
        """Whether the curve's end is predicted from measured scores, rather than a goal that someone gave."""
        entry = self.entry
        is_fitted = self.on_record and entry.measured is not None and not entry.goal_hours
        return not entry.pace and (is_fitted or entry.expected is not None)

    @property
    def typed_goal(self) -> SkillEntry | None:
        """The curve to a typed goal, if scores have since moved the planning curve away from it."""
        expected = self.entry.expected
        return expected if expected and expected.goal_hours else None

    @property
    def weeks_old(self) -> int:
        """The age of the last score in weeks, or 0 if it is not yet time to measure again."""
        measured = self.entry.measured
        weeks = (self.today - measured.date).days // 7 if measured and measured.date else 0
        return weeks if weeks >= OLD_AFTER_WEEKS else 0

    def _when(self, date: datetime.date | None) -> str:
        if date is None:
            return "(undated)"
        return "today" if date == self.today else f"on {day_in_words(date, self.today)}"

    def _points(self, measured: Measured) -> str:
        if measured.top == self.scale.max:
            return f"{measured.score:g}"
        return f"{self._on_this_scale(measured)} ({measured.score:g} of {measured.top:g})"

    def _on_this_scale(self, measured: Measured) -> str:
        return scores.shown(measured.score * self.scale.max / measured.top)

    @property
    def brief(self) -> str:
        measured = self.entry.measured
        if measured is None:
            return PREDICTED + self._level if self.is_predicted else self._level
        return self._points(measured) + ("" if measured.date == self.today else f" {self._when(measured.date)}")

    @property
    def last_measured(self) -> str:
        if (measured := self.entry.measured) is None:
            return "No measured score is on record."
        is_old = f" That is {self.weeks_old} weeks ago: time to measure again." * bool(self.weeks_old)
        return f"Last measured: {measured.score:g} of {measured.top:g} {self._when(measured.date)}.{is_old}"

    @property
    def in_full(self) -> str:
        if self.entry.measured is None and not self.is_predicted:
            return ""
        predicted = f" Predicted now: {PREDICTED}{self._level}, which is where plans start."
        return self.last_measured + predicted * self.starts_from_prediction


def about_time(scoring: Scoring, entry: SkillEntry, hours: float) -> str:
    """Say which part of a goal comes with time after a stroke, or nothing if none does."""
    if (by_time := scoring.by_time(entry, hours)) < _WORTH_SAYING:
        return ""
    trained = scores.shown(scoring.after(entry, hours) - scoring.now(entry))
    timed = scores.shown(by_time)
    return f"About {timed} points come with time after the stroke. Plans count only the {trained} from training."
