"""A gym with `days`, or several sessions with patients in common, as the solver's week."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import Day, PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from solver import Block, Problem, Share, Week, WeeklyDose
from solver.model.plan import Plan
from solver.model.switches import Decision


def week_of(gym: Gym) -> Week:
    """Pins and decisions hold on every day. How far a session has run plays no part."""
    if not gym.days:
        raise InputError('days: a week needs the days on which the group meets, such as ["Mon", "Wed", "Fri"].')
    for index, patient in enumerate(gym.patients):
        if patient.visit_minutes:
            advice = "Fix it first: “rehabgym solve” suggests times, which go in `visit` in place of `visit_minutes`."
            place = f"patients[{index}] ({quoted(patient.id)}).visit_minutes"
            raise InputError(f"{place}: a week cannot choose an appointment. {advice}")
    doses = (
        WeeklyDose(patient.id, name, skill.week_minutes / gym.step_minutes)
        for patient in gym.patients
        for name, skill in patient.skills.items()
        if skill.week_minutes
    )
    return Week({day: _session(gym, day) for day in gym.days}, tuple(doses))


def _session(gym: Gym, day: Day) -> Problem:
    problem, present = (
        gym.problem.without_wished_minima(),
        {patient.id for patient in gym.patients if day not in patient.misses},
    )
    return replace(
        problem,
        patients=tuple(patient for patient in problem.patients if patient.id in present),
        pins=tuple(pin for pin in problem.pins if pin.patient in present),
        decisions=tuple(d for d in problem.decisions if {d.switch.patient, d.switch.arriving} <= present),
        removed=tuple(pair for pair in problem.removed if pair[0] in present),
        now=0,
        facts=(),
        set_ups=(),
        soft_minima=False,
    )


def person(gym: Gym, patient: PatientEntry) -> str:
    """The same in each of a patient's sessions, which a gym's own ids are not."""
    is_only_one = sum(each.record == patient.record for each in gym.patients) == 1
    return patient.record if patient.is_linked and is_only_one else f"{gym.session}/{patient.id}"


class DayInWeek:
    """Carries a session's problem and plan between its gym's ids and those of `person`."""

    def __init__(self, gym: Gym) -> None:
        self._gym = gym
        self._persons = {patient.id: person(gym, patient) for patient in gym.patients}

    def problem(self) -> Problem:
        problem, persons = self._gym.problem.without_wished_minima(), self._persons
        return replace(
            problem,
            patients=tuple(replace(patient, id=persons[patient.id]) for patient in problem.patients),
            pins=_renamed(problem.pins, persons),
            decisions=tuple(map(self._decision, problem.decisions)),
            removed=tuple((persons[patient], robot) for patient, robot in problem.removed),
        )

    def _decision(self, decision: Decision) -> Decision:
        switch = decision.switch
        successor = switch.successor and self._persons[switch.successor]
        return replace(decision, switch=replace(switch, patient=self._persons[switch.patient], successor=successor))

    def last_plan(self) -> Plan:
        """Current or not, as far as its patients and robots are still there."""
        gym = self._gym
        blocks = gym.plan.blocks if gym.plan else ()
        return _renamed((b for b in blocks if b.patient in gym.patient and b.robot in gym.robot), self._persons)

    def with_plan(self, blocks: Plan, share: Share | None) -> Gym:
        """The week's proof says nothing about one day, so the day has none."""
        ids = {who: patient for patient, who in self._persons.items()}
        plan, before = _renamed(blocks, ids), _renamed(self.last_plan(), ids)
        share = share and Share(share.steps, {ids[who]: steps for who, steps in share.floors.items()})
        moved = tuple(block for block in plan if before and block not in before)
        return self._gym.with_plan(plan, share=share, moved=moved)


def _renamed(blocks: Iterable[Block], ids: Mapping[str, str]) -> Plan:
    return tuple(replace(block, patient=ids[block.patient]) for block in blocks)
