"""Sounds the computer's alert when an action of a running session falls due, if the therapist wants that."""

from PySide6.QtWidgets import QApplication

from rehabgym_gui.clinic.reports.floor import Floor
from rehabgym_gui.ui.state.settings import settings


def is_on() -> bool:
    return bool(settings().value("chime", False, bool))


def turn(on: bool) -> None:
    settings().setValue("chime", on)
    if on:
        QApplication.beep()  # so that a muted computer is noticed now


def sound_if_due(floor: Floor, since: float, until: float) -> None:
    """Chime once if any action has fallen due between these two moments."""
    if any(since < action.step <= until for action in floor.actions) and is_on():
        QApplication.beep()
