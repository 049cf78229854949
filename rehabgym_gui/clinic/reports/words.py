"""Rules, decisions and clashes in a therapist's words."""

from collections.abc import Sequence

from rehabgym_gui.clinic.document.clock import DAY
from rehabgym_gui.clinic.document.entries import Named, PatientEntry, RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import staff_load
from solver import Block, Result, check
from solver.compiling.slot import runs
from solver.model.problem import ObjectiveKind
from solver.model.rules import Rule, RuleKind, Violation, understaffed_steps
from solver.model.switches import Decision, Switch

GOALS: dict[ObjectiveKind, str] = {
    "total": "Most total gain",
    "even": "Even gains",
    "relative": "Near each one’s best",
}
DISCLAIMER = "RehabGym supports a therapist’s decision. Gains are predicted. It is not a validated medical device."
_LONGEST_BLOCKS = {"patient_block_max", "robot_block_max"}


def at_most(names: Sequence[str], most: int) -> list[str]:
    """Replace those past the first few by their count. A single one is named, since “1 more” saves nothing."""
    return [*names[:most], f"{len(names) - most} more"] if names[most + 1 :] else list(names)


def listing(items: Sequence[str]) -> str:
    """Such as `Ana, Ben and Chloe`."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number} {one if number == 1 else many or one + 's'}"


def people(number: int) -> str:
    return counted(number, "person", "people")


def counted_moves(moves: Sequence[Switch]) -> str:
    """To the therapist, a handover is a switch like any other."""
    return counted(len(moves), "switch", "switches")


def windows(gym: Gym, entry: Named) -> str:
    return spans(gym, entry.unavailable)


def visit(gym: Gym, patient: PatientEntry) -> str:
    return spans(gym, [patient.visit]) if patient.visit else ""


def spans(gym: Gym, times: Sequence[tuple[float, float]]) -> str:
    """Windows in minutes from the start, as clock times."""
    return ", ".join(
        gym.span(
            start / gym.step_minutes,
            min(end, max(gym.minutes, start + 1) if end - start >= DAY else end) / gym.step_minutes,
        )
        for start, end in _joined_round_the_clock(times)
    )


def _joined_round_the_clock(parts: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """Join the two parts in which a window is stored after the session's start was moved into it."""
    joined: list[tuple[float, float]] = []
    for start, end in parts:
        if start == 0 and joined and joined[-1][0] > end and joined[-1][1] == DAY:
            start = joined.pop()[0] - DAY
        joined.append((start, end))
    return joined


def block(gym: Gym, shown: Block) -> str:
    place = gym.place_of(shown.robot, shown.skill)
    return f"{gym.patient[shown.patient].label} on {place}, {gym.span(shown.start, shown.end)}"


def move(gym: Gym, switch: Switch) -> str:
    if switch.successor:
        return f"hands {gym.robot[switch.source].label} over to {gym.patient[switch.successor].label}"
    if switch.source == switch.target and switch.source_skill != switch.target_skill:
        return f"{switch.source_skill} → {switch.target_skill}, on {gym.robot[switch.target].label}"
    if switch.source == switch.target:
        return f"back to {gym.robot[switch.target].label}"
    return f"{gym.robot[switch.source].label} → {gym.place_of(switch.target, switch.target_skill)}"


def timed_move(gym: Gym, switch: Switch) -> str:
    """Describe a move, and add the time at which training starts again if that is not at once."""
    if switch.start == switch.leave:
        return move(gym, switch)
    return f"{move(gym, switch)}{', who starts at' if switch.successor else ', starting'} {gym.clock(switch.start)}"


