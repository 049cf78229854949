"""Training that an edit, an event or a break takes away, and the rule that is the cause."""

from collections.abc import Iterator
from dataclasses import replace

from rehabgym_gui.clinic.document.clock import steps_down, steps_up
from rehabgym_gui.clinic.reports import doubts, preference_words, words
from rehabgym_gui.clinic.reports.timetable import Timetable, minutes_by_skill
from solver import Block, check
from solver.model.rules import Rule, Violation

_MUCH = 0.25
"""A patient who loses at least this fraction of their training is named."""
_MOST_NAMED = 3
_CAUSES = (
    "removed",
    "avoid",
    "listed",
    "patient_away",
    "robot_away",
    "visit",
    "horizon",
    "enter",
    "exit_inside",
    "decision",
    "skill_max",
    "patient_max",
    "patient_block_max",
    "robot_block_max",
    "max_blocks",
    "min_block",
    "robot_min_block",
    "pin",
    "robot_busy",
    "patient_busy",
    "starts",
    "attendants",
    "staff_away",
    "staff",
)
"""The rules that can keep a block out of a plan, with the most informative first."""


def taken_away(before: Timetable, after: Timetable) -> str:
    """Describe who has lost a block or much of their time, and why. Return "" if nobody has."""
    stayed = [patient for patient in after.gym.patient if patient in before.gym.patient]
    losers = [each for each in stayed if _dropped(before, after, each) or _lost_much(before, after, each)]
    losers.sort(key=lambda patient: after.minutes_of(patient) - before.minutes_of(patient))
    sentences = [_loss(before, after, patient) for patient in losers[:_MOST_NAMED]]
    if others := [after.gym.patient[patient].label for patient in losers[_MOST_NAMED:]]:
        sentences.append(f"Also affected: {words.listing(others)}.")
    return "\n".join(filter(None, [*sentences, _released(before, after)]))


def _released(before: Timetable, after: Timetable) -> str:
    """Name the patients whose pins or accepted switches an event in a run has overtaken."""
    gym = after.gym
    pinned, now = {(pin.patient, pin.robot) for pin in gym.pins}, before.gym.problem.now
    lost = [pin.patient for pin in before.gym.pins if pin.end > now and (pin.patient, pin.robot) not in pinned]
    lost += [each.patient for each in sorted(before.accepted) if each.start >= now and each not in after.moves]
    who = words.listing([gym.patient[each].label for each in dict.fromkeys(lost) if each in gym.patient])
    return f"What you had accepted or placed for {who} no longer holds." if who and gym.progress else ""


def idle_around_breaks(table: Timetable) -> str:
    """Explain why a patient with a break in mid-session does not train on both sides of it, or return ""."""
    gym = table.gym
    for patient in gym.problem.patients:
        has_break = any(0 < start < end < gym.steps for start, end in patient.unavailable)
        if has_break and (reason := _idle_for_one_block(table, patient.id)):
            return f"{words.rule(gym, Rule('patient_away', patient.id))}. {reason}"
    return ""


def _dropped(before: Timetable, after: Timetable, patient: str) -> list[Block]:
    """Return the patient's old blocks whose skills they no longer train."""
    kept = minutes_by_skill(after.gym, after.of_patient[patient])
    old = before.of_patient[patient]
    return [block for block in old if (patient, before.gym.skill_of(block)) not in kept]


def _lost_much(before: Timetable, after: Timetable, patient: str) -> bool:
    lost = before.minutes_of(patient) - after.minutes_of(patient)
    return lost > 0 and lost >= _MUCH * before.minutes_of(patient)


def _loss(before: Timetable, after: Timetable, patient: str) -> str:
    dropped = _dropped(before, after, patient)
    had, has = before.minutes_of(patient), after.minutes_of(patient)
    changes = []
    if dropped:
        changes.append(_change_of_skills(before, after, dropped))
    if has < had:
        changes.append(f"has {has:g} minutes in place of {had:g}")
    shortened = sorted(before.of_patient[patient], key=lambda old: _minutes_lost(before, after, old))
    cause = _cause(before, after, (dropped or shortened)[-1])
    idle = _idle_for_one_block(after, patient) if has < had else ""
    idle = (dropped and doubts.shut_out(after.gym, after.gym.patient[patient])) or idle
    return " ".join(filter(None, (f"{after.gym.patient[patient].label} {', and '.join(changes)}.", cause, idle)))


def _change_of_skills(before: Timetable, after: Timetable, dropped: list[Block]) -> str:
    patient = dropped[0].patient
    had, has = ([table.gym.skill_of(block) for block in table.of_patient[patient]] for table in (before, after))
    lost = [before.gym.skill_of(block) for block in dropped]
    if new := [skill for skill in has if skill not in had]:
        return f"now trains {words.listing(new)} in place of {words.listing(lost)}"
    return f"gets no {' or '.join(lost)} in this session"


