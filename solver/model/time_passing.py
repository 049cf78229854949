"""A session as it runs: time passing, and blocks cut short."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from solver.model.plan import Block, Fact, SetUp, Window, in_order
from solver.model.problem import Problem
from solver.model.under_way import UnderWay


def facts_after(problem: Problem, plan: Iterable[Block], now: int) -> tuple[Fact, ...]:
    """The past, if a plan of the problem has been followed up to a step.

    A block that reaches that step can still go on. Each fact keeps the pauses that it took.
    """
    over = {fact.block: fact for fact in problem.facts if fact.state != "running"}
    running = {(fact.block.patient, fact.block.start): fact for fact in problem.facts if fact.state == "running"}

    def fact_of(block: Block) -> Fact:
        so_far, before = (
            replace(block, steps=min(block.steps, now - block.start)),
            running.get((block.patient, block.start)),
        )
        pauses = _merged([*problem.pauses(so_far), *(before.pauses if before else ())])
        return Fact(so_far, "running" if block.end >= now else "done", pauses)

    return tuple(over.get(block) or fact_of(block) for block in in_order(plan) if block.start < now)


def set_ups_at(now: int, plan: Iterable[Block], problem: Problem) -> tuple[SetUp, ...]:
    """Who is being got into a robot at a step, or out of one untrained, if a plan of the problem has been followed."""
    entering = (block for block in in_order(plan) if problem.held(block)[0] < now <= block.start)
    untrained = (each for each in UnderWay(problem).called_off if each.until > now)
    return (
        *(SetUp(block.patient, block.robot, block.start, skill=block.skill) for block in entering),
        *(SetUp(each.patient, each.robot, each.until, called_off=True) for each in untrained),
    )


def cut_short(facts: Iterable[Fact], hit: Callable[[Block], bool]) -> tuple[Fact, ...]:
    """End the blocks under way that an event hits."""
    return tuple(replace(fact, state="cut") if fact.state == "running" and hit(fact.block) else fact for fact in facts)


def resting(problem: Problem, patient: str, steps: int) -> tuple[Fact, ...]:
    """The facts, if a patient who is on a robot rests there for so many steps from `now`.

    It replaces a rest that they are taking, so 0 steps end one.
    """
    own = [fact for fact in problem.facts if fact.block.patient == patient]
    if steps and patient not in problem.running:
        raise ValueError(f"the patient {patient!r} is not on a robot")

    def changed(fact: Fact) -> Fact:
        taken = [(begin, min(end, problem.now)) for begin, end in fact.pauses]
        rest = [(problem.now, problem.now + steps)] if fact.state == "running" else []
        return replace(fact, pauses=_merged(taken + rest))

    return tuple(changed(fact) if fact in own else fact for fact in problem.facts)


def _merged(windows: Iterable[Window]) -> tuple[Window, ...]:
    merged: list[Window] = []
    for begin, end in sorted(window for window in windows if window[0] < window[1]):
        if merged and begin <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((begin, end))
    return tuple(merged)