def rejection(gym: Gym, decision: Decision) -> str:
    """Describe what a rejection asks for. The text names no patient except a successor."""
    switch = decision.switch
    robot, rest = gym.robot[switch.target].label, gym.span(switch.leave, decision.until)
    if decision.verdict == "stay":
        stay = f"until {gym.clock(decision.until)}" if decision.until else f"past {gym.clock(switch.leave)}"
        return f"Stay on {gym.robot[switch.source].label} {stay}"
    successor = gym.patient[switch.successor].label if switch.successor else ""
    if decision.verdict == "avoid":
        return f"Not {robot} for {successor} in this session" if successor else f"Not {robot} in this session"
    if decision.until <= switch.leave:
        return "At any time"
    return f"Rest for {successor}, {rest}" if successor else f"Rest {rest}"


def _decided(gym: Gym, decision: Decision) -> str:
    switch = decision.switch
    subject = f"{gym.patient[switch.patient].label}’s switch {move(gym, switch)}"
    if switch.successor:
        giver, taker = gym.patient[switch.patient].label, gym.patient[switch.successor].label
        subject = f"the switch from {giver} to {taker} on {gym.robot[switch.source].label}"
    if not decision.rejects:
        return f"You accepted {subject} at {gym.clock(switch.leave)}"
    asked = rejection(gym, decision)
    return f"You rejected {subject} ({asked[0].lower()}{asked[1:]})"


def rule(gym: Gym, stated: Rule) -> str:
    """State a rule as a sentence without a full stop."""
    patient, robot, skill = gym.patient.get(stated.patient), gym.robot.get(stated.robot), stated.skill
    who, what = patient.label if patient else "", robot.label if robot else ""
    match stated.kind:
        case "pin" if stated.pin:
            return f"{who} is pinned to {what}, {gym.span(stated.pin.start, stated.pin.end)}"
        case "decision" if stated.decision:
            return _decided(gym, stated.decision)
        case "enter" if patient and robot:
            return _time_to_get_in(gym, patient.id, robot.id)
        case "staff" if patient and robot:
            needed = gym.problem.handling(patient.id, robot.id).most_people
            return f"{who} needs {people(needed)} on {what}, and the staff is {people(gym.staff or 0)}"
        case "patient_away" if patient and has_left(gym, patient) and not gym.bookings_of(patient):
            return f"{who} has left" if patient.unavailable[0][0] > 0 else f"{who} is absent"
        case "patient_away" if patient:
            return f"{who} is {_why_unavailable(gym, patient, 'away or resting' if gym.progress else 'away')}"
        case "robot_away" if robot:
            return f"{what} is {_why_unavailable(gym, robot, 'out of use')}"
        case "skill_min" if patient:
            lacking = "" if skill in gym.skills else ", which no robot trains today"
            return f"{who} needs at least {patient.all_skills[skill].min_minutes:g} minutes of {skill}{lacking}"
        case "skill_max" if patient:
            return f"{who} may have at most {patient.all_skills[skill].max_minutes:g} minutes of {skill}"
        case "patient_min" if patient:
            return f"{who} needs at least {patient.min_minutes:g} minutes of training"
        case "patient_max" if patient:
            return f"{who} may train for at most {patient.max_minutes:g} minutes"
        case "max_blocks" if patient:
            return f"{who} may use at most {counted(patient.max_blocks or 0, 'robot')}"
        case "patient_block_max" if patient:
            return f"{who} may train for at most {patient.max_block_minutes:g} minutes at a time"
        case "robot_block_max" if robot:
            return f"A block on {what} lasts at most {robot.max_block_minutes:g} minutes"
        case "robot_min_block" if robot:
            return f"A block on {what} lasts at least {robot.min_block_minutes:g} minutes"
        case "listed" if patient and skill in patient.other_skills:
            return f"{skill} is not prescribed for {who}"
        case "visit" if patient and patient.visit:
            return f"{who} {'can come' if patient.visit_minutes else 'is here'} {visit(gym, patient)}"
        case "appointment" if patient:
            return f"{who}’s appointment lasts {patient.visit_minutes:g} minutes"
        case "attendants" if patient and skill in patient.all_skills:
            return f"{who} needs {people(patient.all_skills[skill].attendants)} beside them for {skill}"
        case "share":
            return f"{who or 'Everyone'} is to train for {gym.everyone_minutes:g} minutes, or as near to that as fits"
    return {
        "past": f"What happened before {gym.clock(gym.problem.now)} cannot be changed",
        "horizon": f"Training must lie within the session, {gym.span(0, gym.steps)}",
        "patient_busy": f"{who} cannot be on two robots at once",
        "robot_busy": f"{what} takes one patient at a time",
        "one_block": f"{who} trains {skill} only once in a session: the rule is one block for each skill",
        "listed": f"{who} has no score for {skill}, and so does not train it",
        "avoid": f"{who} must avoid {what}",
        "min_block": f"A block lasts at least {gym.min_block_minutes:g} minutes",
        "starts": f"At most {counted(gym.max_starts_at_once or 0, 'patient')} can be started at once",
        "exit_inside": f"Everyone must be out of their robot by {gym.clock(gym.steps)}",
        "staff": f"The staff is {people(gym.staff or 0)}",
        "staff_away": f"Someone of the staff is away {spans(gym, gym.staff_away)}",
        "robot_skill": f"{what} does not train {skill or 'that skill'}",
        "ends_in_break": f"{who}’s block on {what} cannot end in a break",
        "last_stretch": f"After a break, {who} trains for at least {gym.min_block_minutes:g} minutes",
        "resting": f"{who} is resting",
        "set_up": f"{who} is already getting into {what}",
        "removed": f"You took {who} off {what} for this session",
    }.get(stated.kind, "A block names a patient or robot that is not in this gym")


