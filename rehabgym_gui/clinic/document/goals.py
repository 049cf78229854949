"""A skill's score now and its goal. A filled-in goal follows the score and the scale; a typed one stays as typed.

After a stroke, a goal is the score expected from training and time together. A skill's curve holds only the training.
"""

import datetime
import math
from dataclasses import dataclass

from rehabgym_gui.clinic.document import paces, recovery, scores
from rehabgym_gui.clinic.document.entries import Measured, PatientEntry, Scale, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.paces import PaceName, Paces

UNCHOSEN = Scale(clinical=True)
"""Stands in until a scale is chosen. At a task score's pace, one forgotten skill would take over the plan."""

_FAR_BEYOND = 2
"""Times the Fast pace."""
_LEAST_LEFT = 0.01
_AS_SHOWN = 0.051
"""Scores are shown to one decimal."""


@dataclass(frozen=True)
class Scoring:
    """Reads and writes the curves of one skill in its scale's points."""

    scale: Scale
    step_minutes: float
    onset: datetime.date | None = None
    """The date of the patient's stroke."""

    @classmethod
    def of(cls, gym: Gym, skill: str, patient: PatientEntry | None = None) -> "Scoring":
        return cls(gym.scales.get(skill, UNCHOSEN), gym.step_minutes, patient.onset if patient else None)

    @property
    def paces(self) -> Paces:
        return paces.for_scale(self.scale.max, clinical=self.scale.clinical)

    def after(self, entry: SkillEntry, hours: float) -> float:
        """The score predicted from so much training alone."""
        return self.scale.points(entry.curve.level(hours * 60 / self.step_minutes))

    def now(self, entry: SkillEntry) -> float:
        return self.after(entry, 0)

    def by_time(self, entry: SkillEntry, hours: float) -> float:
        """The points that recovery with time is expected to add while these hours are trained."""
        if entry.goal_hours or (self.onset and entry.recovery is not None):
            return min(self.scale.points(entry.recovery or 0), self._room_after(entry, hours))
        return self._room_after(entry, hours) * self.share_of_time(entry, hours)

    def _room_after(self, entry: SkillEntry, hours: float) -> float:
        return max(self.scale.max - self.after(entry, hours), 0)

    def goal(self, entry: SkillEntry, hours: float) -> float:
        """The score expected from training and time together."""
        return self.after(entry, hours) + self.by_time(entry, hours)

    def share_of_time(self, entry: SkillEntry, hours: float) -> float:
        """The share of the way to the top that time usually covers meanwhile, from the day of the last score."""
        start = (entry.measured and entry.measured.date) or datetime.date.today()
        return recovery.share_by_goal(self.onset, start, hours, entry.week_minutes)

    def divided(self, entry: SkillEntry) -> SkillEntry:
        """Take recovery with time out of the curve to a typed goal, unless that has been done.

        The rise is divided as a Typical patient's would be. Subtracting the usual recovery instead would leave a modest
        goal no gain from training, and so no time on a robot.
        """
        hours = entry.goal_hours
        if not hours or entry.recovery is not None or not (share := self.share_of_time(entry, hours)):
            return entry
        now, goal = self.now(entry), self.after(entry, hours)
        typical = self.paces.typical.share_after(hours * 60)
        trained = now + (goal - now) * typical / (typical + (1 - typical) * share)
        return self._through(entry, now, trained, hours).changed(recovery=max(self.scale.percent(goal - trained), 0))

    def strength(self, entry: SkillEntry) -> float | None:
        """How many times the usual recovery with time a typed goal counts on, or None if it counts on none."""
        hours = entry.goal_hours or 0
        room, usual = self._room_after(entry, hours), self.share_of_time(entry, hours)
        if entry.recovery is None or not room or not usual:
            return None
        return math.log(max(1 - self.by_time(entry, hours) / room, _LEAST_LEFT)) / math.log1p(-usual)

    def undivided(self, entry: SkillEntry) -> SkillEntry:
        """The entry whose curve passes through its typed goal, as it was typed."""
        if not entry.goal_hours or not entry.recovery:
            return entry.changed(recovery=None)
        return self._through(entry, self.now(entry), self.goal(entry, entry.goal_hours), entry.goal_hours)

    def filled_in(self, score: float, pace: PaceName = "typical", old: SkillEntry | None = None) -> SkillEntry:
        """A curve from a score alone, with the `old` entry's dose."""
        scores.check_score(score, self.scale, old.c1 if old else 100)
        percent, preset = self.scale.percent(score), self.paces.named(pace)
        curve = scores.from_pace(percent, preset.share, self.step_minutes, _ceiling(old, percent), preset.minutes)
        return SkillEntry.of(curve, old).changed(pace=pace, goal_hours=None, expected=None, recovery=None)

    def with_pace(self, entry: SkillEntry, pace: PaceName) -> SkillEntry:
        return self.filled_in(self.now(entry), pace, entry)

    def with_goal(self, entry: SkillEntry, goal: float, hours: float) -> SkillEntry:
        now = self.now(entry)
        now = min(now, goal) if abs(now - goal) < _AS_SHOWN else now  # the same as shown means no gain
        return self._through(entry.changed(pace=None, goal_hours=hours, expected=None), now, goal, hours)

    def with_measured(self, old: SkillEntry | None, score: float, date: datetime.date) -> SkillEntry:
        """A score that is typed as the score now is a measured one."""
        measured = Measured.checked(score=max(score, 0), top=self.scale.max, date=date, typed=True)
        return self.with_score(old, score).changed(measured=measured)

    def with_score(self, old: SkillEntry | None, score: float) -> SkillEntry:
        """A typed goal stays until the score reaches it. Any other curve keeps its pace."""
        if old is None or scores.at_ceiling(old.curve):
            return self.filled_in(score, old=old)
        if old.pace:
            return self.filled_in(score, old.pace, old)
        if old.goal_hours:
            goal = self.goal(old, old.goal_hours)
            reached = score > goal - _AS_SHOWN
            return self.filled_in(score, old=old) if reached else self._through(old, score, goal, old.goal_hours)
        scores.check_score(score, self.scale, old.c1)
        percent, share = self.scale.percent(score), scores.pace_of(old.curve, self.step_minutes)
        return SkillEntry.of(scores.from_pace(percent, share, self.step_minutes, _ceiling(old, percent)), old)

    def _through(self, entry: SkillEntry, now: float, goal: float, hours: float) -> SkillEntry:
        curve = scores.from_scores(now, goal, self.scale, self.step_minutes, entry.c1, hours * 60)
        return SkillEntry.of(curve, entry).changed(recovery=None)

    def given(self, entry: SkillEntry) -> tuple[float, float]:
        """The lower and the higher of the scores that the therapist gave. They are one if the goal is filled in."""
        hours = 0 if entry.pace else entry.goal_hours or 1
        return round(self.now(entry), 9), round(self.after(self.undivided(entry), hours), 9)

    def all_fit(self, entries: list[SkillEntry], scale: Scale) -> bool:
        return all(self.given(entry)[1] <= scale.max for entry in entries)

    def carried_to(self, scale: Scale, entries: list[SkillEntry]) -> list[SkillEntry]:
        """The curves on another scale. Scores keep their points if they all fit it, and otherwise their share."""
        new = Scoring(scale, self.step_minutes)
        if scale.max == self.scale.max and new.paces == self.paces:
            return entries
        if scale.max == self.scale.max or not self.all_fit(entries, scale):
            return [new.with_pace(entry, entry.pace) if entry.pace else entry for entry in entries]
        carried = []
        for entry in entries:
            (now, goal), plain = self.given(entry), entry.changed(c1=100)
            plain = plain.changed(measured=_in_points_of(scale, entry.measured), expected=None)
            if entry.pace:
                carried.append(new.filled_in(now, entry.pace, plain))
            else:
                carried.append(new._through(plain, now, goal, entry.goal_hours or 1))
        return carried

    def caution(self, entry: SkillEntry, hours: float) -> str:
        """A gentle word on a goal far beyond Fast, or nothing."""
        scale_is_unknown = self.scale == UNCHOSEN and not entry.goal_hours
        if entry.pace or scale_is_unknown or scores.at_ceiling(entry.curve):
            return ""
        if scores.pace_of(entry.curve, self.step_minutes) <= self.paces.fast.share_after(60 * _FAR_BEYOND):
            return ""
        goal, fast = (scores.shown(self.goal(each, hours)) for each in (entry, self.with_pace(entry, "fast")))
        return (
            f"{goal} after {scores.shown(hours)} h is far beyond Fast, which gives {fast}."
            " It is used as it stands, and draws robot time from the others."
        )


def _in_points_of(scale: Scale, measured: Measured | None) -> Measured | None:
    return measured.changed(top=scale.max) if measured and measured.score <= scale.max else measured


def _ceiling(old: SkillEntry | None, percent: float) -> float:
    """A curve's own ceiling is kept while the score is under it."""
    if old is None:
        return 100
    return old.c1 if percent < old.c1 and not scores.at_ceiling(old.curve) else max(old.c1, 100)


def hours_of(gym: Gym, entry: SkillEntry) -> float:
    """The training after which this curve's goal is read off."""
    return entry.goal_hours or gym.goal_hours


def without_scale(gym: Gym) -> list[str]:
    """The skills that need a scale to be chosen. Curves that were given as parameters need none."""

    def all_parameters(skill: str) -> bool:
        entries = [patient.skills[skill] for patient in gym.patients if skill in patient.skills]
        return bool(entries) and not any(entry.pace or entry.goal_hours for entry in entries)

    return [skill for skill in gym.skills if skill not in gym.scales and not all_parameters(skill)]
