"""Starts a session now. If it would then run into another session, the therapist chooses when it ends."""

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import visits
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.clinic.records.sync import booking
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.run.runner import Runner
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import choose


def start_now(parent: QWidget, gym: Gym, runner: Runner, records: Records) -> None:
    wall = runner.clock.now()
    moved = session_clock.started(gym, wall, on_time=False)
    is_late = 1 <= session_clock.minutes_past_start(gym, wall) < gym.minutes
    others = _run_into(moved, records) if is_late and not visits.are_staggered(gym) else ""
    if not others:
        runner.start(on_time=False)
        return
    planned_end, late_end = gym.clock(gym.steps), moved.clock(moved.steps)
    text = (
        f"Started now, this session runs until {late_end}, into the time that is planned for {others}."
        f"\n\nIf you end at {planned_end}, your patients train less. If you run until {late_end},"
        f" {others} must be planned again, and some there may train less or not at all."
    )
    keeps_its_end = choose(parent, text, {True: f"End at {planned_end}", False: f"Run until {late_end}"})
    if keeps_its_end is not None:
        runner.start(on_time=False, keeps_its_end=keeps_its_end)


def _run_into(running: Gym, records: Records) -> str:
    """The names of the sessions that would have to give way."""
    try:
        displaced = records.read(lambda db: booking.displaced(db, running)) if records.exist else []
    except InputError:  # the gate says what is wrong with the records
        return ""
    return words.listing(list(dict.fromkeys(each.other.name for each in displaced)))
