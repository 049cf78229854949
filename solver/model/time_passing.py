"""A session as it runs: time passing, and blocks cut short."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from solver.model.plan import Block, Fact, SetUp, in_order
from solver.model.problem import Problem
from solver.model.under_way import UnderWay


def facts_at(now: int, plan: Iterable[Block], earlier: Iterable[Fact]) -> tuple[Fact, ...]:
    """The past, if a plan has been followed up to a step. A block that reaches that step can still go on."""
    known = {fact.block: fact for fact in earlier if fact.state != "running"}
    return tuple(
        known.get(block)
        or Fact(replace(block, steps=min(block.steps, now - block.start)), "running" if block.end >= now else "done")
        for block in in_order(plan)
        if block.start < now
    )


def set_ups_at(now: int, plan: Iterable[Block], problem: Problem) -> tuple[SetUp, ...]:
    """Who is being got into a robot at a step, or out of one untrained, if a plan of the problem has been followed."""
    entering = (block for block in in_order(plan) if problem.held(block)[0] < now <= block.start)
    untrained = (each for each in UnderWay(problem).called_off if each.until > now)
    return (
        *(SetUp(block.patient, block.robot, block.start) for block in entering),
        *(SetUp(each.patient, each.robot, each.until, called_off=True) for each in untrained),
    )


def cut_short(facts: Iterable[Fact], hit: Callable[[Block], bool]) -> tuple[Fact, ...]:
    """End the blocks under way that an event hits."""
    return tuple(Fact(fact.block, "cut") if fact.state == "running" and hit(fact.block) else fact for fact in facts)
