"""A session as it runs: time passing, and blocks cut short."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from solver.plan import Block, Fact, in_order


def facts_at(now: int, plan: Iterable[Block], earlier: Iterable[Fact]) -> tuple[Fact, ...]:
    """The past, if a plan has been followed up to a step. A block that reaches that step can still go on."""
    known = {fact.block: fact for fact in earlier if fact.state != "running"}
    return tuple(
        known.get(block)
        or Fact(replace(block, steps=min(block.steps, now - block.start)), "running" if block.end >= now else "done")
        for block in in_order(plan)
        if block.start < now
    )


def cut_short(facts: Iterable[Fact], hit: Callable[[Block], bool]) -> tuple[Fact, ...]:
    """End the blocks under way that an event hits."""
    return tuple(Fact(fact.block, "cut") if fact.state == "running" and hit(fact.block) else fact for fact in facts)
