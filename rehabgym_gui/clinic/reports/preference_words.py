"""Preferences in sentences: an offer with its evidence, one in force, one as a reason, and their price."""

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import amounts
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block, Result
from solver.preferences.learning import Offer
from solver.preferences.preference import Kind, Preference

_EVIDENCE: dict[Kind, str] = {
    "switch": "You rejected switches worth under {minutes:g} minutes of training in {count}. Leave such switches out?",
    "keep_off": "You kept {patient} off {robot} in {count}. Plan that way from now on?",
    "put_on": "You put {patient} on {robot} in {count}. Plan that way from now on?",
    "at_most": "You shortened {patient}’s blocks to about {minutes:g} minutes in {count}. Plan that way from now on?",
    "at_least": "You lengthened {patient}’s blocks to about {minutes:g} minutes in {count}. Plan that way from now on?",
}
_IN_FORCE: dict[Kind, str] = {
    "switch": "{group}: a switch must be worth {minutes:g} minutes of training",
    "keep_off": "Keep {patient} off {robot}",
    "put_on": "Put {patient} on {robot}",
    "at_most": "Give {patient} blocks of at most {minutes:g} minutes",
    "at_least": "Give {patient} blocks of at least {minutes:g} minutes",
}


def offered(offer: Offer, patient: str, robot: str) -> str:
    last = f"the last {offer.out_of} sessions"
    count = f"each of {last}" if offer.sessions == offer.out_of else f"{offer.sessions} of {last}"
    template = _EVIDENCE[offer.preference.kind]
    return template.format(patient=patient, robot=robot, minutes=offer.preference.minutes, count=count)


def listed(preference: Preference, patient: str, robot: str, group: str) -> str:
    about = {"patient": patient, "robot": robot, "group": group or "Sessions without a group"}
    text = _IN_FORCE[preference.kind].format(minutes=preference.minutes, **about)
    return text + (" (fading, since you have planned otherwise)" if preference.strength < 1 else "")


def behind_a_switch(gym: Gym, source: Block, target: Block) -> str:
    """The preference that asks for the second of two blocks, or that ends the first; or nothing."""
    for each in gym.preferences:
        ends_it = each.subject == ("at_most", source.patient, "") and gym.trained_minutes([source]) >= each.minutes
        if ends_it or each.subject == ("put_on", target.patient, target.robot):
            return _as_a_reason(gym, each)
    return ""


def against_a_block(gym: Gym, block: Block) -> str:
    """The preference that a block's robot or length goes against; or nothing."""
    minutes = block.steps * gym.step_minutes
    for each in gym.preferences:
        is_too_long = each.subject == ("at_most", block.patient, "") and minutes > each.minutes
        if is_too_long or each.subject == ("keep_off", block.patient, block.robot):
            return _as_a_reason(gym, each)
    return ""


def _as_a_reason(gym: Gym, preference: Preference) -> str:
    text = listed(preference, *names(gym, preference), gym.group)
    return f"Your preference: {text[0].lower()}{text[1:]}."


def names(gym: Gym, preference: Preference) -> tuple[str, str]:
    """Of its patient and its robot, where it has them."""
    patient, robot = gym.patient.get(preference.patient), gym.robot.get(preference.robot)
    return patient.label if patient else "", robot.label if robot else ""


def price(table: Timetable, without: Result) -> str:
    """`without` is the best plan that has the same rules and decisions, and no preferences."""
    lost = -amounts.change(table.total_gain, without.total_gain)
    if lost <= 0:
        return "Your preferences cost none of the predicted gain."
    about = "" if table.plan.proven and without.status == "optimal" else "about "
    return f"Your preferences cost {about}{amounts.percent(lost)} of the predicted gain."
