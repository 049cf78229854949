"""What is learnt from which choices."""

from dataclasses import replace

import pytest

from solver import Block
from solver.model.plan import Fact
from solver.model.rules import Rule
from solver.model.switches import decide, switches
from solver.preferences import choices, learning
from solver.preferences.choices import Choice
from solver.preferences.evidence import Review
from solver.preferences.learning import Answer
from solver.preferences.preference import Preference
from tests.solver.preferences.test_costs import alone

OFF, ON_ARM = Preference("keep_off", "ana", "hand"), {("ana", "arm"): 30}
AVOID, ACCEPT, ADD = (Choice(action, "ana", "hand", "arm") for action in ("avoid", "accept", "add"))
PLAN = ARM, HAND = Block("ana", "arm", 0, 3), Block("ana", "hand", 3, 3)


def reviews(*days):
    return [Review(number, tuple(day), ON_ARM) for number, day in enumerate(days, 1)]


def offered(history, *answers):
    found = learning.offers(history, answers, learning.in_force(history, answers), 1)
    return [(offer.preference, offer.sessions, offer.out_of) for offer in found]


def stay(worth):
    return Choice("stay", "ben", f"robot {worth}", "arm", worth=worth)


def resized(suggested, minutes):
    return Choice("change", "ana", "arm", "arm", minutes, suggested)


def test_three_recent_sessions_make_an_offer():
    assert not offered(reviews([AVOID], [AVOID]))
    assert offered(reviews([], [AVOID], [], [AVOID], [AVOID])) == [(OFF, 3, 4)]
    assert not offered(reviews([AVOID], *[[]] * 6, [AVOID], [AVOID]))


def test_acceptances_speak_against_an_offer_and_accept_all_says_little():
    def between(choice):
        history = reviews([AVOID], [choice], [choice], [AVOID], [AVOID])
        return [each._replace(trained={("ana", "hand"): 9}) if choice in each.choices else each for each in history]

    assert not offered(between(ACCEPT))
    assert offered(between(replace(ACCEPT, action="accept_all"))) == [(OFF, 3, 5)]


def test_the_threshold_for_switches_lies_between_those_rejected_and_those_accepted():
    accepted = replace(stay(11), action="accept")
    history = reviews([stay(4), accepted], [stay(6), accepted], [stay(2), stay(15), accepted])
    assert offered(history) == [(Preference("switch", minutes=8), 3, 3)]
    assert not offered([review._replace(is_of_group=False) for review in history])


@pytest.mark.parametrize(
    ("days", "wanted"),
    [
        ([resized(40, 20), resized(35, 22), resized(45, 25)], Preference("at_most", "ana", minutes=22)),
        ([resized(15, 30)] * 3, Preference("at_least", "ana", minutes=30)),
        ([Choice("pin", "ana", "arm", minutes=30)] * 3, Preference("put_on", "ana", "arm")),
        ([resized(50, 10), resized(50, 25), resized(50, 40)], None),
        ([resized(30, 30)] * 3, None),
    ],
)
def test_drags_and_pins_are_evidence(days, wanted):
    assert offered(reviews(*zip(days))) == ([(wanted, 3, 3)] if wanted else [])


@pytest.mark.parametrize("state", ["agreed", "declined", "off"])
def test_an_offer_that_was_answered_is_not_made_again(state):
    assert not offered(reviews(*[[AVOID]] * 7), Answer(OFF, state, 3))


def test_a_choice_that_one_preference_explains_is_no_evidence_for_another():
    history = reviews(*[[Choice("change", "ana", "arm", "hand", 30, 30)]] * 3)
    assert len(offered(history)) == 2
    assert not offered(history, Answer(OFF, "agreed", 3))


def test_a_preference_fades_when_she_acts_against_it_and_can_be_learnt_again():
    agreed = Answer(OFF, "agreed", 1)
    history = reviews([ADD], [ACCEPT], [ADD], [ADD], [ADD], *[[]] * 5, *[[AVOID]] * 3)
    strengths = [sum(each.strength for each in learning.in_force(history[:days], [agreed])) for days in range(1, 6)]
    assert strengths == pytest.approx([1, 1, 2 / 3, 1 / 3, 0])
    assert offered(history, agreed) == [(OFF, 3, 3)]


def test_several_edits_of_a_block_are_one_choice_and_a_release_takes_it_back():
    noted, block = (), ARM
    for new in (replace(ARM, steps=1), replace(ARM, robot="hand"), replace(ARM, steps=2)):
        noted, block = choices.with_placing(noted, alone(), (block,), block, new, 5), new
    assert noted == (resized(15, 10),)
    assert not choices.with_release(noted, Rule("pin", "ana", "arm", pin=block))


def test_what_follows_an_event_says_nothing():
    decision = decide("avoid", switches(PLAN)[0], PLAN)
    running, stopped = (alone(now=1, facts=(Fact(replace(ARM, steps=1), state),)) for state in ("running", "cut"))
    assert choices.with_verdict((), running, decision) == (AVOID,)
    assert not choices.with_verdict((), stopped, decision)
    assert not choices.with_deleting((), stopped, HAND)
    assert not choices.with_placing((), stopped, PLAN, HAND, replace(HAND, steps=1), 5)