def _minutes_lost(before: Timetable, after: Timetable, old: Block) -> float:
    still = minutes_by_skill(after.gym, after.of_patient[old.patient])
    return before.gym.trained_minutes([old]) - still.get((old.patient, before.gym.skill_of(old)), 0)


def _cause(before: Timetable, after: Timetable, old: Block) -> str:
    """Explain a loss by the rule that the checker finds broken when the old block is put back, if there is one."""
    gym = after.gym
    if old.robot not in gym.robot:
        return f"{before.gym.robot[old.robot].label} is no longer in the gym."
    start = steps_up(old.start * before.gym.step_minutes, gym.step_minutes)
    end = steps_down(old.end * before.gym.step_minutes, gym.step_minutes)
    restored = replace(old, start=start, steps=max(1, end - start))
    successors = [block for block in after.of_patient[old.patient] if gym.skill_of(block) == gym.skill_of(old)]
    trial = [*(block for block in after.blocks if block not in successors), restored]
    causes = [broken for broken in check(gym.problem, trial) if broken.rule.kind in _CAUSES]
    if gym.preferences != before.gym.preferences and (preferred := preference_words.against_a_block(gym, restored)):
        return preferred
    if not causes:
        return ""
    if _is_newly_attended(before, after, old):
        return f"Someone must stay beside them for {gym.skill_of(old)}, with a staff of {gym.staff}."
    if (short_handed := [broken for broken in causes if broken.rule.kind == "staff"]) and _fewer_staff(before, after):
        return words.rule(gym, short_handed[0].rule) + "."
    return _in_words(after, min(causes, key=lambda broken: _CAUSES.index(broken.rule.kind)), restored)


def _is_newly_attended(before: Timetable, after: Timetable, old: Block) -> bool:
    had, has = (table.gym.problem.handling_of(old).attendants for table in (before, after))
    return after.gym.staff is not None and has > had


def _fewer_staff(before: Timetable, after: Timetable) -> bool:
    had, has = before.gym.staff, after.gym.staff
    return has is not None and (had is None or has < had)


def _in_words(table: Timetable, broken: Violation, restored: Block) -> str:
    if broken.rule.kind not in ("robot_busy", "patient_busy"):
        is_about_hands = broken.rule.kind in ("staff", "staff_away")  # which would read as a present shortage
        return "The old times no longer fit. " * is_about_hands + words.violation(table.gym, broken)
    rival = next(block for block in broken.blocks if block != restored)
    gym = table.gym
    if rival in gym.pins:
        return f"You placed {words.block(gym, rival)}."
    if rival.patient == restored.patient:
        return f"They are on {gym.robot[rival.robot].label} at that time."
    return f"That makes room for {gym.patient[rival.patient].label} on {gym.robot[rival.robot].label}."


def _idle_for_one_block(table: Timetable, patient: str) -> str:
    """Return a sentence if the patient and a robot are idle together, and only rule 3 keeps them apart."""
    gym = table.gym
    for block in _idle_stretches(table, patient):
        shortest = replace(block, steps=gym.problem.min_block_steps)
        broken = check(gym.problem, (*table.blocks, shortest))
        if {each.rule.kind for each in broken} == {"one_block"}:
            free = f"{gym.robot[block.robot].label} is free {gym.span(block.start, block.end)}"
            return f"{free}, but {words.rule(gym, broken[0].rule)}."
    return ""


def _idle_stretches(table: Timetable, patient: str) -> Iterator[Block]:
    """For each robot of a skill that the patient trains, yield the longest block that fits while both are free."""
    problem, own = table.gym.problem, table.of_patient[patient]
    trained = {problem.skill_of(block) for block in own}
    closed = [(0, problem.now), *table.absences(patient), *map(problem.held, own)]
    for robot in problem.robots:
        if skill := next((each for each in robot.trains if each in trained), None):
            held = [problem.held(block) for block in table.blocks if block.robot == robot.id]
            start, steps = _longest_gap(problem.mask([*closed, *robot.unavailable, *held]), problem.steps)
            handling = problem.handling(patient, robot.id)
            exit_may_overrun = start + steps == problem.steps and not problem.exit_inside
            training = steps - handling.enter - (0 if exit_may_overrun else handling.exit)
            if training >= problem.min_block_steps:
                yield Block(patient, robot.id, start + handling.enter, training, robot.label_for(skill))


def _longest_gap(taken: int, horizon: int) -> tuple[int, int]:
    """The start and the length of the longest run of steps whose bits are not set."""
    longest, start = (0, 0), 0
    for step in range(horizon):
        if taken >> step & 1:
            start = step + 1
        elif step + 1 - start > longest[1]:
            longest = start, step + 1 - start
    return longest
