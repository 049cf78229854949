"""Rules, decisions and clashes in a therapist's words."""

from collections.abc import Sequence

from rehabgym_gui.clinic.document.clock import DAY
from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.document.gym import Gym
from solver import Block, Result
from solver.model.problem import ObjectiveKind
from solver.model.rules import Rule, Violation
from solver.model.switches import Decision, Switch

GOALS: dict[ObjectiveKind, str] = {
    "total": "Most total gain",
    "even": "Even gains",
    "relative": "A fair share for each",
}
DISCLAIMER = "RehabGym supports a therapist’s decision. Gains are predicted. It is not a validated medical device."
_LONGEST_BLOCKS = {"patient_block_max", "robot_block_max"}


def listing(items: Sequence[str]) -> str:
    """Such as `Ana, Ben and Chloe`."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number} {one if number == 1 else many or one + 's'}"


def windows(gym: Gym, entry: Named) -> str:
    return ", ".join(
        gym.span(
            start / gym.step_minutes,
            min(end, max(gym.minutes, start + 1) if end - start >= DAY else end) / gym.step_minutes,
        )
        for start, end in entry.unavailable
    )


def block(gym: Gym, shown: Block) -> str:
    return f"{gym.patient[shown.patient].label} on {gym.robot[shown.robot].label}, {gym.span(shown.start, shown.end)}"


def move(gym: Gym, switch: Switch) -> str:
    if switch.source == switch.target:
        return f"back to {gym.robot[switch.target].label}"
    return f"{gym.robot[switch.source].label} → {gym.robot[switch.target].label}"


def outcome(gym: Gym, decision: Decision) -> str:
    """What a decision asks for, without the patient's name."""
    switch = decision.switch
    stay = f"until {gym.clock(decision.until)}" if decision.until else f"past {gym.clock(switch.leave)}"
    return {
        "accept": f"Switch {move(gym, switch)} at {gym.clock(switch.leave)}",
        "stay": f"Stay on {gym.robot[switch.source].label} {stay}",
        "avoid": f"Not {gym.robot[switch.target].label} today",
        "rest": f"Rest {gym.span(switch.leave, decision.until)}" if decision.until > switch.leave else "At any time",
    }[decision.verdict]


def rule(gym: Gym, stated: Rule) -> str:
    """A rule as a statement, without a full stop."""
    patient, robot, skill = gym.patient.get(stated.patient), gym.robot.get(stated.robot), stated.skill
    who, what = patient.label if patient else "", robot.label if robot else ""
    match stated.kind:
        case "pin" if stated.pin:
            return f"{who} is pinned to {what}, {gym.span(stated.pin.start, stated.pin.end)}"
        case "decision" if (made := stated.decision) and made.rejects:
            asked = outcome(gym, made)
            return f"You rejected {who}’s switch {move(gym, made.switch)} ({asked[0].lower()}{asked[1:]})"
        case "decision" if made := stated.decision:
            return f"You accepted {who}’s switch {move(gym, made.switch)} at {gym.clock(made.switch.leave)}"
        case "patient_away" if patient:
            return f"{who} is away {windows(gym, patient)}"
        case "robot_away" if robot:
            return f"{what} is out of use {windows(gym, robot)}"
        case "skill_min" if patient:
            lacking = "" if skill in gym.skills else ", which no robot trains today"
            return f"{who} needs at least {patient.skills[skill].min_minutes:g} minutes of {skill}{lacking}"
        case "skill_max" if patient:
            return f"{who} may have at most {patient.skills[skill].max_minutes:g} minutes of {skill}"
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
        case "share":
            return f"{who or 'Everyone'} is owed a share of the training"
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
        "enter": f"{who} needs time to get into {what} first",
        "exit_inside": f"Everyone must be out of their robot by {gym.clock(gym.steps)}",
        "staff": f"The staff is {counted(gym.staff or 0, 'person', 'people')}"
        + (f", too few for {who} on {what}" if who and what else ""),
        "set_up": f"{who} is already being got into {what}",
        "removed": f"You took {who} off {what} for today",
    }.get(stated.kind, "A block names a patient or robot that is not in this gym")


def violation(gym: Gym, broken: Violation) -> str:
    """Why a block cannot go where it is."""
    if broken.rule.kind in ("patient_busy", "robot_busy"):
        first = broken.blocks[0]
        until = gym.clock(gym.problem.held(first)[1])
        return f"{gym.patient[first.patient].label} is on {gym.robot[first.robot].label} until {until}, exit included."
    return rule(gym, broken.rule) + "."


def clash_headline(gym: Gym, rules: Sequence[Rule]) -> str:
    """What kind of clash it is."""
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
        if len(rules) == len(pins) == 2 and gym.problem.held(min(pins, key=_start))[1] > max(map(_start, pins)):
            return f"{subject} overlaps another pin, exit time included."
    if kinds & _LONGEST_BLOCKS and kinds & {"patient_min", "skill_min"} and not kinds & {"pin", "decision"}:
        return "The minimum training asked for does not fit into blocks this short, with one block for each skill."
    if kinds & {"patient_min", "skill_min"} and not kinds & {"skill_max", "patient_max", "avoid", "pin", "decision"}:
        return f"The minimum training asked for does not fit into {gym.minutes:g} minutes on these robots."
    return "This cannot be kept." if len(rules) == 1 else "These cannot all hold."


def _start(pin: Block) -> int:
    return pin.start


def clash(gym: Gym, rules: Sequence[Rule]) -> str:
    """Why no plan exists."""
    return " ".join(["No plan is possible.", clash_headline(gym, rules), *(rule(gym, each) + "." for each in rules)])


def message(gym: Gym, result: Result) -> str:
    """What there is to say about a result, beyond its plan."""
    return clash(gym, result.clash) if result.status == "infeasible" else result.message