def obstacle(gym: Gym, blocking: Rule) -> str:
    """Describe a rule as the reason why something cannot be done."""
    if blocking == Rule("staff"):
        return f"With a staff of {gym.staff}, nobody would be free to get everyone in and out"
    return rule(gym, blocking)


def has_left(gym: Gym, patient: PatientEntry) -> bool:
    """Whether the patient's only absence has begun, and lasts to the end of the session."""
    now = gym.problem.now * gym.step_minutes
    return gym.progress is not None and [(a <= now, b >= gym.minutes) for a, b in patient.unavailable] == [(True, True)]


def _why_unavailable(gym: Gym, entry: PatientEntry | RobotEntry, absent: str) -> str:
    """Such as `out of use 09:00–09:10 and booked by Morning 09:30–10:00`."""
    bookings = gym.bookings_of(entry)
    causes = [f"{absent} {windows(gym, entry)}"] if entry.unavailable or not bookings else []
    for other in dict.fromkeys(each.by for each in bookings):
        booked = gym.problem.mask(each.steps(gym.step_minutes) for each in bookings if each.by == other)
        causes.append(f"booked by {other} {', '.join(gym.span(*run) for run in runs(booked))}")
    return listing(causes)


def _time_to_get_in(gym: Gym, patient: str, robot: str) -> str:
    steps = gym.problem.handling(patient, robot).enter
    needs = f"{gym.patient[patient].label} needs {steps * gym.step_minutes:g} minutes to get into"
    return f"{needs} {gym.robot[robot].label}, and cannot start before {gym.clock(gym.problem.now + steps)}"


def task(gym: Gym, done: staff_load.Task) -> str:
    """Such as `getting Ana into Gait trainer (2 people)`."""
    patient, robot = gym.patient[done.patient].label, gym.robot[done.robot].label
    doing = {
        "in": f"getting {patient} into {robot}",
        "attend": f"attending {patient} on {robot}",
        "out": f"getting {patient} out of {robot}",
    }[done.kind]
    return f"{doing} ({people(done.people)})" if done.people > 1 else doing


def violation(gym: Gym, broken: Violation) -> str:
    """Explain why a block cannot go where it is."""
    if broken.rule.kind in ("patient_busy", "robot_busy"):
        return _overlap(gym, *broken.blocks)
    if broken.rule == Rule("staff") and (crowding := _crowding(gym, broken.blocks)):
        return crowding
    return rule(gym, broken.rule) + "."


