"""Rewriting a running session's past, which was only presumed to follow the plan."""

from dataclasses import replace

from solver import Block, Problem
from solver.model.plan import Fact, SetUp, Window
from solver.model.under_way import people_needed


def not_begun(problem: Problem, patient: str) -> Problem:
    """The patient is neither training nor being set up."""
    return replace(
        problem,
        facts=tuple(fact for fact in problem.facts if fact.block != problem.running.get(patient)),
        set_ups=tuple(set_up for set_up in problem.set_ups if set_up.patient != patient),
    )


def still_setting_up(problem: Problem, overdue: SetUp, until: int) -> Problem:
    """A set-up goes on to a later step. Nobody can have been set up meanwhile with the hands that it has kept."""
    problem = not_begun(problem, overdue.patient)
    others = [*problem.running.values(), *(_trained_after(each) for each in problem.set_ups if not each.called_off)]
    kept_hands = problem.handling(overdue.patient, overdue.robot).helpers
    for block in sorted(others, key=lambda each: (problem.held(each)[0], each), reverse=True):
        begin = problem.held(block)[0]
        getting_in = range(begin, min(block.start, problem.now))
        if begin >= overdue.until and _lacked_hands(problem, getting_in, kept_hands):
            problem = not_begun(problem, block.patient)
    return replace(problem, set_ups=(*problem.set_ups, replace(overdue, until=until)))


def _trained_after(set_up: SetUp) -> Block:
    return Block(set_up.patient, set_up.robot, set_up.until, 1, set_up.skill)


def _lacked_hands(problem: Problem, steps: range, kept_hands: int) -> bool:
    blocks = [fact.block for fact in problem.facts]
    blocks += [_trained_after(each) for each in problem.set_ups if not each.called_off]
    people = people_needed(replace(problem, now=0, set_ups=()), blocks)
    return problem.staff is not None and any(people[step] + kept_hands > problem.staff for step in steps)


def stayed_on(problem: Problem, source: Block, steps: int | None) -> Problem:
    """A block ended so many steps later, or with None goes on.

    Whoever was to follow on that robot had to wait, and so stayed on their own robot too.
    """
    end = problem.now if steps is None else min(problem.now, source.end + steps)
    longer = replace(source, steps=end - source.start)
    free = problem.held(longer)[1]
    facts, set_ups, delayed = (
        [Fact(longer, "running" if steps is None else "done", _pauses_if_longer(problem, source, longer))],
        [],
        [],
    )

    def follows(block: Block) -> bool:
        shares_an_owner = block.patient == source.patient or block.robot == source.robot
        return shares_an_owner and source.start < block.start and problem.held(block)[0] < free

    def ready(block: Block) -> int:
        return free + problem.handling(block.patient, block.robot).enter

    for fact in problem.facts:
        block = fact.block
        if follows(block):
            delayed.append(block)
            if ready(block) < block.end:
                later = replace(block, start=ready(block), steps=block.end - ready(block))
                pauses = tuple((max(begin, later.start), end) for begin, end in fact.pauses if end > later.start)
                facts.append(replace(fact, block=later, pauses=pauses))
            elif fact.state == "running" and free < problem.now:
                set_ups.append(SetUp(block.patient, block.robot, ready(block), skill=block.skill))
        elif block != source:
            facts.append(fact)
    for set_up in problem.set_ups:
        block = _trained_after(set_up)
        if not follows(block):
            set_ups.append(set_up)
            continue
        delayed.append(block)
        if free < problem.now:
            set_ups.append(replace(set_up, until=max(set_up.until, ready(block))))

    facts.sort(key=lambda fact: (fact.block.start, fact.block))
    corrected = replace(problem, facts=tuple(facts), set_ups=tuple(set_ups))
    for block in (each for each in delayed if each.patient != source.patient):
        left = _left_for(problem, block)
        if left and any((fact.block, fact.state) == (left, "done") for fact in corrected.facts):
            corrected = stayed_on(corrected, left, steps)
    return corrected


def _pauses_if_longer(problem: Problem, source: Block, longer: Block) -> tuple[Window, ...]:
    """The pauses that were taken stay. A patient who stays on unplanned is taken to train."""
    taken = next(fact.pauses for fact in problem.facts if fact.block == source)
    return tuple((begin, min(end, longer.end)) for begin, end in taken if begin < longer.end)


def _left_for(problem: Problem, block: Block) -> Block | None:
    """The block from which the patient went straight on to this one."""
    own = (other for other in problem.finished if other.patient == block.patient)
    return next((other for other in own if problem.held(other)[1] == problem.held(block)[0]), None)
