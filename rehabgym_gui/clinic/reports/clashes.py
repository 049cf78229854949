"""What other sessions hold, in words, and where an outdated plan runs into it."""

from collections.abc import Iterable

from rehabgym_gui.clinic.document.bookings import Booking
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import words

_MOST_NAMED = 3


def in_the_way(gym: Gym) -> list[Booking]:
    """The bookings that the gym's outdated plan overlaps."""
    if gym.plan is None or (basis := gym.plan.gym) is None:
        return []
    now, found = gym.problem.now * gym.step_minutes, []
    for booking in _of_this_gym(gym):
        own = (each for each in gym.plan.blocks if each.robot == booking.robot or each.patient == booking.patient)
        held = ([step * basis.step_minutes for step in basis.problem.held(block)] for block in own)
        if any(max(begin, now, booking.times[0]) < min(end, booking.times[1]) for begin, end in held):
            found.append(booking)
    return found


def sessions(bookings: Iterable[Booking]) -> str:
    return words.listing(list(dict.fromkeys(each.by for each in bookings)))


def clash(gym: Gym) -> str:
    """Such as `Morning uses Arm robot, and trains Ana, at the same time`, or nothing."""
    return f"{_who_has_what(gym, found)} at the same time" if (found := in_the_way(gym)) else ""


def planned_around(gym: Gym) -> str:
    if not (found := [] if gym.progress else _of_this_gym(gym)):
        return ""
    shared = f"{_who_has_what(gym, found)} for part of this time. This plan works around that."
    return f"{shared} It assumes that other staff look after {sessions(found)}."


def _of_this_gym(gym: Gym) -> list[Booking]:
    return [each for each in gym.bookings if each.robot in gym.robot or each.patient in gym.patient]


def _who_has_what(gym: Gym, bookings: list[Booking]) -> str:
    robots = _named([gym.robot[each.robot].label for each in bookings if each.robot], "robots")
    patients = _named([gym.patient[each.patient].label for each in bookings if each.patient], "patients")
    others, are_several = sessions(bookings), len({each.by for each in bookings}) > 1
    uses, trains = ("use", "train") if are_several else ("uses", "trains")
    parts = [f"{verb} {what}" for verb, what in ((uses, robots), (trains, patients)) if what]
    return f"{others[:1].upper()}{others[1:]} {', and '.join(parts)}" + "," * (len(parts) > 1)


def _named(labels: list[str], kind: str) -> str:
    named = list(dict.fromkeys(labels))
    return words.listing(named) if len(named) <= _MOST_NAMED else f"{len(named)} of these {kind}"
