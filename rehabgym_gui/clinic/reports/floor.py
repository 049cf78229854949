"""The gym's floor at one moment of a running session: where everyone is, and what the staff do next.

A `moment` is in steps from the start, and need not be whole.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from rehabgym_gui.clinic.document import visits
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.block_ends import was_cut
from rehabgym_gui.clinic.reports.staff_actions import Action, staff_actions
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block
from solver.compiling.slot import runs
from solver.model.under_way import people_needed

_DUE_MINUTES, _JUST_LEFT_MINUTES = 20, 5
_LINGER_MINUTES = 1
"""An action that takes no time is shown as due for this many minutes."""


def duration(minutes: float) -> str:
    """Format a duration in minutes or seconds. A form such as 19:52 would be read as a clock time."""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole + (seconds > 0)} min" if whole >= 2 else f"{60 * whole + seconds} s"


def here_or_due(gym: Gym, moment: float) -> list[PatientEntry]:
    """The patients who are in the gym, are due soon or have only just left, in the order in which they come."""
    now = max(0, moment * gym.step_minutes)
    stays = {patient.id: visits.booked(gym, patient) for patient in gym.patients}
    near = (p for p in gym.patients if stays[p.id][0] - _DUE_MINUTES <= now <= stays[p.id][1] + _JUST_LEFT_MINUTES)
    return sorted(near, key=lambda patient: stays[patient.id][0])


@dataclass(frozen=True)
class Round:
    """The actions that are due now, or that come up together."""

    when: str
    actions: tuple[Action, ...]
    due: bool


class Floor:
    def __init__(self, table: Timetable) -> None:
        self.table, self._gym, self._problem = table, table.gym, table.gym.problem

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        return staff_actions(self.table)

    def due(self, moment: float) -> tuple[Action, ...]:
        linger = _LINGER_MINUTES / self._gym.step_minutes
        begun = (action for action in self.actions if self._has_begun(action, moment))
        return tuple(action for action in begun if moment < max(action.until, action.step + linger))

    def rounds(self, moment: float) -> list[Round]:
        """Return the rounds of actions that are left to do, in time order."""
        due = tuple(sorted(self.due(moment), key=lambda action: (not action.is_urgent, not action.ends_training)))
        rounds = [Round("Now", due, due=True)] if due else []
        coming = (action for action in self.actions if not self._has_begun(action, moment))
        for step, actions in groupby(coming, lambda action: action.step):
            when = f"In {self._time_to(step, moment)}, at {self._gym.clock(step)}"
            rounds.append(Round(when, tuple(actions), due=False))
        return rounds

    def minutes_to_next(self, moment: float) -> float:
        """Return how soon the staff are needed: at once if the plan no longer holds, and never once it is over."""
        if moment >= self._gym.steps:
            return math.inf
        if not self.table.current:
            return 0
        steps = (each.actions[0].step - moment for each in self.rounds(moment))
        return max(0, next(steps, self._gym.steps - moment)) * self._gym.step_minutes

    def instruction(self, action: Action) -> str:
        remarks = []
        if action.is_urgent and action.limit:
            return f"{action.in_words(self._gym)}: {words.rule(self._gym, action.limit)}"
        if action.kind in ("set_up", "start"):
            remarks += self.table.notes_on(action.block) if action.block else []
        if action.limit:
            remarks.append("their most minutes" if action.limit.kind in ("patient_max", "skill_max") else "time limit")
        if action.people > 1:
            remarks.append(f"{action.people} people")
        words_for_it = action.in_words(self._gym) + (f" ({', '.join(remarks)})" if remarks else "")
        settings = self._gym.settings_of(action.patient, action.robot) if action.kind in ("set_up", "start") else ""
        return f"{words_for_it}: {settings}" if settings else words_for_it

    def whereabouts(self, patient: str, moment: float) -> str:
        gym = self._gym
        own = [action for action in self.actions if action.patient == patient]
        begun = [action for action in own if self._has_begun(action, moment)]
        if begun:
            last, robot = begun[-1], gym.robot[begun[-1].robot].label
            if moment < last.until:
                return f"Leaving {robot}" if last.ends_training else f"Getting into {robot}"
            if last.kind == "pause":
                return f"Break in {robot}"
            if not last.ends_training:
                return robot
        for start, end in runs(self._problem.mask(self.table.absences(patient))):
            if start <= max(moment, 0) < end:
                if gym.patient[patient].visit and not start:
                    return f"Comes at {gym.clock(end)}" if end < gym.steps else "Away"
                if gym.patient[patient].visit and end == gym.steps:
                    return "Has left"
                return f"Away until {gym.clock(end)}" if end < gym.steps else "Away"
        if len(begun) < len(own):
            return "Waiting"
        return "Done" if self.table.of_patient[patient] else "No robot planned"

    def countdown(self, patient: str, moment: float) -> str:
        """Describe the time until the next thing that happens to a patient."""
        for action in (each for each in self.actions if each.patient == patient):
            if not self._has_begun(action, moment):
                why = " (time limit)" if action.ends_training and action.limit else ""
                return f"{action.plain_verb} in {self._time_to(action.step, moment)}{why}"
            if moment < action.until and not action.ends_training:
                return f"Ready in {self._time_to(action.until, moment)}"
        return ""

    def settings(self, patient: str, moment: float) -> str:
        """Return the settings of the robot that a patient is on, or else of the next."""
        own = [action for action in self.actions if action.patient == patient and action.block]
        leaving = next((each for each in own if each.ends_training and not self._has_begun(each, moment)), None)
        text = self._gym.settings_of(patient, leaving.robot) if leaving else ""
        return f"{self._gym.robot[leaving.robot].label}: {text}" if leaving and text else ""

    def cautions(self, patient: str, moment: float) -> str:
        """Return the patient's precautions, after what the robot that they are on calls for."""
        own = (block for block in self.table.of_patient[patient] if self._holds(block, moment))
        now = [caution.capitalize() for block in own for caution in self.table.cautions_on(block)]
        return "\n".join(filter(None, [*now, self._gym.patient[patient].cautions]))

    def _holds(self, block: Block, moment: float) -> bool:
        return self._problem.held(block)[0] <= moment < block.end

    def too_few_hands(self, moment: float) -> str:
        """Describe the times at which the plan needs more people than there are, or return ""."""
        if self._gym.staff is None:
            return ""
        step = min(max(0, int(moment)), self._problem.now)
        people = people_needed(replace(self._problem, now=step), self.table.blocks)
        for action in (each for each in self.actions if each.block is None):
            people.update(
                dict.fromkeys(range(max(action.step, step), min(action.until, self._gym.steps)), action.people)
            )
        present = self._problem.staff_present
        short = self._problem.mask(
            (each, each + 1) for each, needed in people.items() if needed > present[min(each, len(present) - 1)]
        )
        if not short:
            return ""
        spans = words.listing([self._gym.span(*run) for run in runs(short)])
        needed = f"{max(people.values())} people are needed, with a staff of {self._gym.staff}"
        return f"Too few hands {spans}: {needed}. Get help, or do one thing after the other."

    def _has_begun(self, action: Action, moment: float) -> bool:
        """Return whether an action has begun.

        An event is planned from the next whole step, but stops a patient at once.
        """
        stopped = action.block is None or action.is_urgent or was_cut(self._problem, action.block)
        return action.step <= moment or (stopped and action.ends_training)

    def _time_to(self, step: int, moment: float) -> str:
        return duration((step - moment) * self._gym.step_minutes)
