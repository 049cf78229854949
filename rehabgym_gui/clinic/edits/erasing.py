"""Taking every trace of a patient out of a gym."""

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from solver import check


def without_record(gym: Gym, record: str) -> Gym:
    """The others keep their plan, unless it was outdated: an outdated plan holds a copy of the earlier gym."""
    gone = {patient.id for patient in gym.patients if patient.record == record}
    plan, progress = gym.current_plan, gym.progress
    if progress:
        progress = progress.changed(
            facts=tuple(fact for fact in progress.facts if fact.block.patient not in gone),
            planned=tuple(block for block in progress.planned if block.patient not in gone),
            scores=tuple(seen for seen in progress.scores if seen.patient not in gone),
        )
    done = gym.done and gym.done.changed(training=tuple(row for row in gym.done.training if row.patient not in gone))
    marks = tuple(mark for mark in gym.for_today if record not in mark)
    rest = setup_edits.remove(gym.changed(plan=None, progress=progress, done=done, for_today=marks), patients=gone)
    if plan is None or not rest.patients:
        return rest
    blocks = tuple(block for block in plan.blocks if block.patient not in gone)
    return rest if check(rest.problem, blocks) else rest.with_plan(blocks)
