"""The paper's two baselines. They do not optimise, but their plans keep the rules."""

from solver.compiling.slot import Placement
from solver.compiling.space import Space
from solver.methods.placing.partial_plan import PartialPlan
from solver.methods.search import Search
from solver.model.plan import Window

NO_BASELINE = "This baseline finds no plan that keeps the rules. The method auto may."


def best_robot(search: Search) -> None:
    """Each patient stays on the robot that gains them most. Of two who want one robot, the higher gain wins."""
    _offer(search, best_robot_plan(search.space))


def switch_halfway(search: Search) -> None:
    """Each patient has their two best robots. The time left after the exit is split evenly, the longer part first."""
    _offer(search, switch_halfway_plan(search.space))


def offer_both(search: Search) -> None:
    for build in (best_robot_plan, switch_halfway_plan):
        search.offer(search.space.plan(build(search.space)))


def _offer(search: Search, placements: list[Placement]) -> None:
    search.offer(search.space.plan(placements))
    if search.best is None:
        search.message = NO_BASELINE


def best_robot_plan(space: Space) -> list[Placement]:
    return _Rounds(space, [_visits(space)]).play()


def switch_halfway_plan(space: Space) -> list[Placement]:
    firsts, seconds = [], []
    for slot, (begin, end) in zip(space.slots, _visits(space), strict=True):
        exits = 2 if space.problem.exit_inside or end < space.steps else 1
        half = begin + max(1, slot.enter + (end - begin - 2 * slot.enter - slot.exit * exits + 1) // 2)
        firsts.append((begin, half))
        seconds.append((half, end))
    return _Rounds(space, [firsts, seconds]).play()


def _visits(space: Space) -> list[Window]:
    """For each slot."""
    return [space.visits[slot.patient][slot.visit] for slot in space.slots]


class _Rounds:
    """In each round a patient gets at most one block, inside that round's window for the slot.

    A robot goes to at most one of the patients who come and leave together.
    """

    def __init__(self, space: Space, windows: list[list[tuple[int, int]]]) -> None:
        self._space, self._windows, self._partial = space, windows, PartialPlan(space)
        gains = [slot.gain(slot.longest) for slot in space.slots]
        self._visits = _visits(space)
        self._ranked = sorted(range(len(gains)), key=lambda s: -gains[s])

    def play(self) -> list[Placement]:
        partial = self._partial
        partial.place_required()
        required = list(partial.placed.values())
        for number, windows in enumerate(self._windows):
            last = number == len(self._windows) - 1
            due = [old for old in required if last or old[1] < windows[old[0]][1]]
            required = [old for old in required if old not in due]
            for old in due:
                partial.replace(old, partial.grown(old, *windows[old[0]]))
            self._round(windows, {self._space.slots[old[0]].patient: old for old in due})
        return list(partial.placed.values())

    def _round(self, windows: list[tuple[int, int]], given: dict[int, Placement]) -> None:
        slots, partial, doses = self._space.slots, self._partial, self._space.doses
        fixed = set(given)

        def rivals(s: int) -> dict[int, int]:
            """By robot, who has it among those with the same visit."""
            together = (other.slot for other in reversed(given.values()) if self._visits[other.slot] == self._visits[s])
            return {slots[other].robot: slots[other].patient for other in together}

        def give(s: int) -> bool:
            if slots[s].patient in given or slots[s].robot in rivals(s):
                return False
            if fit := max(partial.fits(s, *windows[s]), key=lambda placement: placement[2], default=None):
                partial.add(fit)
                given[slots[s].patient] = fit
            return fit is not None

        def serve(ranked: list[int]) -> None:
            for s in ranked:
                give(s)
            # A patient may find all their robots taken, or only the one they have just left. Someone then makes way.
            for s in ranked:
                holder = rivals(s).get(slots[s].robot)
                if (
                    slots[s].patient in given
                    or holder is None
                    or holder in fixed
                    or len(rivals(s)) == len(self._space.of_robot)
                ):
                    continue
                partial.remove(old := given.pop(holder))
                if give(s) and any(give(other) for other in self._ranked if slots[other].patient == holder):
                    continue
                if new := given.pop(slots[s].patient, None):
                    partial.remove(new)
                partial.add(old)
                given[holder] = old

        serve([s for s in self._ranked if doses[slots[s].patient].min_steps > partial.trained[slots[s].patient]])
        serve(self._ranked)