def _overlap(gym: Gym, first: Block, second: Block) -> str:
    until, begin = gym.problem.held(first)[1], gym.problem.held(second)[0]
    text = f"{gym.patient[first.patient].label} is on {gym.robot[first.robot].label} until {gym.clock(until)}"
    if begin == second.start:
        return f"{text}, exit included."
    getting_in = f"Getting {gym.patient[second.patient].label} into {gym.robot[second.robot].label}"
    return f"{text}, exit included. {getting_in} would begin at {gym.clock(begin)}."


def _crowding(gym: Gym, blocks: tuple[Block, ...]) -> str:
    """Describe the first moment at which these blocks need more people than there are, or return ""."""
    for step in understaffed_steps(gym.problem, blocks)[:1]:
        tasks = listing([task(gym, each) for each in staff_load.tasks_by_step(gym.problem, blocks)[step]])
        return f"{rule(gym, Rule('staff'))}: too few for {tasks} at {gym.clock(step)}."
    return ""


def clash_headline(gym: Gym, rules: Sequence[Rule]) -> str:
    """Return a sentence that says what kind of clash the rules make."""
    pins = [stated.pin for stated in rules if stated.pin]
    kinds = {stated.kind for stated in rules}
    if pins:
        subject = f"{gym.patient[pins[0].patient].label}’s pin at {gym.clock(pins[0].start)}"
        if len(rules) == 2 and "avoid" in kinds:
            return f"{subject} is on a robot that they must avoid."
        if len(rules) == 2 and kinds & _LONGEST_BLOCKS:
            return f"{subject} is longer than a block may be."
        if len(rules) == 1 and pins[0].end > gym.steps:
            return f"{subject} runs past the end of the session."
        if handling := _pins_against_handling(gym, pins, kinds):
            return handling
        if len(rules) == len(pins) == 2 and _overlap_in_time(gym, *pins):
            return f"{subject} overlaps another pin, with the time to get in and out."
    if kinds & _LONGEST_BLOCKS and kinds & {"patient_min", "skill_min"} and not kinds & {"pin", "decision"}:
        return "The minimum training asked for does not fit into blocks this short, with one block for each skill."
    if kinds & {"patient_min", "skill_min"} and not kinds & {"skill_max", "patient_max", "avoid", "pin", "decision"}:
        staff = f", with a staff of {gym.staff}" if "staff" in kinds else ""
        return f"The minimum training asked for does not fit into {gym.minutes:g} minutes on these robots{staff}."
    return "This cannot be kept." if len(rules) == 1 else "These cannot all hold."


def _pins_against_handling(gym: Gym, pins: Sequence[Block], kinds: set[RuleKind]) -> str:
    """Explain how the pins alone break rule 9, rule 10 or `exit_inside`, or return ""."""
    if not kinds <= {"pin", "staff", "exit_inside"}:
        return ""
    for broken in check(gym.problem, pins):
        if broken.rule.kind in kinds - {"pin"} or broken.rule.kind == "enter":
            return violation(gym, broken) if broken.rule.kind != "exit_inside" else _late_exit(gym, broken.blocks[0])
    return ""


def _late_exit(gym: Gym, pin: Block) -> str:
    subject = f"{gym.patient[pin.patient].label}’s pin at {gym.clock(pin.start)}"
    return f"{subject} leaves no time to get out of {gym.robot[pin.robot].label} by {gym.clock(gym.steps)}."


def _overlap_in_time(gym: Gym, *pins: Block) -> bool:
    held = [gym.problem.held(pin) for pin in pins]
    return max(begin for begin, _ in held) < min(end for _, end in held)


def clash(gym: Gym, rules: Sequence[Rule]) -> str:
    """Explain why no plan exists."""
    return " ".join(["No plan is possible.", clash_headline(gym, rules), *(rule(gym, each) + "." for each in rules)])


def message(gym: Gym, result: Result) -> str:
    """Return the message that goes with a result: its clash if it is infeasible, or else the solver's message."""
    return clash(gym, result.clash) if result.status == "infeasible" else result.message
